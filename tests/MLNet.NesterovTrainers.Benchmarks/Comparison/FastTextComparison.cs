using Microsoft.ML;
using MLNet.NesterovTrainers.Benchmarks.Sections;

namespace MLNet.NesterovTrainers.Benchmarks.Comparison;

/// <summary>
/// fastText at its best settings for each of the ten texts, beside FeaturizeWords and our default trainers. Both have
/// one thread. Only our times include splitting the texts, and only fastText's include reading and writing files.
/// </summary>
internal static class FastTextComparison
{
    private const string NotInstalled = "\nNot run, for lack of Debian's fasttext package: fastText.";

    /// <summary>FeaturizeWords takes no number of threads, but it is a table of one text, which does.</summary>
    private static readonly Featuriser WordsOnOneThread = new(
        "FeaturizeWords",
        ml => ml.Transforms.FeaturizeTable(
            "Features", new FeaturizeTableOptions { TextColumnNames = ["Text"], NumberOfThreads = 1 }, "Text"));

    /// <summary>Chooses fastText's settings anew, and keeps them for <see cref="Run"/>. Nothing is timed.</summary>
    /// <param name="filters">The names of the texts to run, or none for all.</param>
    public static void Search(string[] filters)
    {
        if (!FastText.IsInstalled)
        {
            Console.WriteLine(NotInstalled);
            return;
        }

        PrintSettings(TextSet.Named(filters), FastTextSearch.Search);
    }

    /// <param name="filters">The names of the texts to run, or none for all.</param>
    public static void Run(string[] filters)
    {
        if (!FastText.IsInstalled)
        {
            Console.WriteLine(NotInstalled);
            return;
        }

        TextSet[] sets = TextSet.Named(filters);
        PrintSettings(sets, FastTextSearch.SettingsFor);
        Clock.WarmUp(() => TextModel.Fit(sets[0], WordsOnOneThread, new NesterovPsgTrainer.Options()));
        Clock.WarmUp(() => TextModel.Fit(sets[0], WordsOnOneThread, new NesterovSrsgTrainer.Options()));

        Table.Start(
            "fastText and FeaturizeWords, on one thread. We save a compact pipeline, and predict with the card",
            "set", "model", "accuracy, %", "training, one run", "file, KB", "one prediction, µs");
        List<Result> results = [];
        foreach (TextSet set in sets)
        {
            Result[] ofSet =
            [
                .. Theirs(set),
                Ours(set, new NesterovPsgTrainer.Options { NumberOfThreads = 1 }),
                Ours(set, new NesterovSrsgTrainer.Options { NumberOfThreads = 1 }),
            ];
            Array.ForEach(ofSet, result => Print(set.Name, result));
            results.AddRange(ofSet);
        }

        foreach (IGrouping<string, Result> ofModel in results.GroupBy(result => result.Model))
        {
            Print("mean, geometric but for accuracy", Mean(ofModel));
        }
    }

    private static void PrintSettings(TextSet[] sets, Func<TextSet, FastTextSettings> settingsOf)
    {
        Table.Start(
            "fastText's settings, chosen on a third of the training rows",
            "set", "training", "vectors kept by quantising");
        foreach (TextSet set in sets)
        {
            FastTextSettings settings = settingsOf(set);
            Table.Row(set.Name, settings.Training, settings.Cutoff);
        }
    }

    /// <summary>The whole model, and the quantised one, whose time includes that of the whole.</summary>
    private static Result[] Theirs(TextSet set)
    {
        FastTextSettings settings = FastTextSearch.SettingsFor(set);
        using var fastText = new FastText(set);
        Result Judge(string name, string model, double milliseconds) => new(
            name,
            fastText.Accuracy(model),
            milliseconds,
            new FileInfo(model).Length,
            fastText.MicrosecondsPerPrediction(model));

        (double training, string whole) = Clock.Time(() => fastText.Train(settings.Training));
        (double quantising, string small) = Clock.Time(() => fastText.Quantise(settings.Training, settings.Cutoff));
        return [Judge("fastText", whole, training), Judge("fastText, quantised", small, training + quantising)];
    }

    private static Result Ours(TextSet set, NesterovTrainerOptions options)
    {
        (double training, TextModel model) = Clock.Time(() => TextModel.Fit(set, WordsOnOneThread, options));
        double prediction = TextPredictors.Time(set, TextPredictors.OfCard(model.Card()))[0];
        return new Result(Table.NameOf(options), model.Accuracy(), training, model.Compact().SavedBytes(), prediction);
    }

    private static Result Mean(IGrouping<string, Result> ofModel) => new(
        ofModel.Key,
        ofModel.Average(result => result.Accuracy),
        ofModel.Select(result => result.Milliseconds).GeometricMean(),
        ofModel.Select(result => result.Bytes).GeometricMean(),
        ofModel.Select(result => result.Microseconds).GeometricMean());

    private static void Print(string set, Result result) => Table.Row(
        set, result.Model, $"{100 * result.Accuracy:F2}", result.Milliseconds, result.Bytes / 1e3, result.Microseconds);

    /// <summary>A model's accuracy, its time to train, the size of its file, and its time to predict.</summary>
    private sealed record Result(string Model, double Accuracy, double Milliseconds, double Bytes, double Microseconds);
}
