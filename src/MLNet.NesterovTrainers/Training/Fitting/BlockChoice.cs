using System.Numerics;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Optimization;
using MLNet.NesterovTrainers.Optimization.Blocks;

namespace MLNet.NesterovTrainers.Training;

/// <summary>
/// Decides whether the classes or folds of a fit are solved in blocks. It asks the options and the shape of the data,
/// and never the threads or the memory budget, because those must not change a model.
/// </summary>
internal static class BlockChoice
{
    // A sweep of a block costs about as much as two sweeps of one problem.
    private const int LeastProblems = 3;

    // A block steps in floats, which cannot close a much smaller gap.
    private const double LeastTolerance = 1e-4;

    // With fewer columns, or with more rows for each, a sample and Newton steps solve one problem faster.
    private const int LeastWidth = 1000;
    private const int MostRowsPerColumn = 4;

    // A block neither centres nor rescales its columns, so a row's length must be spread over about this many.
    private const double LeastEffectiveColumns = 50;

    // Without λ₁ a block does not extrapolate, so the mean squared length of a row must be within a multiple of nλ₂.
    // Rows that are fewer than half of the columns can be separated, and then a far larger multiple does no harm.
    private const double MostCondition = 10;
    private const double MostWideCondition = 300;

    // A block reads rows in a random order. If they have spilled, that is only fast from the system's file cache.
    private const long MostValues = 64_000_000;

    // About what a block takes for each row and column, what λ₁ adds for its working set, and the most in all.
    private const long BytesPerRow = 550;
    private const long BytesPerColumn = 130;
    private const long L1BytesPerColumn = 220;
    private const long L1BytesPerValue = 8;
    private const long MostBytes = 256_000_000;

    public static long BytesOf(RowSet rows, Penalty strengths)
    {
        long bytes = (BytesPerRow * rows.Count) + (BytesPerColumn * rows.Width);
        long workingSet = (L1BytesPerColumn * rows.Width) + (L1BytesPerValue * rows.ValueCount);
        return strengths.L1Regularization > 0 ? bytes + workingSet : bytes;
    }

    /// <summary>Whether blocks can solve some problems, and are likely to be faster.</summary>
    /// <param name="problems">The number of classes or folds to solve.</param>
    /// <param name="family">What they share.</param>
    /// <param name="strengths">The first strengths of one of them. The others' are of the same kind and size.</param>
    /// <param name="context">The fit.</param>
    public static bool Suits(int problems, ObjectiveFamily family, Penalty strengths, FitContext context) =>
        problems >= LeastProblems
        && Vector.IsHardwareAccelerated
        && OptionsSuit(context)
        && BytesOf(family.Rows, strengths) <= MostBytes
        && RowsSuit(family.Rows, family.Statistics)
        && StrengthsSuit(strengths, family.Rows, family.Statistics);

    /// <summary>
    /// A block has one penalty for all columns. A limit on passes is left to the solver of one problem, which gets
    /// further in a pass because it skips more rows.
    /// </summary>
    private static bool OptionsSuit(FitContext context) =>
        context.Settings is { Method: NesterovMethod.Certified, MostPasses: null, Tolerance: >= LeastTolerance }
        && context.Options is { StandardizeFeatures: false, EnforceNonNegativity: false }
        && context.Options.FeatureRules is null or []
        && context.Setup.Budget is null;

    private static bool RowsSuit(RowSet rows, ColumnStatistics statistics) =>
        rows.Width >= LeastWidth
        && rows.Count <= (long)MostRowsPerColumn * rows.Width
        && rows.ValueCount <= MostValues
        && !statistics.HasOutliers
        && EffectiveColumns(statistics) >= LeastEffectiveColumns
        && ProblemBlock.HasOnlySparseRows(rows);

    private static bool StrengthsSuit(Penalty strengths, RowSet rows, ColumnStatistics statistics)
    {
        double condition = rows.Width >= 2L * rows.Count ? MostWideCondition : MostCondition;
        return strengths.L1Regularization > 0
            || statistics.TotalCentredSquare <= condition * rows.Count * strengths.L2Regularization;
    }

    /// <summary>(Σ mⱼ)²/Σ mⱼ², which counts the columns if all have the same mean square mⱼ.</summary>
    private static double EffectiveColumns(ColumnStatistics statistics)
    {
        ReadOnlySpan<double> squares = statistics.MeanSquare.Span;
        return statistics.TotalMeanSquare * statistics.TotalMeanSquare / VectorKernels.Dot(squares, squares);
    }
}
