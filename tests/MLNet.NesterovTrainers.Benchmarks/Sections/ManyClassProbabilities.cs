using Microsoft.ML;
using MLNet.NesterovTrainers.TestData;

namespace MLNet.NesterovTrainers.Benchmarks.Sections;

/// <summary>Probabilities and updates of the multiclass trainers, on the suite's six sets of many classes.</summary>
internal static class ManyClassProbabilities
{
    private static readonly string[] Sets = [.. ClassData.NumericSets, .. ClassData.TextSets];

    public static void Run()
    {
        ClassSplit[][] splits = Array.ConvertAll(Sets, set => ClassData.Splits(set).ToArray());
        MulticlassClassificationCatalog.MulticlassClassificationTrainers catalog =
            new MLContext(1).MulticlassClassification.Trainers;
        (string Name, IEstimator<ITransformer> Trainer)[] trainers =
        [
            .. Trainers.Both()
                .Select(options =>
                    (Table.NameOf(options),
                        (IEstimator<ITransformer>)Trainers.Multiclass(options).WithProbabilities())),
            ("SdcaMaximumEntropy", catalog.SdcaMaximumEntropy()),
            ("LbfgsMaximumEntropy", catalog.LbfgsMaximumEntropy()),
        ];
        Table.Start(
            "With probabilities",
            "trainer", "set", "log-loss, nats", "accuracy, %",
            "the top probability's distance from the hit rate, points");
        foreach ((string name, IEstimator<ITransformer> trainer) in trainers)
        {
            ProbabilityGrades[][] grades = Array.ConvertAll(
                splits, folds => Array.ConvertAll(folds, split => split.Grade(trainer.Fit(split.Train))));
            ProbabilityGrades[] bySet = Array.ConvertAll(grades, Mean);
            foreach ((string set, ProbabilityGrades ofSet) in Sets.Zip(bySet))
            {
                Show(name, set, ofSet);
            }

            Show(name, "mean", Mean(bySet));
        }

        Table.Start("Their cost, in plain fits", ["trainer", .. Sets]);
        foreach (NesterovTrainerOptions options in Trainers.Both())
        {
            NesterovMulticlassTrainer trainer = Trainers.Multiclass(options);
            double[][] times = Array.ConvertAll(splits, folds =>
                Clock.Compare(_ => trainer.WithProbabilities().Fit(folds[0].Train), _ => trainer.Fit(folds[0].Train)));
            Table.Row([Table.NameOf(options), .. times.Select(pair => (object)(pair[0] / pair[1]))]);
        }

        Updates(splits);
    }

    private static void Updates(ClassSplit[][] splits)
    {
        Table.Start("Change of accuracy by updates, in points", ["trainer", "stream", .. Sets, "mean"]);
        foreach (NesterovTrainerOptions options in Trainers.Both())
        {
            ClassStreams[] streams =
                Array.ConvertAll(splits, folds => new ClassStreams(folds[0], Trainers.Multiclass(options)));
            void Row(string stream, Func<ClassStreams, double> change)
            {
                double[] changes = [.. streams.Select(change)];
                IEnumerable<string> cells = changes.Append(changes.Average()).Select(points => $"{100 * points:F1}");
                Table.Row([Table.NameOf(options), stream, .. cells]);
            }

            Row("five batches, from one fit", each => each.FiveBatches());
            Row("100 batches of 1, from the start", each => each.Shuffled(size: 1, batches: 100));
            Row("100 batches of 5, from the start", each => each.Shuffled(size: 5, batches: 100));
            Row("25 batches of 20, from the start", each => each.Shuffled(size: 20, batches: 25));
            Row("25 batches of 20 of one class, from the start", each => each.OneClass(size: 20, batches: 25));
        }
    }

    private static ProbabilityGrades Mean(ProbabilityGrades[] grades) =>
        new(
            grades.Average(each => each.LogLoss),
            grades.Average(each => each.Accuracy),
            grades.Average(each => each.CalibrationError));

    private static void Show(string trainer, string set, ProbabilityGrades grades) => Table.Row(
        trainer, set, $"{grades.LogLoss:F3}", $"{100 * grades.Accuracy:F1}", $"{100 * grades.CalibrationError:F1}");
}
