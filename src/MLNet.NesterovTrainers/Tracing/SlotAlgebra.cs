using Microsoft.ML.Data;
using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Tracing;

/// <summary>What each of the plain transforms makes of one slot.</summary>
internal static class SlotAlgebra
{
    // From here on, several integers are the same Double.
    private const double FirstInexactInteger = 1L << 53;

    /// <summary>(slot − offset) · scale.</summary>
    public static SlotMeaning Rescale(SlotMeaning slot, double offset, double scale) => slot switch
    {
        ValueSlot value when scale == 0 =>
            new SumSlot(0, []) { MayBeMissing = value.Replacement.IsMissing },
        ValueSlot value => value with { Origin = value.Origin + (offset / value.Scale), Scale = value.Scale * scale },
        SumSlot sum => sum with
        {
            Constant = (sum.Constant - offset) * scale,
            Terms = Array.ConvertAll(sum.Terms, term => term with { Weight = term.Weight * scale }),
        },
        _ => throw new ArgumentOutOfRangeException(nameof(slot)),
    };

    /// <summary>The slot with a number in place of NaN; null if no card can say that.</summary>
    public static SlotMeaning? ReplaceMissing(SlotMeaning slot, double replacement) => slot switch
    {
        ValueSlot value when value.Replacement.IsMissing =>
            value with { Replacement = Cell.Of(value.Origin + (replacement / value.Scale)) },
        SumSlot { MayBeMissing: true } sum => replacement == sum.Constant ? sum with { MayBeMissing = false } : null,
        _ => slot,
    };

    /// <summary>The key of a slot's value.</summary>
    /// <param name="slot">The slot.</param>
    /// <param name="vocabulary">The slot's value for each key.</param>
    /// <param name="column">The slot's column, for errors.</param>
    public static KeySlot MapToKey(SlotMeaning slot, Cell[] vocabulary, string column) => slot switch
    {
        // Booleans that were concatenated have a vocabulary of the numbers 0 and 1.
        ValueSlot { Source.Kind: InputKind.Boolean } value when vocabulary is [{ Text: "" }, ..] =>
            new KeySlot(value, Array.ConvertAll(vocabulary, cell => value.Source.CellOf(cell.Number))),
        ValueSlot { IsRescaled: false } value => new KeySlot(value, vocabulary),
        KeySlot key => key with { Vocabulary = Array.ConvertAll(vocabulary, key.ValueOf) },
        _ => throw Refusal.Because(
            $"OneHotEncoding or MapValueToKey reads column '{column}' after a normaliser or an encoding has made it. "
            + "Give it the column as it was."),
    };

    /// <summary>1 where a slot of keys has one key, which counts from 1.</summary>
    public static DraftTerm Indicator(SlotMeaning keys, int key)
    {
        (ValueSlot value, Cell category) = keys is KeySlot mapped
            ? (mapped.Value, mapped.Vocabulary[key - 1])
            : ((ValueSlot)keys, Cell.OfKey((ulong)key));
        TermInput source = value.Source;
        string label = source.ItemType switch
        {
            TextDataViewType => category.Text,
            BooleanDataViewType => Cell.Of(source.NumberOf(category) != 0).Text,
            _ => ValueText.Exact(source.NumberOf(category), source),
        };
        return new DraftTerm($"{source.Name} = {label}", [OfCategories(value, TermKinds.Indicator(source, category))]);
    }

    /// <summary>A factor that tells the categories of a value apart.</summary>
    public static DraftFactor OfCategories(ValueSlot value, SimpleTerm term)
    {
        TermInput source = value.Source;
        Type type = source.ItemType.RawType;
        bool isInteger = source.Kind != InputKind.Text && type != typeof(float) && type != typeof(double);
        if (isInteger && term.Shape.Values.Any(cell => Math.Abs(source.NumberOf(cell)) >= FirstInexactInteger))
        {
            throw Refusal.Because(
                $"OneHotEncoding or MapValueToKey takes dates or very long integers of '{source.Name}' as "
                + "categories, and a scorecard's Doubles cannot tell those apart. Load the column as text.");
        }

        return Of(value, term) with { IsCategory = true };
    }

    /// <summary>A term of a slot that is not rescaled, as a factor of its source.</summary>
    public static DraftFactor Of(ValueSlot value, SimpleTerm term) => new(term.On(value.Source, value.Replacement));

    /// <summary>A slot that a trainer reads, which is a Single.</summary>
    public static SumSlot AsSum(SlotMeaning feature)
    {
        if (feature is not ValueSlot value)
        {
            return (SumSlot)feature;
        }

        var line = new LineTerm(value.Source, value.Origin);
        return new SumSlot(0, [new DraftTerm(value.Source.Name, [Of(value, line)], value.Scale)]);
    }
}
