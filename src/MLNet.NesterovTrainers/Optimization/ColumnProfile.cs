using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization;

/// <summary>The location and scale of each column, which make the solver's steps independent of units, offsets and stray values.</summary>
internal sealed class ColumnProfile
{
    // Below this density, the mean is under half of the mean square and centring would only fill in zeros.
    private const double LeastCentredDensity = 0.5;

    // A row is stray if its squared length is this many times that of the lowest quarter of the rows.
    private const double StrayRow = 1e4;
    private const double UsualShare = 0.25;

    // A column is measured without the stray rows if they raise its mean square this many times.
    private const double StrayColumn = 1000;

    // Below this ratio of variance to mean square, subtracting the squared mean leaves mostly rounding error.
    private const double LeastReliableVariance = 1e-8;
    private const int RemeasuredRows = 4096;

    /// <param name="rows">The rows.</param>
    /// <param name="fitBias">Whether there is a bias to absorb the centres.</param>
    /// <param name="arena">The owner of the profile's vectors.</param>
    /// <param name="workers">The threads.</param>
    /// <param name="alpha">If given, a column that varies among the rows that hold up the model is measured on those, in proportion to α.</param>
    [MethodImpl(Jit.Hot)]
    public ColumnProfile(RowSet rows, bool fitBias, Arena arena, Workers workers, Buffer<double> alpha = default)
    {
        using var scratch = new Arena();
        var all = new ColumnMoments(rows, default, double.PositiveInfinity, arena, workers);
        double longest = StrayRow * all.SquaredLength(UsualShare);
        ColumnMoments? usual = all.SquaredLength(1) > longest ? new ColumnMoments(rows, default, longest, scratch, workers) : null;
        ColumnMoments? active = alpha.Length > 0 ? new ColumnMoments(rows, alpha, double.PositiveInfinity, scratch, workers) : null;
        (Mean, MeanSquare, Step) = (all.Mean, all.MeanSquare, all.Density);
        (Centre, Spread) = (arena.Allocate<double>(Width), arena.Allocate<double>(Width));

        List<int> unreliable = [];
        for (int j = 0; j < Width; j++)
        {
            ColumnMoments source = active is not null && active.Variance(j) > LeastReliableVariance * active.MeanSquare[j] ? active
                : usual is not null && usual.MeanSquare[j] > 0 && MeanSquare[j] > StrayColumn * usual.MeanSquare[j] ? usual
                : all;
            bool centred = fitBias && source.Density[j] > LeastCentredDensity;
            Spread[j] = centred ? source.Variance(j) : source.MeanSquare[j];
            (Mean[j], Centre[j], Step[j]) = (source.Mean[j], centred ? (float)source.Mean[j] : 0, centred ? 1 : Math.Sqrt(source.Density[j]));
            if (Spread[j] < LeastReliableVariance * source.MeanSquare[j])
            {
                unreliable.Add(j);
            }
        }

        Remeasure(rows, unreliable, longest);
        (double total, double largest, double densest) = (0, 0, 0);
        for (int j = 0; j < Width; j++)
        {
            (total, largest, densest) = (total + Spread[j], Scalar.Max(largest, MeanSquare[j]), Scalar.Max(densest, Step[j]));
            Step[j] = Spread[j] > 0 ? Step[j] / Spread[j] : MeanSquare[j] > 0 ? 1 / MeanSquare[j] : 1;
        }

        HasStrayValues = usual is not null && Enumerable.Range(0, Width).Any(IsStray);
        (TotalSpread, LargestMeanSquare, BiasStep) = (total, largest, !fitBias ? 0 : densest > 0 ? densest : 1);
    }

    public int Width => Mean.Length;

    /// <summary>μⱼ: the mean, rounded to a float, of a mostly non-zero column when there is a bias to absorb it; otherwise zero.</summary>
    public Buffer<double> Centre { get; }

    /// <summary>The mean of xⱼ, without stray values.</summary>
    public Buffer<double> Mean { get; }

    /// <summary>mⱼ: the mean of (xⱼ − μⱼ)², without stray values.</summary>
    public Buffer<double> Spread { get; }

    /// <summary>Σ mⱼ.</summary>
    public double TotalSpread { get; }

    /// <summary>The mean of xⱼ², stray values included.</summary>
    public Buffer<double> MeanSquare { get; }

    public double LargestMeanSquare { get; }

    public bool HasStrayValues { get; }

    /// <summary>hⱼ = √density / mⱼ: the step of each column, up to a common factor.</summary>
    public Buffer<double> Step { get; }

    /// <summary>The step of the bias on the same scale; zero if there is no bias.</summary>
    public double BiasStep { get; }

    /// <summary>The mean of xⱼ², without stray values.</summary>
    [MethodImpl(Jit.Inline)]
    public double UsualSquare(int column) => Spread[column] + (Centre[column] * Centre[column]);

    /// <summary>Whether a column has values so far beyond its usual ones that they decide its mean square.</summary>
    public bool IsStray(int column) => MeanSquare[column] > StrayColumn * UsualSquare(column);

    /// <summary>The variance of xⱼ, without stray values.</summary>
    [MethodImpl(Jit.Inline)]
    public double Variance(int column) => Centre[column] != 0 ? Spread[column] : Scalar.PositivePart(Spread[column] - (Mean[column] * Mean[column]));

    /// <summary>Measures the spread of nearly constant columns about their centre, on evenly spaced rows.</summary>
    private void Remeasure(RowSet rows, List<int> columns, double longest)
    {
        using RowReader reader = rows.OpenReader();
        columns.ForEach(j => Spread[j] = 0);
        int count = columns.Count == 0 ? 0 : Math.Min(rows.Count, RemeasuredRows);
        for (int k = 0; k < count; k++)
        {
            Row row = reader.Load(rows.Examples[Workers.Part(k, count, rows.Count).Start].Row);
            foreach (int j in row.SquaredNorm() < longest ? CollectionsMarshal.AsSpan(columns) : [])
            {
                double deviation = row.ValueAt(j) - Centre[j];
                Spread[j] += deviation * deviation / count;
            }
        }
    }
}
