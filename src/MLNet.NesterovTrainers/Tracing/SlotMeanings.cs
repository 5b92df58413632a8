using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Tracing;

/// <summary>A factor of a loaded column, which is not yet part of a card.</summary>
internal sealed record DraftFactor(SimpleTerm Term)
{
    /// <summary>The typical value of the source, if the pipeline stores one.</summary>
    public Cell? Typical { get; init; }

    /// <summary>Whether the source's values are categories, even if they are numbers.</summary>
    public bool IsCategory { get; init; }
}

/// <summary>A term that is not yet part of a card. The weight is that within one slot.</summary>
internal sealed record DraftTerm(string Name, DraftFactor[] Factors, double Weight = 1);

/// <summary>What a slot of a column on the way to the trainer holds, in terms of the pipeline's input.</summary>
internal abstract record SlotMeaning;

/// <summary>(x − Origin) · Scale for a value x of the input. Only a Single is ever rescaled.</summary>
internal sealed record ValueSlot(TermInput Source) : SlotMeaning
{
    /// <summary>What x is taken to be where it is missing.</summary>
    public Cell Replacement { get; init; } = Cell.Missing;

    public double Origin { get; init; }

    public double Scale { get; init; } = 1;

    public bool IsRescaled => Origin != 0 || Scale != 1;
}

/// <summary>The key of a value of the input.</summary>
/// <param name="Value">The value, which is not rescaled.</param>
/// <param name="Vocabulary">The value of each key in their order. Any other value gets the missing key.</param>
internal sealed record KeySlot(ValueSlot Value, Cell[] Vocabulary) : SlotMeaning
{
    public Cell ValueOf(Cell key) => key.IsMissing ? key : Vocabulary[(int)ValueText.Parse(key.Text) - 1];
}

/// <summary>A constant plus some weighted terms.</summary>
internal sealed record SumSlot(double Constant, DraftTerm[] Terms) : SlotMeaning
{
    /// <summary>Whether this is a number times zero, which is NaN if that is missing.</summary>
    public bool MayBeMissing { get; init; }
}
