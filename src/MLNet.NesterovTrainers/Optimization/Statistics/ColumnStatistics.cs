using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization;

/// <summary>
/// The location and scale of each column, which make steps and defaults independent of units, offsets and outliers.
/// Thread-safe.
/// </summary>
internal sealed class ColumnStatistics
{
    // Below this density, the mean is under half of the mean square and centring would only fill in zeros.
    private const double LeastCentredDensity = 0.5;

    // A row is an outlier if its squared length is this many times that of the lowest quarter of the rows.
    private const double OutlierRow = 1e4;
    private const double UsualShare = 0.25;

    // A column is measured without the outlier rows if they raise its mean square this many times.
    private const double OutlierColumn = 1000;

    // Below this ratio of variance to mean square, subtracting the squared mean leaves mostly rounding error.
    private const double LeastReliableVariance = 1e-8;
    private const int RemeasuredRows = 4096;

    // Sizes are sorted for about this many columns at most.
    private const int MostSorted = 1 << 14;

    private readonly bool _hasBias;
    private readonly bool _skipsOutliers;
    private ColumnSizes? _sizes;

    /// <param name="rows">The rows.</param>
    /// <param name="hasBias">Whether there is a bias to absorb the centres.</param>
    /// <param name="skipsOutliers">
    /// Whether to measure columns without their outliers. Not so where the penalty's units count them.
    /// </param>
    /// <param name="arena">The owner of the vectors.</param>
    /// <param name="workers">The threads.</param>
    /// <param name="alpha">
    /// If given, a column that varies among the support vectors is measured on those, in proportion to α.
    /// </param>
    [MethodImpl(Jit.Hot)]
    public ColumnStatistics(
        RowSet rows, bool hasBias, bool skipsOutliers, Arena arena, Workers workers, Buffer<double> alpha = default)
    {
        _hasBias = hasBias;
        _skipsOutliers = skipsOutliers;
        using var scratch = new Arena();
        var all = new ColumnSums(rows, default, double.PositiveInfinity, arena, workers);
        double longest = skipsOutliers ? OutlierRow * all.SquaredLength(UsualShare) : double.PositiveInfinity;
        ColumnSums? usual =
            all.SquaredLength(1) > longest ? new ColumnSums(rows, default, longest, scratch, workers) : null;
        ColumnSums? support =
            alpha.Length > 0 ? new ColumnSums(rows, alpha, double.PositiveInfinity, scratch, workers) : null;
        OutlierSquaredLength = longest;
        Mean = all.Mean;
        MeanSquare = all.MeanSquare;
        Density = all.Density;
        Centre = arena.Allocate<double>(Width);
        CentredSquare = arena.Allocate<double>(Width);
        Step = arena.Allocate<double>(Width);

        List<int> unreliable = [];
        for (int j = 0; j < Width; j++)
        {
            ColumnSums source = all;
            if (support is not null && support.Variance(j) > LeastReliableVariance * support.MeanSquare[j])
            {
                source = support;
            }
            else if (usual is not null
                && usual.MeanSquare[j] > 0
                && MeanSquare[j] > OutlierColumn * usual.MeanSquare[j])
            {
                source = usual;
            }

            bool centred = hasBias && source.Density[j] > LeastCentredDensity;
            CentredSquare[j] = centred ? source.Variance(j) : source.MeanSquare[j];
            Centre[j] = centred ? (float)source.Mean[j] : 0;
            Mean[j] = source.Mean[j];
            Density[j] = source.Density[j];
            if (CentredSquare[j] < LeastReliableVariance * source.MeanSquare[j])
            {
                unreliable.Add(j);
            }
        }

        RemeasureNearlyConstant(rows, unreliable, longest);
        DeriveSteps();
        HasOutliers = usual is not null && Enumerable.Range(0, Width).Any(HasOutlier);
    }

    public int Width => Mean.Length;

    /// <summary>The weighted share of the rows in which xⱼ is not zero.</summary>
    public Buffer<double> Density { get; }

    /// <summary>The mean of xⱼ, without outliers.</summary>
    public Buffer<double> Mean { get; }

    /// <summary>The mean of xⱼ², outliers included.</summary>
    public Buffer<double> MeanSquare { get; }

    /// <summary>
    /// μⱼ: the mean, rounded to a float, of a mostly non-zero column when there is a bias to absorb it; otherwise zero.
    /// </summary>
    public Buffer<double> Centre { get; private set; }

    /// <summary>mⱼ: the mean of (xⱼ − μⱼ)², without outliers.</summary>
    public Buffer<double> CentredSquare { get; private set; }

    /// <summary>hⱼ = √density / mⱼ: the step of each column, up to a common factor.</summary>
    public Buffer<double> Step { get; private set; }

    /// <summary>The step of the bias on the same scale; zero if there is no bias.</summary>
    public double BiasStep { get; private set; }

    /// <summary>Σ mⱼ: the mean squared length of a centred row.</summary>
    public double TotalCentredSquare { get; private set; }

    /// <summary>The mean squared length of a row, outliers included.</summary>
    public double TotalMeanSquare { get; private set; }

    public double LargestMeanSquare { get; private set; }

    public bool HasOutliers { get; }

    /// <summary>The squared length from which a row is an outlier.</summary>
    public double OutlierSquaredLength { get; }

