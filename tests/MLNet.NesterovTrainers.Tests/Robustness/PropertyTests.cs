using CsCheck;
using Check = MLNet.NesterovTrainers.Tests.Support.Check;

namespace MLNet.NesterovTrainers.Tests.Robustness;

/// <summary>
/// Properties of any small problem. The cases come from a fixed seed, so every run sees the same ones.
/// </summary>
public class PropertyTests
{
    private const int Cases = 300;

    private static readonly Gen<float> Values = Gen.Frequency(
        (3, Gen.Const(0f)),
        (3, Gen.Int[-2, 2].Select(value => (float)value)),
        (4, Gen.Int[-3000, 3000].Select(value => value / 1000f)));

    private static readonly Gen<SmallProblem> Problems =
        from width in Gen.Int[1, 12]
        from rows in Gen.Select(
            Gen.Bool,
            Values.Array[width],
            Gen.OneOfConst(1f, 1f, 0.25f, 3f),
            (label, x, weight) => new LabelledRow(label, new VBuffer<float>(width, x), weight)).Array[1, 40]
        from l1 in Gen.OneOfConst(0f, 0.003f, 0.05f, 1f)
        from l2 in l1 > 0 ? Gen.OneOfConst(0f, 0f, 0.1f) : Gen.OneOfConst(0.003f, 0.1f, 5f)
        from bias in Gen.Bool
        select new SmallProblem(new Dataset(rows), l1, l2, bias);

    [Fact]
    public void TheBoundIsBelowEveryModelAndTheReportIsTrue() => ForAll(problem =>
    {
        LinearBinaryModelParameters best = problem.Fit(options => options.ConvergenceTolerance = 1e-5);
        var random = new Random(1);
        float Nudge(float value, double size) => (float)(value + (size * (random.NextDouble() - 0.5)));
        double least = Enumerable.Range(0, 40).Select(k => k == 0 ? 0 : Math.Pow(10, 1 - (k % 5))).Min(size =>
            problem.Data.Objective(
                [.. best.Weights.Select(weight => Nudge(weight, size))],
                problem.Bias ? Nudge(best.Bias, size) : 0,
                problem.L1,
                problem.L2));

        LinearBinaryModelParameters[] models =
        [
            best,
            problem.Fit(options => options.MaximumNumberOfIterations = 2),
            problem.Fit(
                options => (options.Method, options.MaximumNumberOfIterations) = (NesterovMethod.Stochastic, 20)),
            problem.Fit(Restarted(passes: 1 + (problem.Number % 120))),
        ];
        Assert.All(models, model => Assert.InRange(Check.TrueReport(problem.Data, model).LowerBound, 0, least + 1e-11));
    });

    [Fact]
    public void FlippingTheLabelsMirrorsTheOptimum() => ForAll(problem =>
    {
        LinearBinaryModelParameters flipped =
            (problem with { Data = problem.Data.Map((row, _) => row with { Label = !row.Label }) }).Fit();
        TrainingReport report = Check.Converged(problem.Data, problem.Fit());
        Check.SameOptimum(report, flipped.Report());
        Check.Close(
            report.Objective,
            problem.Data.Objective(
                [.. flipped.Weights.Select(weight => -weight)], -flipped.Bias, problem.L1, problem.L2),
            0.0102);
    });

    [Fact]
    public void OrderLayoutAndSpillingDoNotChangeTheOptimum() => ForAll(problem =>
    {
        LinearBinaryModelParameters model = problem.Fit();
        Check.Identical(model, problem.Fit(options => options.MemoryBudgetInBytes = 1));
        Dataset[] others =
        [
            new(problem.Data.Rows.Reverse()),
            problem.Data.Map((row, _) => row with { Features = Dataset.Sparse(row.Features.GetValues()) }),
        ];
        Assert.All(others, other =>
            Check.SameOptimum(model.Report(), Check.Converged(problem.Data, (problem with { Data = other }).Fit())));
    });

