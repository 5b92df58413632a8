using System.Globalization;
using Microsoft.ML;
using MLNet.NesterovTrainers;
using Spectre.Console;
using TableClassification;

const int TermsShown = 25;
const int LongestWarning = 400;

CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;

// Taken now, because making the writer needs memory.
TextWriter errors = Console.Error;

// Memory can also run out on one of ML.NET's own threads, where no catch of ours reaches.
AppDomain.CurrentDomain.UnhandledException += (_, unhandled) =>
{
    if (Failure.IsOutOfMemory(unhandled.ExceptionObject as Exception))
    {
        errors.WriteLine(Failure.OutOfMemory);
        Environment.Exit(1);
    }
};

try
{
    return new CommandLine().Run(args, Run, Console.Out, errors);
}
catch (Exception error) when (Failure.MessageOf(error) is { } message)
{
    errors.WriteLine(message);
    return 1;
}

static int Run(Settings settings)
{
    LabelledTable table = Read(settings);
    foreach (string line in settings.Describe ? TableSummary.Full(table) : TableSummary.Brief(table))
    {
        Console.WriteLine(line);
    }

    if (!settings.Describe)
    {
        Learn(table);
    }

    return 0;
}

static LabelledTable Read(Settings settings)
{
    List<string> notes = [];
    try
    {
        if (settings.File is not null)
        {
            return TableReader.Read(settings.File, settings, notes);
        }

        notes.Add("These are generated loans. Pass a CSV file to use your own table.");
        return TableReader.Read(CsvFile.Parse(GeneratedLoans.AsCsv(), notes), settings, notes);
    }
    finally
    {
        // The notes so far often explain a refusal.
        notes.ForEach(Console.Error.WriteLine);
    }
}

static void Learn(LabelledTable table)
{
    var study = new TableStudy(table);
    string folder = Directory.CreateDirectory("artifacts").FullName;
    string modelPath = Path.Combine(folder, "table-model.zip");
    List<string> warnings = [];
    ITransformer model = study.FitAndSave(modelPath, warnings);
    warnings.ForEach(warning => Console.Error.WriteLine(Excerpt.Of(warning, LongestWarning)));
    PrintGrades(study.CrossValidate());

    IReadOnlyList<FeatureWeight> weights = model.GetNonZeroWeights(study.Schema);
    PrintTerms(weights, table);
    Console.WriteLine($"Saved the model in {modelPath}");
    if (weights.Count > 0)
    {
        string plotPath = Path.Combine(folder, "curves.png");
        IEnumerable<FeatureCurve> curves = model.GetFeatureCurves(study.Schema);
        CurvePlot.Save(curves.OrderByDescending(curve => curve.Importance), table, plotPath);
        Console.WriteLine($"Drew its curves in {plotPath}");
    }
}

static void PrintGrades(Grade[] grades)
{
    Table printed = new Table().AddColumns("cross-validated", "accuracy", "AUC", "weights");
    foreach (Grade grade in grades)
    {
        printed.AddRow(grade.Trainer, $"{100 * grade.Accuracy:F1}%", $"{grade.Auc:F3}", $"{grade.Weights:F0}");
    }

    AnsiConsole.Write(printed);
}

static void PrintTerms(IReadOnlyList<FeatureWeight> weights, LabelledTable table)
{
    Console.WriteLine($"The model of all rows has {weights.Count} terms. The largest:");
    Table printed = new Table().AddColumns("term", "weight", "for");
    foreach (FeatureWeight term in weights.OrderByDescending(term => Math.Abs(term.Weight)).Take(TermsShown))
    {
        string name = Excerpt.Of(term.Name, longest: 200);
        string className = Excerpt.Of(term.ClassName ?? table.Classes[0]);
        printed.AddRow(Markup.Escape(name), $"{term.Weight:+0.00;-0.00}", Markup.Escape(className));
    }

    AnsiConsole.Write(printed);
}
