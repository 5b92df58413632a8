using Microsoft.ML;
using Spectre.Console;

namespace MLNet.NesterovTrainers.Tool;

/// <summary>What examples/TableClassification does: it studies a table, and writes its model in every form.</summary>
internal sealed class CsvExample(Terminal terminal, Func<string> generatedLoans, string outputFolder)
{
    /// <param name="arguments">The command line.</param>
    /// <param name="generatedLoans">Gives the CSV text to run on if no file is named.</param>
    /// <returns>The exit code.</returns>
    public static int Run(string[] arguments, Func<string> generatedLoans) =>
        Terminal.Run(terminal => new CsvExample(terminal, generatedLoans, "artifacts").Run(arguments));

    public int Run(string[] arguments) => CommandLine.Run(arguments, Run, terminal.Text, terminal.Errors);

    private int Run(StudyRequest request)
    {
        List<string> notes = [];
        LabelledTable table = terminal.Noting(notes, () => Read(request.Reading, notes));
        terminal.Print(request.Describe ? TableSummary.Full(table) : TableSummary.Brief(table));
        if (!request.Describe)
        {
            Learn(table, request);
        }

        return 0;
    }

    private LabelledTable Read(Settings settings, List<string> notes)
    {
        if (settings.File is null)
        {
            notes.Add("These are generated loans. Pass a CSV file to use your own table.");
            return TableReader.Read(CsvFile.Parse(generatedLoans(), notes), settings, notes);
        }

        LabelledTable table = TableReader.Read(settings.File, settings, notes);
        return table.Format.Layout != FileLayout.LibSvm
            ? table
            : throw new FormatException("This is a LIBSVM file. Give it to examples/Quickstart, or to nesterov train.");
    }

    private void Learn(LabelledTable table, StudyRequest request)
    {
        var study = new TableStudy(table, request.SearchesForPairs);
        var folder = new OutputFolder(outputFolder);
        List<string> warnings = [];
        ITransformer model = study.FitAndSave(folder.Model, warnings);
        terminal.Warn(warnings);

        Scorecard card = model.GetScorecard(study.Schema);
        FeatureCurveCollection curves = model.GetFeatureCurves(study.Schema);
        RankedColumn[] columns = Ranking.OfColumns(card, table);
        FeaturePair[] pairs = Ranking.OfPairs(curves.Pairs, table);

        var report = new Report(AnsiConsole.Create(new() { Out = new AnsiConsoleOutput(terminal.Text) }), table);
        report.Grades(study.CrossValidate());
        report.Columns(columns);
        report.Terms(model.GetNonZeroWeights(study.Schema), pairs);
        report.Pairs(pairs);

        terminal.Text.WriteLine($"Saved the model in {folder.Model}");
        Export(card, table, Path.GetFileNameWithoutExtension(request.Reading.File) ?? "loans", folder);
        Draw(new ModelPlots(card, table), folder);
    }

    private void Export(Scorecard card, LabelledTable table, string sqlTable, OutputFolder folder)
    {
        List<string> refusals = [];
        List<string> written = Exports.Write(card, sqlTable, folder, refusals);
        terminal.Warn(refusals);
        if (written.Count > 0)
        {
            terminal.Text.WriteLine($"Wrote beside it: {string.Join(", ", written)}");
        }

        if (table.Classes.Length == 2)
        {
            terminal.Text.WriteLine($"A predicted label of true means {Excerpt.Quoted(table.Classes[0])}.");
        }

        terminal.Text.WriteLine(
            "The model expects text without spaces around it, and null for a missing value such as '?'.");
    }

    private void Draw(ModelPlots plots, OutputFolder folder)
    {
        if (PngFiles.SaveCurves(plots, folder.Curves))
        {
            terminal.Text.WriteLine($"Drew its curves in {folder.Curves}");
        }

        if (PngFiles.SavePair(plots, folder.Pairs))
        {
            terminal.Text.WriteLine($"Drew its strongest pair in {folder.Pairs}");
        }
    }
}
