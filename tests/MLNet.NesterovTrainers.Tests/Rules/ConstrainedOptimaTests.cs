namespace MLNet.NesterovTrainers.Tests.Rules;

/// <summary>Fits of heart_scale with rules, against the optima that constrained_optima.py finds with an independent solver.</summary>
public class ConstrainedOptimaTests
{
    private const float Inf = float.PositiveInfinity;

    private static readonly Dictionary<string, (int Number, float Minimum, float Maximum, float Factor)[]> Rules = new()
    {
        ["non-negative"] = [.. Enumerable.Range(1, 13).Select(number => (number, 0f, Inf, 1f))],
        ["boxes"] = [(2, -0.125f, 0.125f, 1), (3, -1, 0.25f, 1), (8, 0, Inf, 1), (12, -Inf, 0.5f, 1), (13, -Inf, 0, 1), (10, -1e6f, 1e6f, 1)],
        ["factors"] = [(1, -Inf, Inf, 0), (6, -Inf, Inf, 0), (3, -Inf, Inf, 5), (12, -Inf, Inf, Inf), (9, -Inf, Inf, 0.25f)],
        ["mixed"] = [(1, 0, Inf, 0), (5, -0.25f, 0.25f, 0), (12, 0, 0.5f, 3), (13, -Inf, Inf, Inf), (8, -0.125f, 0, 1)],
    };

    [RealDataTheory]
    [InlineData("non-negative", 0.015625f, 0f, true, 0.415496656, 0.481348924)]
    [InlineData("non-negative", 0f, 0.03125f, true, 0.390284611, 0.454409736)]
    [InlineData("non-negative", 0.0078125f, 0.0078125f, false, 0.403808854, 0.482608719)]
    [InlineData("boxes", 0.015625f, 0f, true, 0.509564111, 0.536309559)]
    [InlineData("boxes", 0f, 0.03125f, true, 0.486827498, 0.511768297)]
    [InlineData("boxes", 0.0078125f, 0.0078125f, false, 0.514992698, 0.550579797)]
    [InlineData("factors", 0.015625f, 0f, true, 0.477100842, 0.541924311)]
    [InlineData("factors", 0f, 0.03125f, true, 0.442123402, 0.505143084)]
    [InlineData("factors", 0.0078125f, 0.0078125f, false, 0.454445346, 0.525643449)]
    [InlineData("mixed", 0.015625f, 0f, true, 0.492579775, 0.523304518)]
    [InlineData("mixed", 0f, 0.03125f, true, 0.456062116, 0.488803622)]
    [InlineData("mixed", 0.0078125f, 0.0078125f, false, 0.470603843, 0.516406103)]
    public void TheReportBracketsTheOptimum(string rules, float l1, float l2, bool bias, double hinge, double squaredHinge)
    {
        IDataView view = new MLContext(1).Data.LoadFromLibSvmFile(SharedData.PathOf("heart_scale"));
        foreach ((NesterovLoss loss, double optimum) in new[] { (NesterovLoss.Hinge, hinge), (NesterovLoss.SquaredHinge, squaredHinge) })
        {
            TrainingReport Fit(NesterovMethod method, double tolerance) => Trainers.Fit(view, l1, l2, options =>
            {
                options.FeatureRules = [.. Rules[rules].Select(rule => new FeatureRule($"{rule.Number}") { Minimum = rule.Minimum, Maximum = rule.Maximum, PenaltyFactor = rule.Factor })];
                options.Loss = loss;
                options.FitBias = bias;
                options.Method = method;
                options.ConvergenceTolerance = tolerance;
            }).Report();

            Assert.All([0.01, 1e-5], tolerance =>
            {
                TrainingReport report = Fit(NesterovMethod.Certified, tolerance);
                Assert.Equal(StopReason.Converged, report.StopReason);
                Assert.InRange(report.Objective, optimum - 1e-7, (optimum / (1 - tolerance)) + 1e-7);
                Assert.InRange(report.LowerBound, 0, optimum + 1e-7);
            });

            TrainingReport stochastic = Fit(NesterovMethod.Stochastic, 0.01);
            Assert.InRange(stochastic.Objective, optimum - 1e-7, 1.1 * optimum);
            Assert.InRange(stochastic.LowerBound, 0, optimum + 1e-7);
        }
    }
}
