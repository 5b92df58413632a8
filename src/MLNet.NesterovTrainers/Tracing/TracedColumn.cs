using Microsoft.ML;
using Microsoft.ML.Data;
using MLNet.NesterovTrainers.Interop;
using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Tracing;

/// <summary>A term of FeaturizeTable in a later column, whose slot holds Constant + Scale · term.</summary>
internal sealed record TracedTerm(int Slot, Term Term)
{
    /// <summary>What Concatenate has put before its name, such as "Table.".</summary>
    public string Prefix { get; init; } = "";

    public double Constant { get; init; }

    /// <summary>NaN after a step that is not linear, which leaves only the name true.</summary>
    public double Scale { get; init; } = 1;

    public string Name => Prefix + Term.Name;
}

/// <summary>What each slot of a column holds. It is worked out on demand, since few slots may have weights.</summary>
internal delegate SlotMeaning ColumnMeaning(int slot);

/// <summary>A column, and how it was made. Each way to make one is a subclass.</summary>
internal abstract class TracedColumn(DataViewSchema.Column column)
{
    private ColumnMeaning? _meaning;
    private SlotIndex? _slots;
    private TracedColumn[]? _ancestry;

    public DataViewSchema.Column Column => column;

    public string Name => column.Name;

    public int Size => column.Type.SlotCount();

    public bool IsVector => column.Type is VectorDataViewType;

    /// <summary>Finds the slots of a vector by their names.</summary>
    public SlotIndex Slots => _slots ??= new SlotIndex(column);

    /// <summary>This column, and all that it was made from.</summary>
    public TracedColumn[] Ancestry => _ancestry ??= [this, .. Origins.SelectMany(each => each.Ancestry).Distinct()];

    /// <summary>Whether a source may be called something that does not start with the name of a column.</summary>
    public virtual bool HasOwnNames => false;

    /// <summary>The slots that hold a term of FeaturizeTable.</summary>
    public virtual IEnumerable<TracedTerm> Terms => [];

    /// <summary>What the slots hold, in terms of the loaded columns.</summary>
    /// <exception cref="ArgumentException">A step on the way is one that no scorecard can hold.</exception>
    public ColumnMeaning Meaning => _meaning ??= ReadMeaning();

    protected virtual IEnumerable<TracedColumn> Origins => [];

    /// <summary>The slots that were made from a source.</summary>
    /// <param name="source">
    /// A column on the way, a slot of one, or a term. As in ML.NET's slot names, it may have before it the columns that
    /// it was concatenated as: "Table.Age" is the Age within the part Table.
    /// </param>
    public List<Reach> From(string source)
    {
        // A column that was changed in place has the same name further back, and more is known there.
        List<Reach> reaches = FromEarlier(source);
        if (source == Name)
        {
            return Reach.Cover(reaches, Size) ? reaches : [Reach.OfColumn(column.Type, Size)];
        }

        if (reaches.Count > 0 || !IsVector || DottedNames.Within(Name, source) is not { } slotName)
        {
            return reaches;
        }

        // A slot that is named after a word stands for that word's pairs and pieces too.
        List<Reach> ofWord = slotName.Contains(WordTerm.NameMark, StringComparison.Ordinal) ? FromEarlier(slotName) : [];
        return ofWord.Exists(reach => reach.IsOfWord) ? ofWord : Slots.Named(slotName);
    }

    protected abstract List<Reach> FromEarlier(string source);

    protected abstract ColumnMeaning ReadMeaning();
}
