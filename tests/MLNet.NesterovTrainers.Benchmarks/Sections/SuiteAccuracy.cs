using Microsoft.ML;
using Microsoft.ML.Trainers;
using MLNet.NesterovTrainers.TestData;
using Calibrated = Microsoft.ML.Calibrators.CalibratedModelParametersBase<
    Microsoft.ML.Trainers.LinearBinaryModelParameters, Microsoft.ML.Calibrators.PlattCalibrator>;

namespace MLNet.NesterovTrainers.Benchmarks.Sections;

/// <summary>
/// How default models do on the new rows of the suite's binary sets, beside ML.NET's logistic regression.
/// </summary>
internal static class SuiteAccuracy
{
    private const double ConstantSpan = 0.05;
    private const double FarBehind = 0.03;

    public static void Run()
    {
        foreach (bool normalised in new[] { true, false })
        {
            Table.Start(
                $"{Suite.BinarySets.Count} binary sets, {(normalised ? "normalised" : "raw columns")}",
                "trainer", "AUC", "accuracy", "constant", "far behind", "squared hinge", "not converged",
                "weights over Lbfgs", "speed over Lbfgs");
            Judgement[] stock = Judge(normalised, view => Logistic(view).SubModel);
            Show("LbfgsLogisticRegression", stock, stock);
            (string Name, Action<NesterovTrainerOptions> Configure)[] variants = normalised
                ?
                [
                    ("", _ => { }),
                    (", BestScore", options => options.RegularizationSearch = RegularizationSearch.BestScore),
                    (", Hinge", options => options.Loss = NesterovLoss.Hinge),
                    (", Stochastic", options => options.Method = NesterovMethod.Stochastic),
                    (", Restarted", options => options.Method = NesterovMethod.Restarted),
                ]
                : [("", _ => { }), (", StandardizeFeatures", options => options.StandardizeFeatures = true)];
            var runs = variants.SelectMany(variant =>
                Trainers.Both(variant.Configure).Select(options => (variant.Name, options)));
            foreach ((string name, NesterovTrainerOptions options) in runs)
            {
                Show(Table.NameOf(options) + name, Judge(normalised, view => Trainers.Fit(view, options)), stock);
            }
        }

        Probabilities();
    }

    /// <summary>The three methods. Stochastic keeps to the hinge, so the others are run with it too.</summary>
    public static void CompareMethods()
    {
        (NesterovMethod Method, NesterovLoss? Loss)[] variants =
        [
            (NesterovMethod.Stochastic, null),
            (NesterovMethod.Restarted, null),
            (NesterovMethod.Restarted, NesterovLoss.Hinge),
            (NesterovMethod.Certified, null),
            (NesterovMethod.Certified, NesterovLoss.Hinge),
        ];
        Table.Start(
            $"{Suite.BinarySets.Count} binary sets, normalised, by method",
            "trainer", "method", "AUC", "not converged", "mean weights", "median weights",
            "median share of Stochastic's");
        foreach (NesterovTrainerOptions options in Trainers.Both())
        {
            Judgement[]? stochastic = null;
            foreach ((NesterovMethod method, NesterovLoss? loss) in variants)
            {
                (options.Method, options.Loss) = (method, loss);
                Judgement[] sets = Judge(normalised: true, view => Trainers.Fit(view, options));
                stochastic ??= sets;
                Table.Row(
                    Table.NameOf(options),
                    loss is null ? $"{method}" : $"{method}, {loss}",
                    $"{sets.Average(set => set.Auc):F4}",
                    sets.Count(set => set.Reports.Any(report => report?.StopReason == StopReason.MaximumIterations)),
                    sets.Average(set => set.Weights),
                    sets.Select(set => set.Weights).Median(),
                    sets.Zip(stochastic, (ours, paper) => ours.Weights / Math.Max(1, paper.Weights)).Median());
            }
        }
    }

    private static Calibrated Logistic(IDataView view) =>
        new MLContext(1).BinaryClassification.Trainers.LbfgsLogisticRegression().Fit(view).Model;

    private static void Probabilities()
    {
        Dataset Noise(int rows, int seed) =>
            Generated.Dense(rows, 300, seed).Map((row, i) => row with { Label = i % 2 == 0 });

        Table.Start("Log-loss in bits", "trainer", "suite, normalised", "200 rows of 300 noise features");
        void Row(string name, Func<IDataView, Calibrated> fit)
        {
            double onSuite = Suite.BinarySets.Average(set =>
                Suite.Splits(set, normalised: true).Average(split => split.Test.LogLoss(fit(split.Train.View()))));
            double onNoise = Noise(1000, 2).LogLoss(fit(Noise(200, 1).View()));
            Table.Row(name, $"{onSuite:F4}", $"{onNoise:F4}");
        }

        Row("LbfgsLogisticRegression", Logistic);
        Array.ForEach(Trainers.Both(), options =>
            Row(Table.NameOf(options), view => Trainers.FitWithProbabilities(view, options)));
    }

    private static Judgement[] Judge(bool normalised, Func<IDataView, LinearBinaryModelParameters> fit) =>
        [.. Suite.BinarySets.Select(set => JudgeSet(set, normalised, fit))];

    private static Judgement JudgeSet(string set, bool normalised, Func<IDataView, LinearBinaryModelParameters> fit)
    {
        var folds = Suite.Splits(set, normalised).Select(split =>
        {
            IDataView view = split.Train.Cached(new MLContext(1));
            (double milliseconds, LinearBinaryModelParameters model) = Clock.Time(() => fit(view));
            if (milliseconds < 100)
            {
                milliseconds = Math.Min(milliseconds, Clock.Time(() => fit(view)).Milliseconds);
            }

            return (split.Test, Model: model, Milliseconds: milliseconds);
        }).ToArray();
        return new Judgement(
            folds.Average(fold => fold.Test.Auc(fold.Model)),
            folds.Average(fold => fold.Test.Accuracy(fold.Model)),
            folds.Select(fold => fold.Test.Scores(fold.Model))
                .Any(scores => scores.Max() - scores.Min() < ConstantSpan),
            folds.Average(fold => fold.Model.Weights.Count(weight => weight != 0)),
            folds.Average(fold => fold.Milliseconds),
            [.. folds.Select(fold => fold.Model.GetTrainingReport())]);
    }

    private static void Show(string name, Judgement[] sets, Judgement[] stock) => Table.Row(
        name,
        $"{sets.Average(set => set.Auc):F4}",
        $"{sets.Average(set => set.Accuracy):F4}",
        sets.Count(set => set.IsConstant),
        sets.Zip(stock).Count(pair => pair.First.Auc < pair.Second.Auc - FarBehind),
        sets.Count(set => set.Reports.Any(report => report?.Loss == NesterovLoss.SquaredHinge)),
        sets.Count(set => set.Reports.Any(report => report?.StopReason == StopReason.MaximumIterations)),
        sets.Zip(stock, (ours, theirs) => ours.Weights / Math.Max(1, theirs.Weights)).Median(),
        Table.Ratio(sets.Zip(stock, (ours, theirs) => theirs.Milliseconds / ours.Milliseconds).GeometricMean()));

    private sealed record Judgement(
        double Auc, double Accuracy, bool IsConstant, double Weights, double Milliseconds, TrainingReport?[] Reports);
}
