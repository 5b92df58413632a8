using Microsoft.ML;
using Microsoft.ML.Data;
using MLNet.NesterovTrainers.TestData;

namespace MLNet.NesterovTrainers.Benchmarks.Sections;

/// <summary>
/// FeaturizeTable and the trainers on raw tables, beside boosted trees and a generalised additive model.
/// </summary>
internal static class RawTables
{
    // The same for every set. The evidence ends most searches well before it.
    private const int MostPairs = 500;

    private static readonly MLContext Context = new(1);

    /// <param name="filters">Some of the parts' names; or none, for all.</param>
    public static void Run(string[] filters)
    {
        Dictionary<string, Action> parts = new()
        {
            ["accuracy"] = () => Compare("The suite's tables", [.. TableSets.OfSuite]),
            ["large"] = () => Compare("Large tables", [.. TableSets.Large]),
            ["classes"] = ManyClasses,
            ["speed"] = Speed,
            ["gam"] = Gam,
            ["xgboost"] = XGBoostTables.Run,
        };
        foreach (string name in filters.Length > 0 ? filters : [.. parts.Keys])
        {
            parts[name]();
        }
    }

    private static EstimatorChain<ITransformer> Ramps(IEstimator<ITransformer> trainer) =>
        Context.Transforms.FeaturizeTable("Features").Append(trainer);

    private static EstimatorChain<ITransformer> Pairs(IEstimator<ITransformer> trainer) => Context.Transforms
        .FeaturizeTable("Features", new FeaturizeTableOptions { MaximumNumberOfPairs = MostPairs }, "Features")
        .Append(trainer);

    private static NesterovSrsgTrainer SquaredHinge() => Context.BinaryClassification.Trainers.NesterovSrsg(
        new NesterovSrsgTrainer.Options { Loss = NesterovLoss.SquaredHinge });

    private static EstimatorChain<ITransformer> RampsAndSquaredHinge() => Ramps(SquaredHinge());

    private static void Compare(string title, TableSet[] sets)
    {
        if (sets.Length == 0)
        {
            Console.WriteLine($"{title} were not run, for lack of their data.");
            return;
        }

        var catalog = Context.BinaryClassification.Trainers;
        NesterovPsgTrainer budget = catalog.NesterovPsg(new NesterovPsgTrainer.Options { MaximumNonZeroWeights = 10 });
        Learner[] learners =
        [
            new("ramps, SRSG, squared hinge", RampsAndSquaredHinge(), IsLinear: true),
            new("pairs, SRSG, squared hinge", Pairs(SquaredHinge()), IsLinear: true),
            new("ramps, SRSG", Ramps(catalog.NesterovSrsg()), IsLinear: true),
            new("pairs, SRSG", Pairs(catalog.NesterovSrsg()), IsLinear: true),
            new("ramps, PSG, budget of 10", Ramps(budget), IsLinear: true),
            new("LightGbm", catalog.LightGbm(), IsLinear: false),
        ];

        Table.Start(
            $"{title}: AUC, weights, and the time to featurise and fit",
            ["set", .. learners.Select(each => each.Name)]);
        List<Grade[]> grades = [];
        foreach (TableSet set in sets)
        {
            // The times are of the first fold, and replace those of single fits.
            IDataView train = set.Splits[0].Train.View();
            double[] times = Clock.Compare(
                Array.ConvertAll(learners, learner => new Func<int, object>(_ => learner.Estimator.Fit(train))));
            grades.Add([.. learners.Zip(times, (learner, time) => Judge(learner, set) with { Milliseconds = time })]);
            Table.Row([set.Name, .. grades[^1].Select(Describe)]);
        }

        Summarise(learners, grades);
    }

    private static string Describe(Grade grade)
    {
        string weights = grade.Weights is double count ? $"{count:F0} weights, " : "";
        return $"AUC {grade.Auc:F3}, {weights}{Table.Number(grade.Milliseconds)} ms";
    }

    /// <param name="learners">The learners, with LightGbm last.</param>
    /// <param name="sets">For each set, the grade of each learner.</param>
    private static void Summarise(Learner[] learners, List<Grade[]> sets)
    {
        Table.Start(
            $"Over those {sets.Count} tables",
            "model", "mean AUC", "mean accuracy", "median weights", "speed beside LightGbm", "the same, at worst");
        for (int k = 0; k < learners.Length; k++)
        {
            Grade mean = Mean([.. sets.Select(grades => grades[k])]);
            double?[] weights = [.. sets.Select(grades => grades[k].Weights).Order()];
            double? median = (weights[(weights.Length - 1) / 2] + weights[weights.Length / 2]) / 2;
            double[] ratios = [.. sets.Select(grades => grades[^1].Milliseconds / grades[k].Milliseconds)];
            Table.Row(
                learners[k].Name,
                $"{mean.Auc:F4}",
                $"{mean.Accuracy:F4}",
                $"{median:F0}",
                Table.Ratio(ratios.GeometricMean()),
                Table.Ratio(ratios.Min()));
        }
    }

