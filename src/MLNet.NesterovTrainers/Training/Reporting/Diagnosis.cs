using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Optimization;

namespace MLNet.NesterovTrainers.Training;

/// <summary>Tells the user what a fit found, and what to try when it fell short.</summary>
internal static class Diagnosis
{
    // Ratios past which a column's offset, or the range of the columns' sizes, is the likely cause of slow convergence.
    private const double LargeOffset = 100;
    private const double LargeRange = 1000;

    // A penalty this far below the noise of a typical feature hardly bounds the weights.
    private const double TinyPenalty = 1e-3;
    private const double FloatPrecision = 1e-6;

    // In a smaller batch, one class is no surprise where the other is rare.
    private const int LargeBatch = 50;

    public static void DescribeStorage(TrainingData data, TrainingLog log)
    {
        RowSet rows = data.Rows;
        if (rows.Store.SpilledBytes > 0)
        {
            log.Info(
                $"{rows.Store.SpilledBytes} bytes of rows are past MemoryBudgetInBytes, and are kept in a temporary file.");
        }

        if (data.Counts.Unlabelled > 0)
        {
            log.Warning($"Skipped {data.Counts.Unlabelled} rows whose label is missing.");
            log.Warning($"{TrainingData.WhyLabelsGoMissing}");
        }

        if (data.Counts.NotFinite > 0)
        {
            log.Warning(
                $"Skipped {data.Counts.NotFinite} rows with a NaN or infinite feature or weight.{data.MostOftenNotFinite} Transforms.ReplaceMissingValues would keep them.");
        }
    }

    public static void DescribeClasses(TrainingData data, bool fitBias, TrainingLog log)
    {
        RowSet rows = data.Rows;
        log.Info($"Read {rows.Count} rows ({rows.CountOf(1)} positive) of {data.Columns.FeatureCount} features.");
        if (!rows.HasBothClasses)
        {
            string outcome = fitBias
                ? "The model is constant, and predicts that class"
                : "Without a bias, the model has nothing to tell them from";
            log.Warning(
                $"The data has only one class: all training rows are {(rows.CountOf(1) > 0 ? "positive" : "negative")}. {outcome}.");
        }
    }

    public static void DescribeClasses(int[] counts, string[] names, FitContext context)
    {
        context.Log.Info(
            $"Read {context.Data.Rows.Count} rows of {names.Length} classes and {context.Data.Columns.FeatureCount} features.");
        string[] absent = [.. names.Where((_, k) => counts[k] == 0)];
        if (absent.Length > 0)
        {
            context.Log.Warning(
                $"{absent.Length} of the {names.Length} classes have no training rows, and are never predicted. The first is '{absent[0]}'.");
        }
    }

    /// <param name="observations">Those of each class that has any.</param>
    /// <param name="log">The log.</param>
    public static void DescribeCalibrationRows(double[] observations, TrainingLog log)
    {
        if (2 * observations.Count(count => count < PlattScaling.FewRows) > observations.Length)
        {
            log.Warning(
                $"Most classes have fewer than {PlattScaling.FewRows} rows, so the probabilities are rough. {RowGroups.HowRowsCount}");
        }
    }

    public static void DescribeFallback(TrainingLog log) =>
        log.Info(
            $"The hinge model has collapsed: it gives many rows of both classes the same score. The squared hinge is used instead.");

    public static void DescribeOptions(SolverSettings settings, TrainingLog log)
    {
        (string, double)[] stepOptions =
            [(nameof(settings.BatchSize), settings.BatchSize), (nameof(settings.StepScale), settings.StepScale)];
        foreach ((string name, double value) in stepOptions)
        {
            if (settings.Method != NesterovMethod.Stochastic && value != 1)
            {
                string reason = $"NesterovMethod.{settings.Method}, which sets its own steps";
                log.Warning($"{name} has no effect on {reason}. It is for NesterovMethod.Stochastic.");
            }
        }
    }

    public static void DescribeResult(Solution solution, ObjectiveFamily family, FitContext context)
    {
        TrainingData data = context.Data;
        TrainingReport report = solution.Report(data.SkippedRows);
        TrainingLog log = context.Log;
        log.Info($"{report}.");
        if (solution.Warning is { } warning)
        {
            log.Warning(warning);
        }

        string tolerance = Percent.Of(context.Settings.Tolerance);
        if (report.RelativeGap < 0)
        {
            log.Warning(
                $"The lower bound {report.LowerBound:G6} is above the objective {report.Objective:G6}, so it is false and proves nothing. This is a fault of the library.");
        }
        else if (report.StopReason != StopReason.Converged)
        {
            log.Warning(
                $"Training stopped after {report.Iterations} passes with a gap of {Percent.Of(report.RelativeGap)}, above the ConvergenceTolerance of {tolerance}. {Cause(report, family, context)}Try raising MaximumNumberOfIterations or ConvergenceTolerance.");
        }
        else if (FloatScoring.FindFault(family.At(solution.Strengths), solution, context) is var (inFloats, column))
        {
            log.Warning(
                $"ML.NET scores in 32-bit floats, which raises this model's objective from {report.Objective:G3} to {inFloats:G3}, past the ConvergenceTolerance of {tolerance}. Feature {data.NameOf(column)} is too large beside its spread: subtract an offset from it, for example with NormalizeMeanVariance(fixZero: false).");
        }
    }

