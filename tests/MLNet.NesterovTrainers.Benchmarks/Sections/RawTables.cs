using Microsoft.ML;
using Microsoft.ML.Data;
using MLNet.NesterovTrainers.TestData;

namespace MLNet.NesterovTrainers.Benchmarks.Sections;

/// <summary>FeaturizeTable and the trainers on raw tables, beside boosted trees and a generalised additive model at their defaults.</summary>
internal static class RawTables
{
    private const int MostColumns = 400;

    private static readonly MLContext Context = new(1);

    private static IEnumerable<string> Sets => Suite.BinarySets.Where(set => Suite.Load(set).Width <= MostColumns);

    /// <param name="filters">Some of "accuracy", "gam", "classes" and "speed"; or none, for all.</param>
    public static void Run(string[] filters)
    {
        Dictionary<string, Action> parts = new() { ["accuracy"] = Accuracy, ["gam"] = Gam, ["classes"] = ManyClasses, ["speed"] = Speed };
        foreach (string name in filters.Length > 0 ? filters : [.. parts.Keys])
        {
            parts[name]();
        }
    }

    private static EstimatorChain<ITransformer> Ramps(IEstimator<ITransformer> trainer) => Context.Transforms.FeaturizeTable("Features").Append(trainer);

    private static EstimatorChain<ITransformer> RampsAndSquaredHinge() =>
        Ramps(Context.BinaryClassification.Trainers.NesterovSrsg(new NesterovSrsgTrainer.Options { Loss = NesterovLoss.SquaredHinge }));

    private static void Accuracy()
    {
        BinaryClassificationCatalog.BinaryClassificationTrainers catalog = Context.BinaryClassification.Trainers;
        Learner[] learners =
        [
            new("ramps, SRSG, squared hinge", RampsAndSquaredHinge(), IsLinear: true),
            new("ramps, SRSG", Ramps(catalog.NesterovSrsg()), IsLinear: true),
            new("ramps, PSG, budget of 10", Ramps(catalog.NesterovPsg(new NesterovPsgTrainer.Options { MaximumNonZeroWeights = 10 })), IsLinear: true),
            new("LightGbm", catalog.LightGbm(), IsLinear: false),
        ];
        Array.ForEach(learners, learner => learner.Estimator.Fit(Generated.Dense(1000, 5).View()));

        Table.Start("Raw tables: AUC, and the time to featurise and fit", ["set", .. learners.Select(learner => learner.Name)]);
        List<Grade[]> sets = [];
        foreach (string set in Sets)
        {
            sets.Add(Array.ConvertAll(learners, learner => Judge(learner, set)));
            Table.Row([set, .. sets[^1].Select(grade => $"{grade.Auc:F3}, {Table.Number(grade.Milliseconds)}")]);
        }

        Table.Start($"Over those {sets.Count} tables", "model", "mean AUC", "mean accuracy", "median weights", "LightGbm's time over this");
        int trees = Array.FindIndex(learners, learner => learner.Name == "LightGbm");
        for (int k = 0; k < learners.Length; k++)
        {
            Grade mean = Mean([.. sets.Select(grades => grades[k])]);
            string weights = learners[k].IsLinear ? $"{sets.Select(grades => grades[k].Weights).Median():F0}" : "";
            double speed = sets.Select(grades => grades[trees].Milliseconds / grades[k].Milliseconds).GeometricMean();
            Table.Row(learners[k].Name, $"{mean.Auc:F4}", $"{mean.Accuracy:F4}", weights, Table.Ratio(speed));
        }
    }

    /// <summary>A part of its own, because it takes far longer than all the others.</summary>
    private static void Gam()
    {
        var learner = new Learner("Gam", Context.BinaryClassification.Trainers.Gam(), IsLinear: false);
        Grade[] grades = [.. Sets.Select(set => Judge(learner, set))];
        Table.Start($"Gam on {grades.Length} tables", "mean AUC", "mean accuracy", "time, geometric mean");
        Table.Row($"{Mean(grades).Auc:F4}", $"{Mean(grades).Accuracy:F4}", grades.Select(grade => grade.Milliseconds).GeometricMean());
    }

    private static Grade Judge(Learner learner, string set) => Mean([.. Suite.Splits(set, normalised: false).Select(split => Judge(learner, split))]);

    private static Grade Judge(Learner learner, Split split)
    {
        IDataView train = split.Train.View();
        (double milliseconds, ITransformer model) = Clock.Time(() => learner.Estimator.Fit(train));
        BinaryClassificationMetrics metrics = Context.BinaryClassification.EvaluateNonCalibrated(model.Transform(split.Test.View()));
        return new Grade(metrics.AreaUnderRocCurve, metrics.Accuracy, learner.IsLinear ? model.GetNonZeroWeights(train.Schema).Count : 0, milliseconds);
    }

    private static Grade Mean(Grade[] grades) =>
        new(grades.Average(each => each.Auc), grades.Average(each => each.Accuracy), grades.Average(each => each.Weights), grades.Average(each => each.Milliseconds));

    private static void ManyClasses()
    {
        MulticlassClassificationCatalog.MulticlassClassificationTrainers catalog = Context.MulticlassClassification.Trainers;
        Table.Start("Many classes: accuracy, %", "set", "SRSG", "ramps, SRSG", "ramps, PSG", "LightGbm");
        IEstimator<ITransformer>[] learners = [catalog.NesterovSrsg(), Ramps(catalog.NesterovSrsg()), Ramps(catalog.NesterovPsg()), catalog.LightGbm()];
        foreach (string set in ClassData.NumericSets)
        {
            ClassSplit[] splits = [.. ClassData.Splits(set)];
            Table.Row([set, .. learners.Select(learner => $"{100 * splits.Average(split => split.Accuracy(learner.Fit(split.Train))):F1}")]);
        }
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
            using PredictionEngine<Input, Output> engine = Context.Model.CreatePredictionEngine<Input, Output>(model, inputSchemaDefinition: schema);
            double Predict() => data.Rows.Take(Predictions).Sum(row => engine.Predict(new Input { Features = row.Features }).Score);

            Predict();
            Table.Row($"{rows:N0}", milliseconds, 1000 * Clock.Time(Predict).Milliseconds / Predictions);
        }
    }

    private sealed record Learner(string Name, IEstimator<ITransformer> Estimator, bool IsLinear);

    private sealed record Grade(double Auc, double Accuracy, double Weights, double Milliseconds);

    private sealed class Input
    {
        public VBuffer<float> Features { get; set; }
    }

    private sealed class Output
    {
        public float Score { get; set; }
    }
}
