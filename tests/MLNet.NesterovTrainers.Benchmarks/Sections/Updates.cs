using Microsoft.ML;
using Microsoft.ML.Trainers;
using MLNet.NesterovTrainers.TestData;

namespace MLNet.NesterovTrainers.Benchmarks.Sections;

/// <summary>Models that learn batch by batch, beside one fit of all the rows.</summary>
internal static class Updates
{
    private const int LeastRows = 1200;
    private const int SmallBatch = 20;
    private const int SmallBatches = 100;

    public static void Run()
    {
        Split[][] sets =
        [
            .. Suite.BinarySets.Select(set => Suite.Splits(set, normalised: true))
                .Where(splits => splits[0].Train.Rows.Count >= LeastRows)
                .Select(splits => splits.Select(split => split with { Train = split.Train.Shuffled(1) }).ToArray()),
        ];
        AveragedPerceptronTrainer perceptron = new MLContext(1).BinaryClassification.Trainers.AveragedPerceptron();
        Learner[] learners =
        [
            .. Trainers.Both()
                .Concat(Trainers.Both(options => options.Method = NesterovMethod.Stochastic))
                .Select(options => new Learner(
                    Table.NameOf(options) + (options.Method == NesterovMethod.Stochastic ? ", Stochastic" : ""),
                    rows => Trainers.Fit(rows.View(), options),
                    (rows, model, count) => Trainers.Update(rows.View(), options, model, count))),
            new(
                "AveragedPerceptron",
                rows => perceptron.Fit(rows.View()).Model,
                (rows, model, _) => perceptron.Fit(rows.View(), model).Model),
        ];
        Table.Start(
            $"Updates on {sets.Length} sets",
            "trainer", "ten batches: AUC", "one fit: AUC", "ten batches: accuracy", "one fit: accuracy",
            "weights over one fit", "worst set, one update of 20", "worst set, a hundred");
        foreach (Learner learner in learners)
        {
            double[][] results = Array.ConvertAll(sets, splits => splits
                .Select(split => Judge(learner, split))
                .Aggregate((sum, next) => [.. sum.Zip(next, (a, b) => a + b)])
                .Select(sum => sum / splits.Length)
                .ToArray());
            Table.Row(
            [
                learner.Name,
                .. Enumerable.Range(0, 4).Select(k => $"{results.Average(set => set[k]):F4}"),
                results.Select(set => set[4]).Median(),
                .. Enumerable.Range(5, 2).Select(k => $"{100 * results.Min(set => set[k]):F2}"),
            ]);
        }

        Safety();
        Cost();
        Drift();
    }

    private static double[] Judge(Learner learner, Split split)
    {
        static double Size(LinearModelParameters model) => Math.Max(1, model.Weights.Count(weight => weight != 0));

        (Dataset train, Dataset test) = split;
        Dataset[] tenths = train.Batches((train.Rows.Count + 9) / 10);
        LinearBinaryModelParameters whole = learner.Fit(train);
        LinearBinaryModelParameters ten = learner.Continue(learner.Fit(tenths[0]), tenths[0].Rows.Count, tenths[1..]);

        // The small batches are rows that the model has not seen. Where those run out, they come again.
        int first = Math.Max(train.Rows.Count - (SmallBatch * SmallBatches), train.Rows.Count / 2);
        LinearBinaryModelParameters start = learner.Fit(new Dataset(train.Rows.Take(first)));
        Dataset[] rest = new Dataset(train.Rows.Skip(first)).Batches(SmallBatch);
        double Change(int count)
        {
            IEnumerable<Dataset> batches = Enumerable.Range(0, count).Select(k => rest[k % rest.Length]);
            return test.Accuracy(learner.Continue(start, first, batches)) - test.Accuracy(start);
        }

        return
        [
            test.Auc(ten),
            test.Auc(whole),
            test.Accuracy(ten),
            test.Accuracy(whole),
            Size(ten) / Size(whole),
            Change(1),
            Change(SmallBatches),
        ];
    }

    private static void Safety()
    {
        int[] sizes = [1, 2, 5, 20, 250];
        string[] names =
            [.. sizes.Select(size => $"batches of {size}"), "20 of one class", "ten batches, from one fit"];
        Table.Start(
            "The change of AUC on the tables of over 4,000 rows",
            "trainer", "columns", "stream", "mean", "worst set");
        foreach (ColumnScaling scaling in Enum.GetValues<ColumnScaling>())
        {
            foreach (NesterovTrainerOptions options in Trainers.Both())
            {
                UpdateStreams[] streams =
                    [.. UpdateStreams.Sets.Select(set => new UpdateStreams(set, scaling, options))];
                double[][] changes = Array.ConvertAll<UpdateStreams, double[]>(
                    streams, each => [.. sizes.Select(each.Shuffled), each.OneClass(SmallBatch), each.TenBatches()]);
                for (int k = 0; k < names.Length; k++)
                {
                    double[] bySet = Array.ConvertAll(changes, set => set[k]);
                    Table.Row(Table.NameOf(options), scaling, names[k], $"{bySet.Average():F3}", $"{bySet.Min():F3}");
                }
            }
        }
    }

    private static void Cost()
    {
        long[] counts = [10_000, 1_000_000, 100_000_000];
        Table.Start(
            "The time of a PSG update", ["new rows", "features", .. counts.Select(count => $"after {count:N0} rows")]);
        foreach ((int rows, int width) in new[] { (20, 100), (1000, 100), (10_000, 100), (1000, 1000) })
        {
            LinearBinaryModelParameters model =
                Trainers.Fit(Generated.Dense(10_000, width).View(), new NesterovPsgTrainer.Options());
            IDataView view = Generated.Dense(rows, width, seed: 2).View();
            Func<int, object> UpdateAfter(long count) =>
                _ => Trainers.Update(view, new NesterovPsgTrainer.Options(), model, count);

            Table.Row([rows, width, .. Clock.Compare([.. counts.Select(UpdateAfter)])]);
        }
    }

    private static void Drift()
    {
        const int Rows = 10_000, Cap = 1000;
        Dataset Turned(int seed) => Generated.Dense(Rows, 20, seed).MapFeatures((x, _) => [.. x.Reverse()]);

        Table.Start(
            $"Accuracy, %, after {Rows:N0} rows of one truth and as many of another, in batches of 200",
            "trainer",
            "the true count",
            $"capped at {Cap:N0}",
            "a fit of the later rows");
        foreach (NesterovTrainerOptions options in Trainers.Both())
        {
            LinearBinaryModelParameters before = Trainers.Fit(Generated.Dense(Rows, 20).View(), options);
            LinearBinaryModelParameters After(long cap) =>
                Trainers.Updates(Turned(2).Batches(200), options, before, Rows, cap).Last();

            LinearBinaryModelParameters[] models =
                [After(long.MaxValue), After(Cap), Trainers.Fit(Turned(2).View(), options)];
            Table.Row([Table.NameOf(options), .. models.Select(model => $"{100 * Turned(3).Accuracy(model):F1}")]);
        }
    }

    private sealed record Learner(
        string Name,
        Func<Dataset, LinearBinaryModelParameters> Fit,
        Func<Dataset, LinearBinaryModelParameters, long, LinearBinaryModelParameters> Update)
    {
        public LinearBinaryModelParameters Continue(
            LinearBinaryModelParameters model, long count, IEnumerable<Dataset> batches) =>
            batches.Aggregate(
                (Model: model, Count: count),
                (state, batch) => (Update(batch, state.Model, state.Count), state.Count + batch.Rows.Count)).Model;
    }
}
