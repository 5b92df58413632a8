namespace MLNet.NesterovTrainers.Tests.Support;

/// <summary>Assertions about models.</summary>
internal static class Check
{
    public static void Close(double expected, double actual, double relative) =>
        Assert.InRange(actual, expected - (relative * Math.Abs(expected)) - 1e-12, expected + (relative * Math.Abs(expected)) + 1e-12);

    public static void Identical(LinearModelParameters expected, LinearModelParameters actual) =>
        Assert.Equal(expected.Weights.Append(expected.Bias).Select(BitConverter.SingleToInt32Bits), actual.Weights.Append(actual.Bias).Select(BitConverter.SingleToInt32Bits));

    /// <summary>The model is finite, and its report describes it.</summary>
    public static TrainingReport TrueReport(Dataset data, LinearBinaryModelParameters model)
    {
        TrainingReport report = model.Report();
        Assert.True(model.Weights.Append(model.Bias).All(float.IsFinite));
        Close(data.Objective(model, report.L1Regularization, report.L2Regularization, report.Loss), report.Objective, 1e-8);
        Assert.InRange(report.LowerBound, 0, report.Objective);
        Assert.Equal(report.Objective == 0 ? 0 : (report.Objective - report.LowerBound) / report.Objective, report.RelativeGap, 1e-12);
        Assert.Equal(model.Weights.Count(weight => weight != 0), report.NonZeroWeights);
        return report;
    }

    public static TrainingReport Converged(Dataset data, LinearBinaryModelParameters model, double tolerance = 0.01)
    {
        TrainingReport report = TrueReport(data, model);
        Assert.True(report.StopReason == StopReason.Converged && report.RelativeGap <= tolerance, report.ToString());
        return report;
    }

    /// <summary>Each report's bracket of the optimum overlaps the other's.</summary>
    public static void SameOptimum(TrainingReport first, TrainingReport second) => Assert.True(
        Math.Max(first.LowerBound, second.LowerBound) <= (Math.Min(first.Objective, second.Objective) * (1 + 1e-9)) + 1e-12, $"{first} against {second}");

    /// <summary>The bound is no higher than the objective of a model that was found without the library.</summary>
    public static void BelowWitness(TrainingReport report, double witness) =>
        Assert.True(report.LowerBound <= (witness * (1 + 1e-9)) + 1e-14, $"The bound {report.LowerBound} is above the witness {witness}: {report}");
}
