using System.CommandLine;

namespace MLNet.NesterovTrainers.Tool;

/// <summary>nesterov predict: writes a prediction for each row of a file of any size.</summary>
internal sealed class PredictCommand(Terminal terminal)
{
    private const int MostReasons = 1000;

    private readonly Argument<string> _model = Arguments.Model();

    private readonly Argument<string> _file =
        Arguments.Path("FILE", "The rows to score, plain or gzipped. - reads a pipe.");

    private readonly Option<string> _output = Arguments.Valued<string>(
        "--output", "out.csv", "The file to write, with tabs if it ends in .tsv. By default, the standard output.");

    private readonly Option<string[]> _keep = ColumnOptions.Names("--keep", "Columns to copy, such as an ID.");

    private readonly Option<double?> _reasons =
        Arguments.Count("--reasons", 0, "Give each row its N largest reasons.", MostReasons);

    private readonly Option<bool> _verbatim =
        Arguments.Flag("--verbatim", "Put no apostrophe before a text that a spreadsheet would run as a formula.");

    private readonly Option<bool> _lenient = Arguments.Lenient();

    private readonly SpellingOptions _spelling = new();

    public Command ToCommand() => Arguments.Command(
        "predict",
        "Write a prediction and its probability for each row of a file.",
        "nesterov predict model.json june.csv --keep id --reasons 3 --output calls.csv",
        [_model, _file],
        [_output, _keep, _reasons, _verbatim, _lenient, .. _spelling.All],
        Run);

    private void Run(ParseResult arguments)
    {
        string modelPath = arguments.GetRequiredValue(_model);
        string? output = arguments.GetValue(_output);
        OutputFile.Check([output], modelPath, arguments.GetRequiredValue(_file));
        Model model = ModelFile.Open(modelPath);

        List<string> notes = [];
        terminal.Noting(notes, () =>
        {
            if (output is null)
            {
                Predict(model, arguments, terminal.Output, notes);
            }
            else
            {
                OutputFile.Write(output, stream => Predict(model, arguments, stream, notes));
            }
        });
    }

    private void Predict(Model model, ParseResult arguments, Stream output, List<string> notes)
    {
        Settings settings = _spelling.SettingsOf(arguments, arguments.GetRequiredValue(_file));
        KeptColumn[] kept = Array.ConvertAll(arguments.GetValue(_keep) ?? [], name => new KeptColumn(name));
        using var rows = new NewRows(model, settings, kept, arguments.GetValue(_lenient), notes);

        bool usesTabs = arguments.GetValue(_output)?.EndsWith(".tsv", StringComparison.OrdinalIgnoreCase) == true;
        int reasons = (int)(arguments.GetValue(_reasons) ?? 0);
        var writer = new PredictionWriter(model, reasons, usesTabs ? '\t' : ',', !arguments.GetValue(_verbatim));
        output.Write(writer.HeaderOf(rows.KeptNames));

        var drift = new Drift(model);
        byte[] Score(Batch batch)
        {
            drift.Add(batch);
            return writer.RowsOf(batch);
        }

        foreach (byte[] scored in InOrder.Map(rows.Batches, Score))
        {
            output.Write(scored);
        }

        notes.AddRange(drift.Warnings());
    }
}
