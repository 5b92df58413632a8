using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization;

/// <summary>The location and scale of each column, which make the solver's steps independent of units and offsets.</summary>
internal sealed class ColumnProfile
{
    // Below this density, the mean is under half of the mean square and centring would only fill in zeros.
    private const double LeastCentredDensity = 0.5;

    // Below this ratio of variance to mean square, subtracting the squared mean leaves mostly rounding error.
    private const double LeastReliableVariance = 1e-8;
    private const int RemeasuredRows = 4096;

    private readonly Buffer<double> _density;

    [MethodImpl(Jit.Hot)]
    public ColumnProfile(RowSet rows, bool fitBias, Arena arena, Workers workers)
    {
        int width = rows.Width;
        _density = arena.Zeros<double>(width);
        Mean = arena.Zeros<double>(width);
        Centre = arena.Allocate<double>(width);
        MeanSquare = arena.Zeros<double>(width);
        Spread = arena.Allocate<double>(width);
        Step = arena.Allocate<double>(width);
        SumMoments(rows, workers);

        List<int> unreliable = [];
        for (int j = 0; j < width; j++)
        {
            double mean = Mean[j];
            bool centred = fitBias && _density[j] > LeastCentredDensity;
            Centre[j] = centred ? (float)mean : 0;
            Spread[j] = centred ? MeanSquare[j] - (mean * mean) : MeanSquare[j];
            _density[j] = centred ? 1 : _density[j];
            if (Spread[j] < LeastReliableVariance * MeanSquare[j])
            {
                unreliable.Add(j);
            }
        }

        Remeasure(rows, unreliable);
        for (int j = 0; j < width; j++)
        {
            double root = Math.Sqrt(_density[j]);
            Step[j] = Spread[j] > 0 ? root / Spread[j] : MeanSquare[j] > 0 ? 1 / MeanSquare[j] : 1;
            TotalSpread += Spread[j];
            BiasStep = root > BiasStep ? root : BiasStep;
        }

        BiasStep = !fitBias ? 0 : BiasStep > 0 ? BiasStep : 1;
    }

    /// <summary>μⱼ: the mean, rounded to a float, of a mostly non-zero column when there is a bias to absorb it; otherwise zero.</summary>
    public Buffer<double> Centre { get; }

    public Buffer<double> Mean { get; }

    /// <summary>Σ mⱼ.</summary>
    public double TotalSpread { get; }

    /// <summary>The mean of xⱼ².</summary>
    public Buffer<double> MeanSquare { get; }

    /// <summary>mⱼ: the mean of (xⱼ − μⱼ)².</summary>
    public Buffer<double> Spread { get; }

    /// <summary>hⱼ = √density / mⱼ: the step of each column, up to a common factor.</summary>
    public Buffer<double> Step { get; }

    /// <summary>The step of the bias on the same scale; zero if there is no bias.</summary>
    public double BiasStep { get; }

    private void SumMoments(RowSet rows, Workers workers)
    {
        using var scratch = new Arena();
        int lanes = Lanes.For(rows);
        var sums = new Buffer<double>[lanes][];
        workers.Run(lanes, lane =>
        {
            sums[lane] = lane == 0
                ? [_density, Mean, MeanSquare]
                : [scratch.Zeros<double>(rows.Width), scratch.Zeros<double>(rows.Width), scratch.Zeros<double>(rows.Width)];
            SumLane(rows, Workers.Part(lane, lanes, rows.Count), sums[lane], workers.Cancellation);
        });

        for (int lane = 1; lane < lanes; lane++)
        {
            for (int moment = 0; moment < 3; moment++)
            {
                VectorKernels.AddScaled(1, sums[lane][moment].Span, sums[0][moment].Span);
            }
        }
    }

    [MethodImpl(Jit.Hot)]
    private static void SumLane(RowSet rows, (int Start, int End) range, Buffer<double>[] sums, CancellationToken cancellation)
    {
        using RowReader reader = rows.OpenReader();
        for (int i = range.Start; i < range.End; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            Example example = rows.Examples[i];
            reader.Load(example.Row).AddMoments(Math.Abs(rows.SignedShare(example)), sums[0], sums[1], sums[2]);
        }
    }

    /// <summary>Measures the spread of nearly constant columns about their centre, on evenly spaced rows.</summary>
    [MethodImpl(Jit.Hot)]
    private void Remeasure(RowSet rows, List<int> columns)
    {
        if (columns.Count == 0)
        {
            return;
        }

        using RowReader reader = rows.OpenReader();
        columns.ForEach(j => Spread[j] = 0);
        int count = Math.Min(rows.Count, RemeasuredRows);
        for (int k = 0; k < count; k++)
        {
            Row row = reader.Load(rows.Examples[Workers.Part(k, count, rows.Count).Start].Row);
            foreach (int j in columns)
            {
                int at = row.IsDense ? j : row.Indices.BinarySearch(j);
                double deviation = (at < 0 ? 0 : row.Values[at]) - Centre[j];
                Spread[j] += deviation * deviation / count;
            }
        }
    }
}
