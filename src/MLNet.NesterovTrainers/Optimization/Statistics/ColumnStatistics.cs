using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization;

/// <summary>The location and scale of each column, which make the solver's steps independent of units, offsets and outliers.</summary>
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

    /// <param name="rows">The rows.</param>
    /// <param name="fitBias">Whether there is a bias to absorb the centres.</param>
    /// <param name="arena">The owner of the profile's vectors.</param>
    /// <param name="workers">The threads.</param>
    /// <param name="alpha">If given, a column that varies among the rows that hold up the model is measured on those, in proportion to α.</param>
    [MethodImpl(Jit.Hot)]
    public ColumnStatistics(RowSet rows, bool fitBias, Arena arena, Workers workers, Buffer<double> alpha = default)
    {
        using var scratch = new Arena();
        var all = new ColumnMoments(rows, default, double.PositiveInfinity, arena, workers);
        double longest = OutlierRow * all.SquaredLength(UsualShare);
        ColumnMoments? usual = all.SquaredLength(1) > longest ? new ColumnMoments(rows, default, longest, scratch, workers) : null;
        ColumnMoments? active = alpha.Length > 0 ? new ColumnMoments(rows, alpha, double.PositiveInfinity, scratch, workers) : null;
        Mean = all.Mean;
        MeanSquare = all.MeanSquare;
        Step = all.Density;
        Centre = arena.Allocate<double>(Width);
        CentredSquare = arena.Allocate<double>(Width);

        List<int> unreliable = [];
        for (int j = 0; j < Width; j++)
        {
            ColumnMoments source;
            if (active is not null && active.Variance(j) > LeastReliableVariance * active.MeanSquare[j])
            {
                source = active;
            }
            else if (usual is not null && usual.MeanSquare[j] > 0 && MeanSquare[j] > OutlierColumn * usual.MeanSquare[j])
            {
                source = usual;
            }
            else
            {
                source = all;
            }

            bool centred = fitBias && source.Density[j] > LeastCentredDensity;
            CentredSquare[j] = centred ? source.Variance(j) : source.MeanSquare[j];
            Mean[j] = source.Mean[j];
            Centre[j] = centred ? (float)source.Mean[j] : 0;
            Step[j] = centred ? 1 : Math.Sqrt(source.Density[j]);
            if (CentredSquare[j] < LeastReliableVariance * source.MeanSquare[j])
            {
                unreliable.Add(j);
            }
        }

        Remeasure(rows, unreliable, longest);
        double total = 0;
        double largest = 0;
        double densest = 0;
        for (int j = 0; j < Width; j++)
        {
            total += CentredSquare[j];
            largest = Scalar.Max(largest, MeanSquare[j]);
            densest = Scalar.Max(densest, Step[j]);
            if (CentredSquare[j] > 0)
            {
                Step[j] = Step[j] / CentredSquare[j];
            }
            else if (MeanSquare[j] > 0)
            {
                Step[j] = 1 / MeanSquare[j];
            }
            else
            {
                Step[j] = 1;
            }
        }

        HasOutliers = usual is not null && Enumerable.Range(0, Width).Any(HasOutlier);
        TotalCentredSquare = total;
        LargestMeanSquare = largest;
        if (!fitBias)
        {
            BiasStep = 0;
        }
        else if (densest > 0)
        {
            BiasStep = densest;
        }
        else
        {
            BiasStep = 1;
        }
    }

    public int Width => Mean.Length;

    /// <summary>μⱼ: the mean, rounded to a float, of a mostly non-zero column when there is a bias to absorb it; otherwise zero.</summary>
    public Buffer<double> Centre { get; }

    /// <summary>The mean of xⱼ, without outliers.</summary>
    public Buffer<double> Mean { get; }

    /// <summary>mⱼ: the mean of (xⱼ − μⱼ)², without outliers.</summary>
    public Buffer<double> CentredSquare { get; }

    /// <summary>Σ mⱼ.</summary>
    public double TotalCentredSquare { get; }

    /// <summary>The mean of xⱼ², outliers included.</summary>
    public Buffer<double> MeanSquare { get; }

    public double LargestMeanSquare { get; }

    public bool HasOutliers { get; }

    /// <summary>hⱼ = √density / mⱼ: the step of each column, up to a common factor.</summary>
    public Buffer<double> Step { get; }

    /// <summary>The step of the bias on the same scale; zero if there is no bias.</summary>
    public double BiasStep { get; }

    /// <summary>The mean of xⱼ², without outliers.</summary>
    [MethodImpl(Jit.Inline)]
    public double UsualSquare(int column) => CentredSquare[column] + (Centre[column] * Centre[column]);

    /// <summary>Whether a column has values so far beyond its usual ones that they decide its mean square.</summary>
    public bool HasOutlier(int column) => MeanSquare[column] > OutlierColumn * UsualSquare(column);

    /// <summary>The variance of xⱼ, without outliers.</summary>
    [MethodImpl(Jit.Inline)]
    public double Variance(int column)
    {
        if (Centre[column] != 0)
        {
            return CentredSquare[column];
        }

        return Scalar.PositivePart(CentredSquare[column] - (Mean[column] * Mean[column]));
    }

    /// <summary>Measures the spread of nearly constant columns about their centre, on evenly spaced rows.</summary>
    private void Remeasure(RowSet rows, List<int> columns, double longest)
    {
        using RowReader reader = rows.OpenReader();
        columns.ForEach(j => CentredSquare[j] = 0);
        int count = columns.Count == 0 ? 0 : Math.Min(rows.Count, RemeasuredRows);
        for (int k = 0; k < count; k++)
        {
            Row row = reader.Load(rows.Examples[Workers.Part(k, count, rows.Count).Start].Row);
            foreach (int j in row.SquaredNorm() < longest ? CollectionsMarshal.AsSpan(columns) : [])
            {
                double deviation = row.ValueAt(j) - Centre[j];
                CentredSquare[j] += deviation * deviation / count;
            }
        }
    }
}
