using System.Globalization;
using Microsoft.Data.Analysis;
using Microsoft.ML;
using MLNet.NesterovTrainers;
using Spectre.Console;
using TableClassification;

const int TermsShown = 25;

CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
if (Settings.Parse(args) is not { } settings)
{
    Console.Error.WriteLine(Settings.Usage);
    return 2;
}

try
{
    List<string> notes = [];
    CsvFile file = settings.File is null ? CsvFile.Parse(LabelledTable.Generate(), notes) : CsvFile.Read(settings.File, settings.Encoding, notes);
    var table = LabelledTable.Of(file, settings, notes);
    if (settings.File is null)
    {
        notes.Add("These are generated loans. Pass a CSV file to use your own table.");
    }

    var study = new TableStudy(table);
    string folder = Directory.CreateDirectory("artifacts").FullName;
    string modelPath = Path.Combine(folder, "table-model.zip");
    ITransformer model = study.FitAndSave(modelPath, notes);
    Describe(table);
    notes.ForEach(Console.Error.WriteLine);

    Table grades = new Table().AddColumns("cross-validated", "accuracy", "AUC", "weights");
    Array.ForEach(study.CrossValidate(), grade => grades.AddRow(grade.Trainer, $"{100 * grade.Accuracy:F1}%", $"{grade.Auc:F3}", $"{grade.Weights:F0}"));
    AnsiConsole.Write(grades);

    IReadOnlyList<FeatureWeight> weights = model.GetNonZeroWeights(study.Schema);
    Console.WriteLine($"The model of all rows has {weights.Count} terms. The largest:");
    Table terms = new Table().AddColumns("term", "weight", "for");
    foreach (FeatureWeight term in weights.OrderByDescending(term => Math.Abs(term.Weight)).Take(TermsShown))
    {
        terms.AddRow(Markup.Escape(term.Name), $"{term.Weight:+0.00;-0.00}", Markup.Escape(term.ClassName ?? table.Classes[0]));
    }

    AnsiConsole.Write(terms);
    Console.WriteLine($"Saved the model in {modelPath}");
    if (weights.Count > 0)
    {
        string plotPath = Path.Combine(folder, "curves.png");
        CurvePlot.Save(model.GetFeatureCurves(study.Schema), table, plotPath);
        Console.WriteLine($"Drew its curves in {plotPath}");
    }

    return 0;
}
catch (Exception error) when (error is FormatException or IOException or UnauthorizedAccessException or InvalidOperationException or ArgumentOutOfRangeException)
{
    Console.Error.WriteLine(error.Message);
    return 1;
}

static void Describe(LabelledTable table)
{
    Console.WriteLine($"{table.Labels.Length:N0} rows. The label '{table.LabelName}' has {table.Classes.Length} classes.");
    foreach (IGrouping<string, DataFrameColumn> kind in table.Inputs.GroupBy(KindOf))
    {
        Console.WriteLine($"{kind.Key}: {string.Join(", ", kind.Select(column => column.Name))}");
    }
}

static string KindOf(DataFrameColumn column) => column switch
{
    DoubleDataFrameColumn => "Numbers",
    DateTimeDataFrameColumn => "Dates",
    _ => "Categories",
};
