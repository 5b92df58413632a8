using MLNet.NesterovTrainers;
using Spectre.Console;
using TextClassification;

const double NearBest = 0.005;
const int WordsShown = 15;

if (args.Length > 1 || args.Any(argument => argument.Length == 0 || argument.StartsWith('-')))
{
    Console.Error.WriteLine("Usage: TextClassification [FILE], where each line of the file is a label, a tab and a text.");
    return 2;
}

using var stop = new CancellationTokenSource();
Console.CancelKeyPress += (_, press) =>
{
    press.Cancel = true;
    stop.Cancel();
};

try
{
    Corpus corpus = args.Length == 0 ? Corpus.Generate() : Corpus.Read(args[0]);
    Console.WriteLine(corpus.Description);
    var study = new SizeStudy(corpus, stop.Token);
    SizeResult[] results = AnsiConsole.Progress().Start(progress =>
    {
        ProgressTask bar = progress.AddTask("Cross-validating", maxValue: SizeStudy.Fits);
        return study.CrossValidate(() => bar.Increment(1));
    });

    Table sizes = new Table().AddColumns("at most", "weights", "accuracy");
    Array.ForEach(results, result => sizes.AddRow($"{result.Budget}", $"{result.Weights:F0}", $"{100 * result.Accuracy:F1}%"));
    AnsiConsole.Write(sizes);

    SizeResult chosen = results.First(result => result.Accuracy >= results.Max(other => other.Accuracy) - NearBest);
    IReadOnlyList<FeatureWeight> words = study.DecidingWords(chosen.Budget);
    Console.WriteLine($"A budget of {chosen.Budget} is within half a point of the best. That model has {words.Count} weights, and these decide most:");
    AnsiConsole.Write(new Table().AddColumns(Markup.Escape(corpus.Positive), Markup.Escape(corpus.Negative)).AddRow(List(words, 1), List(words, -1)));
    Console.WriteLine($"Drew accuracy against size in {Draw(results)}");
    return 0;
}
catch (OperationCanceledException)
{
    Console.Error.WriteLine("Stopped.");
    return 130;
}
catch (Exception error) when (error is FormatException or IOException or UnauthorizedAccessException)
{
    Console.Error.WriteLine(error.Message);
    return 1;
}

static string List(IEnumerable<FeatureWeight> words, int sign) => Markup.Escape(
    string.Join('\n', words.Where(word => sign * word.Weight > 0).Take(WordsShown).Select(word => $"{word.Weight,6:F2}  {word.Name.Replace('|', ' ')}")));

static string Draw(SizeResult[] results)
{
    using var plot = new ScottPlot.Plot();
    plot.Add.Scatter(results.Select(result => Math.Log10(Math.Max(result.Weights, 0.5))).ToArray(), results.Select(result => 100 * result.Accuracy).ToArray()).LineWidth = 2;
    plot.Axes.Bottom.SetTicks([.. results.Select(result => Math.Log10(result.Budget))], [.. results.Select(result => $"{result.Budget}")]);
    plot.XLabel("non-zero weights");
    plot.YLabel("cross-validated accuracy, %");
    string path = Path.Combine(Directory.CreateDirectory("artifacts").FullName, "accuracy-by-size.png");
    plot.SavePng(path, 700, 450);
    return path;
}
