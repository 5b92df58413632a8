using System.CommandLine;

namespace MLNet.NesterovTrainers.Tool;

/// <summary>nesterov evaluate: judges a model on a file with labels.</summary>
internal sealed class EvaluateCommand(Terminal terminal)
{
    private readonly Argument<string> _model = Arguments.Model();

    private readonly Argument<string> _file =
        Arguments.Path("FILE", "Rows with their labels, plain or gzipped. - reads a pipe.");

    private readonly Option<string> _report = Arguments.Report();

    private readonly Option<bool> _lenient = Arguments.Lenient();

    private readonly SpellingOptions _spelling = new();

    public Command ToCommand() => Arguments.Command(
        "evaluate",
        "Judge a model on a file with labels.",
        "nesterov evaluate model.json june.csv --report report.html",
        [_model, _file],
        [_report, _lenient, .. _spelling.All],
        Run);

    private void Run(ParseResult arguments)
    {
        string modelPath = arguments.GetRequiredValue(_model);
        string file = arguments.GetRequiredValue(_file);
        string? report = arguments.GetValue(_report);
        OutputFile.Check([report], modelPath, file);
        Model model = ModelFile.Open(modelPath);

        List<string> notes = [];
        Settings settings = _spelling.SettingsOf(arguments, file);
        var answers = new Answers(model.Classes);
        List<LabelledTable> forReport = [];
        using var progress = new ProgressLines(terminal.Progress, "Scoring the rows");
        terminal.Noting(notes, () =>
        {
            foreach (LabelledTable rows in new LabelledRows(model, settings, notes).Read(arguments.GetValue(_lenient)))
            {
                answers.Add(model.Card, rows);
                if (report is not null)
                {
                    forReport.Add(rows);
                }
            }
        });

        Judgement judgement = answers.ToJudgement();
        string how = $"Judged on {Wording.Rows(judgement.Rows)} of {Arguments.NameOf(file)}.";
        terminal.Print([how, .. Figures.Of(judgement, model.CostOfMiss)]);
        if (report is not null)
        {
            progress.Stage = "Writing the report";
            string title = $"Predicting {model.Format.Label.Name} in {Arguments.NameOf(file)}";
            ReportFile.Write(report, title, model, LabelledTable.Join(forReport), judgement, how, notes);
            terminal.Text.WriteLine($"Wrote the report in {report}");
        }
    }
}