    /// <summary>Warns of an update that may leave the model worse than it was.</summary>
    public static void DescribeBatch(bool hasOneClass, FitContext context)
    {
        int rows = context.Data.Rows.Count;
        if (hasOneClass && rows >= LargeBatch)
        {
            context.Log.Warning(
                $"All {rows} new rows are of one class, so the update learns little from them. Rows that are sorted by label cannot be learnt batch by batch: shuffle them, or gather batches that have every class, or call Fit on all the rows.");
        }

        if (context.Settings.Method == NesterovMethod.Stochastic)
        {
            context.Log.Warning(
                $"An update with NesterovMethod.Stochastic follows the last rows that it drew, and can leave the model worse than it was. Check it on held-out rows, or use NesterovMethod.Certified.");
        }
    }

    /// <summary>
    /// The stochastic method takes its steps and is done; it is not meant to reach the optimum of the new rows.
    /// </summary>
    public static void DescribeUpdate(TrainingReport report, FitContext context)
    {
        TrainingLog log = context.Log;
        log.Info($"Updated the model with {context.Data.Rows.Count} rows. {report}.");
        if (report.StopReason != StopReason.Converged && context.Settings.Method != NesterovMethod.Stochastic)
        {
            log.Warning(
                $"The update stopped after {report.Iterations} passes with a gap of {Percent.Of(report.RelativeGap)}. Try raising MaximumNumberOfIterations or ConvergenceTolerance.");
        }
    }

    /// <summary>Warns of a model that is optimal and still of little use.</summary>
    public static void DescribeScores(Solution solution, NesterovTrainerOptions options, TrainingLog log)
    {
        // A solve that stopped early has its own warning, and its scores tell little.
        if (!solution.Converged)
        {
            return;
        }

        if (solution.HasCollapsed)
        {
            log.Warning(
                $"The hinge model has collapsed: it gives many rows of both classes the same score, so it cannot rank them. Set Loss to NesterovLoss.SquaredHinge, or leave Loss and the regularization unset with NesterovMethod.Certified, or set BalanceClasses.");
        }

        if (solution.OnlyPrediction is bool label)
        {
            string remedy = options.BalanceClasses
                ? "BalanceClasses is set already; try less regularization"
                : "To find more of the other class, set BalanceClasses";
            log.Warning(
                $"The model predicts {(label ? "true" : "false")} for every training row. {remedy}, or choose another threshold on Score.");
        }
    }

    private static string Cause(TrainingReport report, ObjectiveFamily family, FitContext context)
    {
        SolverSettings settings = context.Settings;
        if (settings.Method == NesterovMethod.Stochastic)
        {
            return "The stochastic method converges slowly, and its bound more slowly still; "
                + "NesterovMethod.Certified does not. ";
        }

        // An outlier holds back the restarted method's model, and not just its bound, so it is named below.
        if (settings.Method == NesterovMethod.Restarted && !family.Statistics.HasOutliers)
        {
            return "The restarted method's bound lags behind its model, which may be far nearer the optimum. "
                + "On wide or nearly separable data, or with a very rare class or very uneven weights, the model can "
                + "be far off too. NesterovMethod.Certified proves its gap. ";
        }

        if (settings.Tolerance < FloatPrecision && report.RelativeGap < 100 * FloatPrecision)
        {
            return "The tolerance is near the precision of 32-bit weights. ";
        }

        var defaults = new DefaultStrengths(family);
        bool tiny = report.L1Regularization <= TinyPenalty * defaults.L1
            && report.L2Regularization <= TinyPenalty * defaults.NaturalL2;
        const string TinyPenaltyCause = "The penalty is zero or tiny for features of this size, which makes the bound "
            + "hard to prove; raise it, or normalize the features. ";
        return ScaleFault(family.Statistics, context.Data) ?? (tiny ? TinyPenaltyCause : "");
    }

    private static string? ScaleFault(ColumnStatistics statistics, TrainingData data)
    {
        if (statistics.HasOutliers)
        {
            int outlier = Enumerable.Range(0, statistics.Width)
                .Where(statistics.HasOutlier)
                .MaxBy(j => statistics.MeanSquare[j] / statistics.UsualSquare(j));
            return FormattableString.Invariant(
                $"Feature {data.NameOf(outlier)} has values far beyond its usual size of {Math.Sqrt(statistics.UsualSquare(outlier)):G2}; if they are fill values or errors, replace them or drop their rows. ");
        }

        int smallest = -1;
        int largest = -1;
        for (int j = 0; j < statistics.Mean.Length; j++)
        {
            double variance = statistics.Variance(j);
            if (variance > 1e-15 * statistics.MeanSquare[j]
                && statistics.MeanSquare[j] > LargeOffset * LargeOffset * variance)
            {
                return FormattableString.Invariant(
                    $"Feature {data.NameOf(j)} has a large offset ({statistics.Mean[j]:G3}) beside its spread ({Math.Sqrt(variance):G2}); normalize the features with NormalizeMeanVariance(fixZero: false). ");
            }

            if (statistics.CentredSquare[j] > 0)
            {
                if (smallest < 0 || statistics.CentredSquare[j] < statistics.CentredSquare[smallest])
                {
                    smallest = j;
                }

                if (largest < 0 || statistics.CentredSquare[j] > statistics.CentredSquare[largest])
                {
                    largest = j;
                }
            }
        }

        double range = largest < 0
            ? 1
            : Math.Sqrt(statistics.CentredSquare[largest] / statistics.CentredSquare[smallest]);
        if (range <= LargeRange)
        {
            return null;
        }

        return FormattableString.Invariant(
            $"The scale of feature {data.NameOf(largest)} is {range:G2} times that of feature {data.NameOf(smallest)}; normalize the features, for example with NormalizeMinMax. ");
    }
}