    /// <summary>A part of its own, because it takes far longer than the others.</summary>
    private static void Gam()
    {
        var learner = new Learner("Gam", Context.BinaryClassification.Trainers.Gam(), IsLinear: false);
        Grade[] grades = [.. TableSets.OfSuite.Select(set => Judge(learner, set))];
        Table.Start($"Gam on {grades.Length} tables", "mean AUC", "mean accuracy", "time, geometric mean");
        double milliseconds = grades.Select(grade => grade.Milliseconds).GeometricMean();
        Table.Row($"{Mean(grades).Auc:F4}", $"{Mean(grades).Accuracy:F4}", milliseconds);
    }

    private static Grade Judge(Learner learner, TableSet set) =>
        Mean([.. set.Splits.Select(split => Judge(learner, split))]);

    private static Grade Judge(Learner learner, Split split)
    {
        IDataView train = split.Train.View();
        (double milliseconds, ITransformer model) = Clock.Time(() => learner.Estimator.Fit(train));
        var metrics = Context.BinaryClassification.EvaluateNonCalibrated(model.Transform(split.Test.View()));
        int? weights = learner.IsLinear ? model.GetNonZeroWeights(train.Schema).Count : null;
        return new Grade(metrics.AreaUnderRocCurve, metrics.Accuracy, weights, milliseconds);
    }

    private static Grade Mean(Grade[] grades) => new(
        grades.Average(each => each.Auc),
        grades.Average(each => each.Accuracy),
        grades.Average(each => each.Weights),
        grades.Average(each => each.Milliseconds));

    private static void ManyClasses()
    {
        var catalog = Context.MulticlassClassification.Trainers;
        var squaredHinge = new NesterovSrsgTrainer.Options { Loss = NesterovLoss.SquaredHinge };
        Dictionary<string, IEstimator<ITransformer>> learners = new()
        {
            ["SRSG"] = catalog.NesterovSrsg(),
            ["ramps, SRSG"] = Ramps(catalog.NesterovSrsg()),
            ["pairs, SRSG"] = Pairs(catalog.NesterovSrsg()),
            ["ramps, SRSG, squared hinge"] = Ramps(catalog.NesterovSrsg(squaredHinge)),
            ["pairs, SRSG, squared hinge"] = Pairs(catalog.NesterovSrsg(squaredHinge)),
            ["ramps, PSG"] = Ramps(catalog.NesterovPsg()),
            ["pairs, PSG"] = Pairs(catalog.NesterovPsg()),
            ["LightGbm"] = catalog.LightGbm(),
        };
        Table.Start("Many classes: accuracy in %, and the time to featurise and fit", ["set", .. learners.Keys]);
        foreach (string set in ClassData.NumericSets)
        {
            ClassSplit[] splits = [.. ClassData.Splits(set)];
            Table.Row([set, .. learners.Values.Select(learner => Describe(learner, splits))]);
        }
    }

    private static string Describe(IEstimator<ITransformer> learner, ClassSplit[] splits)
    {
        var fits = Array.ConvertAll(splits, split => Clock.Time(() => learner.Fit(split.Train)));
        double accuracy = splits.Zip(fits, (split, fit) => split.Accuracy(fit.Result)).Average();
        return $"{100 * accuracy:F1}%, {Table.Number(fits.Average(fit => fit.Milliseconds))} ms";
    }

    private static void Speed()
    {
        const int Columns = 30;
        const int Predictions = 100_000;
        Table.Start($"{Columns} generated columns", "rows", "featurise and fit", "one prediction, µs");
        Dataset data = Generated.Dense(1_000_000, Columns);
        RampsAndSquaredHinge().Fit(new Dataset(data.Rows.Take(10_000)).View());
        foreach (int rows in new[] { 100_000, 1_000_000 })
        {
            IDataView view = new Dataset(data.Rows.Take(rows)).View();
            (double milliseconds, ITransformer model) = Clock.Time(() => RampsAndSquaredHinge().Fit(view));
            var schema = SchemaDefinition.Create(typeof(Input));
            schema[nameof(Input.Features)].ColumnType = view.Schema["Features"].Type;
            using PredictionEngine<Input, Output> engine =
                Context.Model.CreatePredictionEngine<Input, Output>(model, inputSchemaDefinition: schema);
            double Predict() =>
                data.Rows.Take(Predictions).Sum(row => engine.Predict(new Input { Features = row.Features }).Score);

            Predict();
            Table.Row($"{rows:N0}", milliseconds, 1000 * Clock.Time(Predict).Milliseconds / Predictions);
        }
    }

    private sealed record Learner(string Name, IEstimator<ITransformer> Estimator, bool IsLinear);

    private sealed record Grade(double Auc, double Accuracy, double? Weights, double Milliseconds);

    private sealed class Input
    {
        public VBuffer<float> Features { get; set; }
    }

    private sealed class Output
    {
        public float Score { get; set; }
    }
}
