using System.Numerics;
using Microsoft.ML;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Optimization;
using MLNet.NesterovTrainers.Optimization.Blocks;
using MLNet.NesterovTrainers.Platform;
using MLNet.NesterovTrainers.Training;

namespace MLNet.NesterovTrainers.Benchmarks.Sections;

/// <summary>How fast one thread sweeps a block, beside how fast it can read main memory.</summary>
internal static class SweepBandwidth
{
    // A stored value is a float and a column.
    public const int RowBytesPerValue = 8;

    private const int Runs = 9;

    /// <summary>A sweep reads a vector of weights for each value, and writes it back.</summary>
    public static int WeightBytesPerValue => 2 * sizeof(float) * ProblemBlock.Size;

    /// <summary>The GB/s at which one thread sums an array that is far larger than the caches.</summary>
    public static double OfMemory()
    {
        const int Bytes = 512 << 20;
        using var arena = new Arena();
        Buffer<Vector<int>> vectors = arena.Zeros<Vector<int>>(Bytes / Vector<byte>.Count);
        Vector<int> Sum()
        {
            Vector<int> sum = default;
            foreach (Vector<int> vector in vectors.Span)
            {
                sum += vector;
            }

            return sum;
        }

        return Bytes / 1e6 / Enumerable.Range(0, Runs).Select(_ => Clock.Time(Sum).Milliseconds).Median();
    }

    /// <summary>The time for each value in the first sweep of the first classes, where nearly all rows move.</summary>
    public static double NanosecondsPerValue(IDataView view)
    {
        using var store = new RowStore(new MemoryBudget(long.MaxValue), ".");
        var workers = new Workers(1, default);
        var columns = TrainingColumns.Find(view.Schema, new NesterovPsgTrainer.Options(), keyLabel: true);
        var data = new TrainingData(view, columns, store, workers);
        RowSet rows = data.Rows;
        var statistics = new ColumnStatistics(rows, hasBias: true, skipsOutliers: true, store.Arena, workers);
        var shape = PenaltyShape.Uniform(rows.Width, ColumnShape.Plain);
        var whole = new ObjectiveFamily(rows, NesterovLoss.SquaredHinge, shape, HasBias: true, statistics);
        var classes = ClassObjectives.OneVersusRest(whole, _ => shape, data);
        int[] allRows = [.. Enumerable.Range(0, rows.Count)];
        int[] first = [.. classes.Positives.Take(ProblemBlock.Size)];
        SharedProblem[] problems = [.. first.Select(k => new SharedProblem(classes.Of(k, store.Arena), allRows))];
        var strengths = Penalty.ElasticNet(0, 1.0 / rows.Count);
        double Milliseconds(int seed)
        {
            using var arena = new Arena();
            var block = new ProblemBlock(rows, problems, arena)
            {
                Objectives = [.. problems.Select(problem => problem.Family.At(strengths))],
            };
            var round = new PlainBlockRound<SquaredHinge>(block, new(block, seed, arena, default));
            round.Load(default, Vector<int>.AllBitsSet);
            return Clock.Time(() => round.Step(Vector<int>.AllBitsSet)).Milliseconds;
        }

        return 1e6 * Enumerable.Range(0, Runs).Select(Milliseconds).Median() / rows.ValueCount;
    }
}
