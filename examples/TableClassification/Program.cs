using System.Globalization;
using Microsoft.ML;
using MLNet.NesterovTrainers;
using MLNet.NesterovTrainers.Tool;
using Spectre.Console;
using TableClassification;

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

static int Run(StudyRequest request)
{
    LabelledTable table = Read(request.Reading);
    foreach (string line in request.Describe ? TableSummary.Full(table) : TableSummary.Brief(table))
    {
        Console.WriteLine(line);
    }

    if (!request.Describe)
    {
        Learn(table, request);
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

static void Learn(LabelledTable table, StudyRequest request)
{
    var study = new TableStudy(table, request.SearchesForPairs);
    var folder = new OutputFolder("artifacts");
    List<string> warnings = [];
    ITransformer model = study.FitAndSave(folder.Model, warnings);
    Warn(warnings);

    Scorecard card = model.GetScorecard(study.Schema);
    FeatureCurveCollection curves = model.GetFeatureCurves(study.Schema);
    RankedColumn[] columns = Ranking.OfColumns(card, table);
    FeaturePair[] pairs = Ranking.OfPairs(curves.Pairs, table);

    var report = new Report(AnsiConsole.Console, table);
    report.Grades(study.CrossValidate());
    report.Columns(columns);
    report.Terms(model.GetNonZeroWeights(study.Schema), pairs);
    report.Pairs(pairs);

    Console.WriteLine($"Saved the model in {folder.Model}");
    Export(card, table, Path.GetFileNameWithoutExtension(request.Reading.File) ?? "loans", folder);
    Draw(Ranking.CurvesOf(columns, curves), pairs, table, folder);
}

static void Export(Scorecard card, LabelledTable table, string sqlTable, OutputFolder folder)
{
    List<string> refusals = [];
    List<string> written = Exports.Write(card, sqlTable, folder, refusals);
    Warn(refusals);
    if (written.Count > 0)
    {
        Console.WriteLine($"Wrote beside it: {string.Join(", ", written)}");
    }

    if (table.Classes.Length == 2)
    {
        Console.WriteLine($"A predicted label of true means {Excerpt.Quoted(table.Classes[0])}.");
    }

    Console.WriteLine("The model expects text without spaces around it, and null for a missing value such as '?'.");
}

static void Draw(FeatureCurve[] curves, FeaturePair[] pairs, LabelledTable table, OutputFolder folder)
{
    if (curves.Length > 0)
    {
        CurvePlot.Save(curves, table, folder.Curves);
        Console.WriteLine($"Drew its curves in {folder.Curves}");
    }

    if (pairs.Length > 0)
    {
        PairPlot.Save(pairs[0], table, folder.Pairs);
        Console.WriteLine($"Drew its strongest pair in {folder.Pairs}");
    }
}

static void Warn(List<string> warnings) =>
    warnings.ForEach(warning => Console.Error.WriteLine(Excerpt.Of(warning, LongestWarning)));
