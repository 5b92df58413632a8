using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization;

/// <summary>All of one column's penalty that does not depend on λ₁ and λ₂.</summary>
/// <param name="Unit">The penalty acts on the weight times this.</param>
/// <param name="Factor">A factor on both strengths.</param>
/// <param name="Ridge">An L2 strength that the column has whatever λ₂ is.</param>
/// <param name="Minimum">The lowest weight.</param>
/// <param name="Maximum">The highest weight.</param>
internal readonly record struct ColumnShape(double Unit, double Factor, double Ridge, double Minimum, double Maximum)
{
    public static ColumnShape Plain => new(Unit: 1, Factor: 1, Ridge: 0, double.NegativeInfinity, double.PositiveInfinity);

    public static ColumnShape Excluded => Plain with { Minimum = 0, Maximum = 0 };

    public bool IsExcluded => Minimum == 0 && Maximum == 0;

    /// <summary>Whether no λ₁ and no budget takes the column out of the model.</summary>
    public bool IsAlwaysIn => Factor == 0 && !IsExcluded;

    [MethodImpl(Jit.Inline)]
    public ColumnPenalty At(Penalty strengths) =>
        new(strengths.L1Regularization * Factor * Unit, (strengths.L2Regularization * Factor * Unit * Unit) + Ridge, Anchor: 0, Minimum, Maximum);
}

/// <summary>The <see cref="ColumnShape"/> of every column.</summary>
internal sealed class PenaltyShape
{
    private readonly ColumnShape _common;
    private readonly ColumnShape[]? _columns;

    private PenaltyShape(int width, ColumnShape common, ColumnShape[]? columns)
    {
        Width = width;
        _common = common;
        _columns = columns;
        foreach (ColumnShape column in columns ?? [common])
        {
            HasExcluded |= column.IsExcluded;
            HasLimits |= column.At(Penalty.None).IsLimited;
            HasFactors |= column.Factor != 1;
        }

        AlwaysIn = HasFactors ? Where(column => column.IsAlwaysIn) : [];
    }

    public int Width { get; }

    /// <summary>Whether all columns have one shape, which then takes no memory for each.</summary>
    public bool IsUniform => _columns is null;

    /// <summary>Whether the units are the columns' own deviations.</summary>
    public bool IsStandardised => Variances is not null;

    /// <summary>If the shape is standardised, the mean squared length of a centred row of the included columns, in its units.</summary>
    public double SquaredRowLength => Included.Sum(j => Variances![j] / (this[j].Unit * this[j].Unit));

    public bool HasExcluded { get; }

    public bool HasLimits { get; }

    public bool HasFactors { get; }

    /// <summary>Whether the columns differ by more than their units and the exclusion of constant ones.</summary>
    public bool HasRules => HasLimits || HasFactors || (HasExcluded && !IsStandardised);

    public int[] AlwaysIn { get; }

    /// <summary>The columns that may have a weight.</summary>
    public int[] Included => Where(column => !column.IsExcluded);

    private double[]? Variances { get; init; }

    public ColumnShape this[int column]
    {
        [MethodImpl(Jit.Inline)]
        get => _columns is null ? _common : _columns[column];
    }

    public static PenaltyShape Uniform(int width, ColumnShape common) => new(width, common, null);

    /// <summary>Measures each weight in its column's unit. A unit of zero excludes the column.</summary>
    public static PenaltyShape Standardised(double[] units, double[] variances)
    {
        ColumnShape[] columns = Array.ConvertAll(units, unit => unit > 0 ? ColumnShape.Plain with { Unit = unit } : ColumnShape.Excluded);
        return new PenaltyShape(units.Length, default, columns) { Variances = variances };
    }

    /// <summary>A shape with a change made to each column.</summary>
    public PenaltyShape Map(Func<int, ColumnShape, ColumnShape> change)
    {
        ColumnShape[] columns = GC.AllocateUninitializedArray<ColumnShape>(Width);
        for (int j = 0; j < columns.Length; j++)
        {
            columns[j] = change(j, this[j]);
        }

        return new PenaltyShape(Width, default, columns) { Variances = Variances };
    }

    public PenaltyShape RestrictedTo(IEnumerable<int> columns)
    {
        bool[] isKept = new bool[Width];
        foreach (int j in columns)
        {
            isKept[j] = true;
        }

        return Map((j, column) => isKept[j] ? column : ColumnShape.Excluded);
    }

    private int[] Where(Func<ColumnShape, bool> holds) => [.. Enumerable.Range(0, Width).Where(j => holds(this[j]))];
}