    [Fact]
    public void WithRandomRulesTheLimitsHoldAndTheBoundIsBelowEveryModelWithinThem() => ForAll(problem =>
    {
        var random = new Random(problem.Number);
        float Pick(params float[] choices) => choices[random.Next(choices.Length)];

        const float Inf = float.PositiveInfinity;
        FeatureRule[] rules =
        [
            .. Enumerable.Range(0, problem.Data.Width).Select(j => new FeatureRule($"{j}")
            {
                Minimum = Pick(-Inf, -Inf, -0.3f, 0),
                Maximum = Pick(Inf, Inf, 0.1f, 0),
                PenaltyFactor = Pick(1, 1, 1, 0, 4, Inf),
            }),
        ];
        NesterovLoss loss = problem.Number % 2 == 0 ? NesterovLoss.Hinge : NesterovLoss.SquaredHinge;
        float Clamp(float weight, FeatureRule rule) =>
            rule.PenaltyFactor == Inf ? 0 : Math.Clamp(weight, rule.Minimum, rule.Maximum);
        float[] Within(IEnumerable<float> weights) => [.. weights.Zip(rules, Clamp)];

        double PenaltyOf(float weight, FeatureRule rule, double ridge)
        {
            double plain = (problem.L1 * Math.Abs((double)weight)) + (problem.L2 / 2.0 * weight * weight);
            double slightRidge = rule.PenaltyFactor == 0 ? ridge / 2 * weight * weight : 0;
            return weight == 0 ? 0 : (rule.PenaltyFactor * plain) + slightRidge;
        }

        // The largest that the slight ridge of an unpenalised feature can be, as no value is beyond 3.
        double Objective(float[] weights, float bias, double ridge) =>
            problem.Data.Objective(weights, bias, 0, 0, loss)
            + weights.Zip(rules, (weight, rule) => PenaltyOf(weight, rule, ridge)).Sum();

        LinearBinaryModelParameters Fit(double tolerance, int passes) => problem.Fit(options =>
            (options.FeatureRules, options.Loss, options.ConvergenceTolerance, options.MaximumNumberOfIterations) =
                (rules, loss, tolerance, passes));

        LinearBinaryModelParameters restarted =
            problem.Fit(Restarted(passes: 100) + (options => (options.FeatureRules, options.Loss) = (rules, loss)));
        LinearBinaryModelParameters[] models = [Fit(1e-4, 20_000), Fit(0.01, 20_000), Fit(0.01, 2), restarted];
        float Nudge(float value, double size) => (float)(value + (size * (random.NextDouble() - 0.5)));
        double least = Enumerable.Range(0, 60).Select(k => k == 0 ? 0 : Math.Pow(10, 1 - (k % 5))).Min(size =>
            Objective(
                Within(models[0].Weights.Select(weight => Nudge(weight, size))),
                problem.Bias ? Nudge(models[0].Bias, size) : 0,
                ridge: 9e-6));
        Assert.True(models[1].Report().StopReason == StopReason.Converged, models[1].Report().ToString());
        Assert.All(models, model =>
        {
            Assert.Equal(Within(model.Weights), model.Weights);
            Assert.InRange(
                model.Report().Objective,
                Objective([.. model.Weights], model.Bias, ridge: 0) - 1e-9,
                Objective([.. model.Weights], model.Bias, ridge: 9e-6) + 1e-9);
            Assert.InRange(model.Report().LowerBound, 0, least + 1e-11);
        });
    });

    private static Action<NesterovTrainerOptions> Restarted(int passes) =>
        options => (options.Method, options.MaximumNumberOfIterations) = (NesterovMethod.Restarted, passes);

    private static void ForAll(Action<SmallProblem> property)
    {
        var random = new PCG(1, 2026);
        var problems = Enumerable.Range(0, Cases)
            .Select(number => Problems.Generate(random, null, out _) with { Number = number });
        Assert.All(problems, property);
    }

    private sealed record SmallProblem(Dataset Data, float L1, float L2, bool Bias, int Number = 0)
    {
        public LinearBinaryModelParameters Fit(Action<NesterovTrainerOptions>? configure = null) =>
            Trainers.Fit(Data.View(), L1, L2, options =>
            {
                options.FitBias = Bias;
                options.ExampleWeightColumnName = "Weight";
                options.MaximumNumberOfIterations = 20_000;
                configure?.Invoke(options);
            });
    }
}
