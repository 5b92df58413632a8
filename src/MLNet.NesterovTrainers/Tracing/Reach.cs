using Microsoft.ML.Data;
using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Tracing;

/// <summary>How surely, and how purely, a slot comes from a source. Each is weaker than the one before.</summary>
internal enum Descent
{
    /// <summary>From that source alone, or from it as one factor of a pair.</summary>
    Direct,

    /// <summary>From that source and others, in a way that is not known, as a principal component is.</summary>
    Mixed,

    /// <summary>By the user's own code, which is given the source among other columns and may not use it.</summary>
    Possible,
}

/// <summary>What has become of the order of a source's values, on which the meaning of a sign rests.</summary>
internal enum Ordering
{
    /// <summary>There was none: the source is a text, a key or a single feature.</summary>
    None,

    /// <summary>The slots follow it, by their <see cref="Trend"/>.</summary>
    Kept,

    /// <summary>The values have become categories, as by one-hot encoding.</summary>
    Lost,

    /// <summary>The values went through a formula, which may rise or fall.</summary>
    Unknown,
}

/// <summary>The slots from Start up to End of a column, which were made from some source.</summary>
internal sealed record Reach(int Start, int End)
{
    /// <summary>How the slots move as the source grows.</summary>
    public Trend Trend { get; init; }

    /// <summary>
    /// If the slots are pairs, which factor comes from the source: 0 or 1. Null stands for the whole.
    /// </summary>
    public int? Factor { get; init; }

    public Descent Descent { get; init; }

    public Ordering Ordering { get; init; }

    /// <summary>Whether the source is a column. A rule on a single feature is about its weight alone.</summary>
    public bool IsOfColumn { get; init; }

    /// <summary>Whether the slots serve other sources too, as a word's pieces do. A rule can only restrict them.</summary>
    public bool IsShared { get; init; }

    /// <summary>Whether the source is a word of a free text, which is more than the feature of its name.</summary>
    public bool IsOfWord { get; init; }

    /// <summary>The first slots of a source that is a column of some type.</summary>
    public static Reach OfColumn(DataViewType type, int size) => new(0, size)
    {
        IsOfColumn = true,
        Ordering = TermInput.KindOf(type) is InputKind.Text or InputKind.Key ? Ordering.None : Ordering.Kept,
    };

    /// <summary>All slots of a column, each of which is made from the source among others, or may be.</summary>
    public static Reach Mixture(int size, bool isOnlyPossible) =>
        new(0, size) { Descent = isOnlyPossible ? Descent.Possible : Descent.Mixed };

    /// <summary>Whether some reaches have every slot of a column.</summary>
    public static bool Cover(List<Reach> reaches, int size)
    {
        int covered = 0;
        foreach (Reach reach in reaches.OrderBy(reach => reach.Start))
        {
            covered = reach.Start <= covered ? Math.Max(covered, reach.End) : covered;
        }

        return reaches.Count > 0 && covered >= size;
    }

    /// <summary>The same slots after a step that does something to any order that is left.</summary>
    public Reach After(Ordering step) => Ordering == Ordering.Kept ? this with { Ordering = step } : this;

    public Reach At(int slot) => this with { Start = slot, End = slot + 1 };

    public Reach MovedTo(int start) => this with { Start = start, End = start + End - Start };
}