    public ColumnSizes Sizes => _sizes ??= SortSizes();

    /// <summary>The mean of xⱼ², without outliers.</summary>
    [MethodImpl(Jit.Inline)]
    public double UsualSquare(int column) => CentredSquare[column] + (Centre[column] * Centre[column]);

    /// <summary>The most that the mean of |xⱼ| can be. It is that where all non-zero values have one size.</summary>
    [MethodImpl(Jit.Inline)]
    public double MeanMagnitude(int column) => Math.Sqrt(Density[column] * MeanSquare[column]);

    /// <summary>Whether a column has values so far beyond its usual ones that they decide its mean square.</summary>
    public bool HasOutlier(int column) => MeanSquare[column] > OutlierColumn * UsualSquare(column);

    /// <summary>The variance of xⱼ, without outliers.</summary>
    [MethodImpl(Jit.Inline)]
    public double Variance(int column)
    {
        double offset = Mean[column] - Centre[column];
        return Scalar.PositivePart(CentredSquare[column] - (offset * offset));
    }

    /// <summary>The statistics of the same rows, measured on the support vectors.</summary>
    public ColumnStatistics OnSupportVectors(RowSet rows, Buffer<double> alpha, Arena arena, Workers workers) =>
        new(rows, _hasBias, _skipsOutliers, arena, workers, alpha);

    /// <summary>
    /// The same statistics about the centre of an anchored bias, which solvers must work in. Any other bias changes
    /// nothing.
    /// </summary>
    public ColumnStatistics CentredFor(BiasPenalty bias, Arena arena)
    {
        if (!bias.IsAnchored)
        {
            return this;
        }

        var moved = (ColumnStatistics)MemberwiseClone();
        moved.Centre = arena.Allocate<double>(Width);
        moved.CentredSquare = arena.Allocate<double>(Width);
        moved.Step = arena.Allocate<double>(Width);
        for (int j = 0; j < Width; j++)
        {
            double offset = Mean[j] - bias.Centre[j];
            moved.Centre[j] = bias.Centre[j];
            moved.CentredSquare[j] = Variance(j) + (offset * offset);
        }

        moved.DeriveSteps();
        return moved;
    }

    [MethodImpl(Jit.Hot)]
    private void DeriveSteps()
    {
        double total = 0;
        double uncentredTotal = 0;
        double largest = 0;
        double densest = 0;
        for (int j = 0; j < Width; j++)
        {
            double rootDensity = Centre[j] != 0 ? 1 : Math.Sqrt(Density[j]);
            total += CentredSquare[j];
            uncentredTotal += MeanSquare[j];
            largest = Scalar.Max(largest, MeanSquare[j]);
            densest = Scalar.Max(densest, rootDensity);
            if (CentredSquare[j] > 0)
            {
                Step[j] = rootDensity / CentredSquare[j];
            }
            else
            {
                Step[j] = MeanSquare[j] > 0 ? 1 / MeanSquare[j] : 1;
            }
        }

        TotalCentredSquare = total;
        TotalMeanSquare = uncentredTotal;
        LargestMeanSquare = largest;
        if (_hasBias)
        {
            BiasStep = densest > 0 ? densest : 1;
        }
    }

    [MethodImpl(Jit.Hot)]
    private ColumnSizes SortSizes()
    {
        List<double> squares = [];
        int stride = 1 + (Width / MostSorted);
        int count = 0;
        for (int j = 0; j < Width; j++)
        {
            if (CentredSquare[j] > 0 && count++ % stride == 0)
            {
                squares.Add(CentredSquare[j]);
            }
        }

        squares.Sort();
        return count == 0 ? new ColumnSizes([1], 1) : new ColumnSizes([.. squares], count);
    }

    /// <summary>Measures the mean square of some columns about their centre, on evenly spaced rows.</summary>
    private void RemeasureNearlyConstant(RowSet rows, List<int> columns, double longest)
    {
        if (columns.Count == 0)
        {
            return;
        }

        using RowReader reader = rows.OpenReader();
        columns.ForEach(j => CentredSquare[j] = 0);
        int count = Math.Min(rows.Count, RemeasuredRows);
        for (int k = 0; k < count; k++)
        {
            Row row = reader.Load(rows.Examples[Workers.Part(k, count, rows.Count).Start].Row);
            if (row.SquaredNorm() >= longest)
            {
                continue;
            }

            foreach (int j in CollectionsMarshal.AsSpan(columns))
            {
                double deviation = row.ValueAt(j) - Centre[j];
                CentredSquare[j] += deviation * deviation / count;
            }
        }
    }
}

/// <summary>The root mean squares, about their centres, of the columns that vary.</summary>
/// <param name="SortedSquares">The mean squares of an even sample of them, in rising order.</param>
/// <param name="Count">The number of those columns.</param>
internal sealed record ColumnSizes(double[] SortedSquares, int Count)
{
    public double Median => Math.Sqrt(SortedSquares[SortedSquares.Length / 2]);

    /// <summary>The size that about this many columns exceed, or the median if that is larger.</summary>
    public double ExceededBy(double columns)
    {
        double shareBelow = Math.Max(0.5, 1 - (columns / Count));
        return Math.Sqrt(SortedSquares[Math.Min(SortedSquares.Length - 1, (int)(shareBelow * SortedSquares.Length))]);
    }
}
