using System.Text;
using MLNet.NesterovTrainers.Benchmarks.Sections;
using MLNet.NesterovTrainers.Tables;
using MLNet.NesterovTrainers.TestData;

namespace MLNet.NesterovTrainers.Benchmarks.Comparison;

/// <summary>Runs Debian's fasttext on one text, with one thread, which makes its results repeatable.</summary>
internal sealed class FastText : IDisposable
{
    private const string Program = "fasttext";
    private const string LabelMark = "__label__";

    // The test rows are repeated up to this many characters, so that loading the model is a small part of their time.
    private const int TimedCharacters = 3_000_000;
    private const int TimedRuns = 3;

    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("nesterov-benchmark-");
    private readonly string[] _testLabels;
    private readonly string[] _testLines;

    public FastText(TextSet set)
    {
        _testLabels = Array.ConvertAll(set.Test, LabelOf);
        _testLines = Array.ConvertAll(set.Test, LineOf);
        File.WriteAllLines(PathOf("train"), set.Train.Select(LineOf));
        File.WriteAllLines(PathOf("test"), _testLines);
    }

    public static bool IsInstalled => Command.IsInstalled(Program);

    /// <summary>Gives the model's file, which the next training replaces.</summary>
    public string Train(string settings)
    {
        Learn("supervised", settings);
        return PathOf("model.bin");
    }

    /// <summary>Shrinks the model that was trained last, and gives the new file.</summary>
    /// <param name="settings">The settings of that model. Its kept vectors are trained again with them.</param>
    /// <param name="cutoff">How many vectors of words and n-grams to keep.</param>
    public string Quantise(string settings, int cutoff)
    {
        Learn("quantize", $"{settings} -cutoff {cutoff} -retrain -qnorm");
        return PathOf("model.ftz");
    }

    /// <summary>fastText's own test leaves out the rows of a class that it has not seen, so this one counts.</summary>
    public double Accuracy(string model)
    {
        string[] predicted = Command.Run(Program, "predict", model, PathOf("test")).Split('\n');
        return _testLabels.Zip(predicted, (label, answer) => label == answer ? 1.0 : 0).Average();
    }

    /// <summary>The time for a text that is already split, less the time to start and to load the model.</summary>
    public double MicrosecondsPerPrediction(string model)
    {
        int repeats = 1 + (TimedCharacters / _testLines.Sum(line => line.Length));
        string[] many = [.. Enumerable.Repeat(_testLines, repeats).SelectMany(lines => lines)];
        File.WriteAllLines(PathOf("many"), many);
        File.WriteAllLines(PathOf("one"), many[..1]);

        double Milliseconds(string file) => Enumerable.Range(0, TimedRuns)
            .Select(_ => Clock.Time(() => Command.Run(Program, "test", model, PathOf(file))).Milliseconds)
            .Median();

        return 1000 * (Milliseconds("many") - Milliseconds("one")) / (many.Length - 1);
    }

    public void Dispose() => _folder.Delete(recursive: true);

    private static string LabelOf(LabelledText row) => LabelMark + row.Label.Replace(' ', '_');

    /// <summary>
    /// fastText splits only at spaces, and expects its user to prepare a text. So it gets our lower case and our
    /// words. Each symbol is a word too, as is each character of a script that has no spaces.
    /// </summary>
    private static string LineOf(LabelledText row)
    {
        var line = new StringBuilder($"{LabelOf(row)} ");
        foreach (Rune rune in Letters.Lower(row.Text).EnumerateRunes())
        {
            char first = rune.ToString()[0];
            if (Letters.IsSymbol(first) || Letters.ScriptOf(first) != Script.Spaced)
            {
                line.Append($" {rune} ");
            }
            else
            {
                line.Append(Letters.Separates(first) ? ' ' : first);
            }
        }

        return line.ToString();
    }

    private void Learn(string verb, string settings)
    {
        string[] files = ["-input", PathOf("train"), "-output", PathOf("model")];
        Command.Run(Program, [verb, .. files, "-thread", "1", "-verbose", "0", .. settings.Split(' ')]);
    }

    private string PathOf(string file) => Path.Combine(_folder.FullName, file);
}
