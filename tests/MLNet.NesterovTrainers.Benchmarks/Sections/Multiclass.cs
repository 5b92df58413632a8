using Microsoft.ML;
using MLNet.NesterovTrainers.TestData;

namespace MLNet.NesterovTrainers.Benchmarks.Sections;

/// <summary>The multiclass trainers beside ML.NET's.</summary>
internal static class Multiclass
{
    public static void Run()
    {
        var ml = new MLContext(1);
        MulticlassClassificationCatalog.MulticlassClassificationTrainers catalog = ml.MulticlassClassification.Trainers;
        IEstimator<ITransformer> perceptron = catalog.OneVersusAll(ml.BinaryClassification.Trainers.AveragedPerceptron());
        (string Name, IEstimator<ITransformer> Trainer)[] trainers =
            [("NesterovPsg", catalog.NesterovPsg()), ("NesterovSrsg", catalog.NesterovSrsg()), ("LbfgsMaximumEntropy", catalog.LbfgsMaximumEntropy()), ("AveragedPerceptron", perceptron)];
        string[] sets = [.. ClassData.NumericSets, .. ClassData.TextSets];
        ClassSplit[][] splits = Array.ConvertAll(sets, set => ClassData.Splits(set).ToArray());
        Table.Start("Multiclass test accuracy, %", ["trainer", .. sets, "mean"]);
        foreach ((string name, IEstimator<ITransformer> trainer) in trainers)
        {
            double[] accuracies = Array.ConvertAll(splits, folds => folds.Average(split => split.Accuracy(trainer.Fit(split.Train))));
            Table.Row([name, .. accuracies.Append(accuracies.Average()).Select(accuracy => $"{100 * accuracy:F1}")]);
        }

        LabelledText[] texts = ClassData.Texts("banking77");
        ClassSplit banking = ClassData.Featurise([.. texts.Where((_, i) => i % 4 != 0)], [.. texts.Where((_, i) => i % 4 == 0)]);
        trainers = [trainers[0], ("NesterovPsg, one thread", catalog.NesterovPsg(new NesterovPsgTrainer.Options { NumberOfThreads = 1 })), trainers[1], trainers[3]];
        double[] times = Clock.Compare([.. trainers.Select(each => new Func<int, object>(_ => each.Trainer.Fit(banking.Train)))]);
        Table.Start("banking77, cached, every fourth row held out", "trainer", "time", "over NesterovPsg", "accuracy, %");
        foreach (((string name, IEstimator<ITransformer> trainer), double time) in trainers.Zip(times))
        {
            Table.Row(name, time, Table.Ratio(time / times[0]), $"{100 * banking.Accuracy(trainer.Fit(banking.Train)):F1}");
        }
    }
}
