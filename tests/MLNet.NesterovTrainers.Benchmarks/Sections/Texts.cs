using Microsoft.ML;
using Microsoft.ML.Transforms.Text;
using MLNet.NesterovTrainers.TestData;

namespace MLNet.NesterovTrainers.Benchmarks.Sections;

/// <summary>Both trainers at their defaults on text, with FeaturizeText's counts and with TF-IDF.</summary>
internal static class Texts
{
    public static void Run()
    {
        Table.Start(
            "Texts: accuracy in %; and on counts, SRSG's weights and its time over PSG's",
            "set", "SRSG, counts", "SRSG, TF-IDF", "PSG, counts", "PSG, TF-IDF", "SRSG's weights", "SRSG's time");
        foreach (string set in BenchmarkProblem.Texts.Concat(ClassData.TextSets))
        {
            (LabelledText[] train, LabelledText[] test) = Suite.Deal(ClassData.Texts(set), row => row.Label).First();
            ClassSplit[] splits = [ClassData.Featurise(train, test), ClassData.Featurise(train, test, TfIdf())];
            bool isBinary = BenchmarkProblem.Texts.Contains(set);
            string[] accuracies =
            [
                .. Trainers.Both().SelectMany(options =>
                    splits.Select(split => $"{100 * Accuracy(split, options, isBinary):F1}")),
            ];
            IDataView view = isBinary ? AsBinary(splits[0].Train).Cached(new MLContext(1)) : splits[0].Train;
            Table.Row([set, .. accuracies, .. SizeAndTime(view, isBinary)]);
        }

        Table.Row(["generated, 1,000 classes", "", "", "", "", .. SizeAndTime(ThousandClasses(), isBinary: false)]);
    }

    private static TextFeaturizingEstimator.Options TfIdf() => new()
    {
        WordFeatureExtractor = new WordBagEstimator.Options
        {
            NgramLength = 2,
            Weighting = NgramExtractingEstimator.WeightingCriteria.TfIdf,
        },
        CharFeatureExtractor = new WordBagEstimator.Options
        {
            NgramLength = 3,
            UseAllLengths = false,
            Weighting = NgramExtractingEstimator.WeightingCriteria.TfIdf,
        },
    };

    private static Dataset AsBinary(IDataView keyed) =>
        new(
            new MLContext(1).Data.CreateEnumerable<KeyedRow>(keyed, reuseRowObject: false)
                .Select(row => new LabelledRow(row.Label == 1, row.Features)));

    private static double Accuracy(ClassSplit split, NesterovTrainerOptions options, bool isBinary) =>
        isBinary
            ? AsBinary(split.Test).Accuracy(Trainers.Fit(AsBinary(split.Train).View(), options))
            : split.Accuracy(Trainers.Multiclass(options).Fit(split.Train));

    private static object[] SizeAndTime(IDataView view, bool isBinary)
    {
        int Fit(NesterovTrainerOptions options) =>
            isBinary
                ? Trainers.Fit(view, options).Report().NonZeroWeights
                : Trainers.Multiclass(options)
                    .Fit(view).Model.GetTrainingReports()!
                    .Sum(report => report.NonZeroWeights);

        (double Milliseconds, int Weights)[] runs =
        [
            .. Enumerable.Range(0, isBinary ? 5 : 1)
                .SelectMany(_ => Trainers.Both())
                .Select(options => Clock.Time(() => Fit(options))),
        ];
        double ratio = runs.Chunk(2).Select(pair => pair[0].Milliseconds / pair[1].Milliseconds).Median();
        return [$"{runs[0].Weights:N0}", Table.Ratio(ratio)];
    }

    /// <summary>Ten short texts for each class: a few of its own eight words, among common ones.</summary>
    private static IDataView ThousandClasses()
    {
        var random = new Random(1);
        string Word() => string.Concat(Enumerable.Range(0, 6).Select(_ => (char)('a' + random.Next(26))));

        string[] words = [.. Enumerable.Range(0, 3000).Select(_ => Word())];
        string[][] own = [.. Enumerable.Range(0, 1000).Select(_ => random.GetItems(words, 8))];
        LabelledText[] texts =
        [
            .. Enumerable.Range(0, 10_000).Select(i => new LabelledText(
                $"{i % 1000}",
                string.Join(' ', [.. random.GetItems(own[i % 1000], 3), .. random.GetItems(words[..300], 5)]))),
        ];
        return ClassData.Featurise(texts, texts[..1]).Train;
    }
}
