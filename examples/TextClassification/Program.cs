using System.Globalization;
using Spectre.Console;
using TextClassification;

const double NearBest = 0.005;
const int WordsShown = 10;
const int LettersShown = 80;

CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
int flag = Array.IndexOf(args, "--encoding");
string? encoding = flag >= 0 && flag + 1 < args.Length ? args[flag + 1] : null;
string[] files = encoding is null ? args : [.. args[..flag], .. args[(flag + 2)..]];
if (files.Length > 1 || files.Any(file => file.Length == 0 || file.StartsWith('-')))
{
    Console.Error.WriteLine("Usage: TextClassification [FILE] [--encoding NAME], where each line of the file is a label, a tab and a text.");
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
    Corpus corpus = files.Length == 0 ? Corpus.Generate() : Corpus.Read(files[0], encoding);
    Console.WriteLine(corpus.Description);
    var study = new SizeStudy(corpus, stop.Token);
    SizeResult[] results = AnsiConsole.Progress().Start(progress =>
    {
        ProgressTask bar = progress.AddTask("Cross-validating", maxValue: study.Fits);
        return study.CrossValidate(() => bar.Increment(1));
    });

    string unit = corpus.Classes.Length == 2 ? "weights" : "weights for each class";
    Table sizes = new Table().AddColumns("at most", unit, "accuracy");
    Array.ForEach(results, result => sizes.AddRow($"{result.Budget}", $"{result.Weights:F0}", $"{100 * result.Accuracy:F1}%"));
    AnsiConsole.Write(sizes);

    SizeResult chosen = results.First(result => result.Accuracy >= results.Max(other => other.Accuracy) - NearBest);
    ChosenModel model = study.Train(chosen.Budget);
    ILookup<string, DecidingWord> words = model.DecidingWords();
    Console.WriteLine($"A budget of {chosen.Budget} is within half a point of the best. In that model, these words decide most:");
    Table deciding = new Table().AddColumns("class", "words and their weights");
    Array.ForEach(corpus.Classes, name => deciding.AddRow(Markup.Escape(name), List(words[name])));
    AnsiConsole.Write(deciding);

    string saved = OutputPath("text-model.zip");
    model.SaveCompact(saved);
    string meaning = corpus.Classes.Length == 2 ? $" It predicts true for '{corpus.Classes[0]}'." : "";
    Console.WriteLine($"Saved that model in {saved}, as {new FileInfo(saved).Length:N0} bytes.{meaning}");

    Console.WriteLine("A model of all words gives these probabilities for lines that it has not seen:");
    Table guesses = new Table().AddColumns("text", "label", "likeliest classes", "why the first");
    foreach (Guess guess in HeldOutLines.Predict(corpus, stop.Token))
    {
        string likeliest = string.Join(", ", guess.Likeliest.Select(each => $"{each.Name} {100 * each.Probability:F0}%"));
        string reasons = string.Join(", ", guess.Reasons.Select(word => $"{word.Name} {word.Contribution:+0.0;-0.0}"));
        string start = string.Concat(guess.Message.Text.EnumerateRunes().Take(LettersShown));
        string[] cells = [start, guess.Message.Label, likeliest, reasons];
        guesses.AddRow(Array.ConvertAll(cells, Markup.Escape));
    }

    AnsiConsole.Write(guesses);
    Console.WriteLine($"Drew accuracy against size in {Draw(results, unit)}");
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

static string List(IEnumerable<DecidingWord> words) =>
    Markup.Escape(string.Join(", ", words.Take(WordsShown).Select(word => $"{word.Name} {word.Weight:F2}")));

static string OutputPath(string file) => Path.Combine(Directory.CreateDirectory("artifacts").FullName, file);

static string Draw(SizeResult[] results, string unit)
{
    using var plot = new ScottPlot.Plot();
    plot.Add.Scatter(results.Select(result => Math.Log10(Math.Max(result.Weights, 0.5))).ToArray(), results.Select(result => 100 * result.Accuracy).ToArray()).LineWidth = 2;
    plot.Axes.Bottom.SetTicks([.. results.Select(result => Math.Log10(result.Budget))], [.. results.Select(result => $"{result.Budget}")]);
    plot.XLabel($"non-zero {unit}");
    plot.YLabel("cross-validated accuracy, %");
    string path = OutputPath("accuracy-by-size.png");
    plot.SavePng(path, 700, 450);
    return path;
}
