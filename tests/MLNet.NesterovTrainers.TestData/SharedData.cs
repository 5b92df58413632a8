using System.Collections.Concurrent;
using System.Globalization;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.NesterovTrainers.TestData;

/// <summary>A row of optima.tsv: the exact minimum of one problem.</summary>
public sealed record Optimum(string File, float L1, float L2, bool Bias, double Objective, int? NonZeros)
{
    public override string ToString() => FormattableString.Invariant($"{File} {(L1 > 0 ? $"L1 {L1}" : $"L2 {L2:G3}")}{(Bias ? "" : " no bias")}");
}

/// <summary>The real data sets: the folder in NESTEROV_DATA, or else shared/data beside the checkout.</summary>
public static class SharedData
{
    private static readonly ConcurrentDictionary<string, Lazy<Dataset>> Loaded = [];

    public static string Checkout { get; } = FindCheckout();

    public static string Folder { get; } = Environment.GetEnvironmentVariable("NESTEROV_DATA") ?? Path.GetFullPath(Path.Combine(Checkout, "..", "shared", "data"));

    public static bool IsPresent => File.Exists(PathOf("optima.tsv"));

    public static string PathOf(string file) => Path.Combine(Folder, file);

    public static Dataset Load(string file) =>
        Loaded.GetOrAdd(file, _ => new Lazy<Dataset>(() => Dataset.Read(new MLContext().Data.LoadFromLibSvmFile(PathOf(file))))).Value;

    /// <summary>The training and test rows of a9a, reuters, rcv1.sample, or sms, whose last 30% are the test rows.</summary>
    public static (Dataset Train, Dataset Test) Split(string name)
    {
        var ml = new MLContext(1);
        if (name != "sms")
        {
            Dataset train = Load($"{name}.gz");
            return (train, Dataset.Read(ml.Data.LoadFromLibSvmFile(PathOf($"{name}.t.gz"), train.Width)));
        }

        Message[] messages = [.. ReadTexts("sms-spam.tsv").Select(row => new Message(row.Label == "spam", row.Text))];
        IDataView first = ml.Data.LoadFromEnumerable(messages[..(messages.Length * 7 / 10)]);
        IDataView rest = ml.Data.LoadFromEnumerable(messages[(messages.Length * 7 / 10)..]);
        ITransformer featurizer = ml.Transforms.Text.FeaturizeText("Features", nameof(Message.Text)).Fit(first);
        return (Dataset.Read(featurizer.Transform(first)), Dataset.Read(featurizer.Transform(rest)));
    }

    /// <summary>The lines of a label, a tab and a text.</summary>
    public static LabelledText[] ReadTexts(string file) =>
        [.. File.ReadLines(PathOf(file)).Select(line => line.Split('\t', 2)).Where(cells => cells.Length == 2).Select(cells => new LabelledText(cells[0], cells[1]))];

    public static IReadOnlyList<Optimum> Optima() =>
    [
        .. File.ReadLines(PathOf("optima.tsv")).Skip(1).Select(line => line.Split('\t')).Select(cells => new Optimum(
            cells[0], (float)Number(cells[1]), (float)Number(cells[2]), cells[3] == "1", Number(cells[4]), cells is [_, _, _, _, _, _, not ""] ? (int)Number(cells[6]) : null)),
    ];

    internal static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static string FindCheckout()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (folder is not null && !File.Exists(Path.Combine(folder.FullName, "MLNet.NesterovTrainers.sln")))
        {
            folder = folder.Parent;
        }

        return folder?.FullName ?? Environment.CurrentDirectory;
    }

    private sealed record Message([property: ColumnName("Label")] bool IsSpam, string Text);
}
