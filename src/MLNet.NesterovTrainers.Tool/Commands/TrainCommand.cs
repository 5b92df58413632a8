using System.CommandLine;

namespace MLNet.NesterovTrainers.Tool;

/// <summary>nesterov train: reads a file, judges a recipe on held-out rows, and saves the model of all rows.</summary>
internal sealed class TrainCommand(Terminal terminal)
{
    private const string UsualOutput = "model.json";
    private const int ColumnsListed = 8;

    private readonly Argument<string> _file = Arguments.Path(
        "FILE", "A CSV, TSV or LIBSVM file, or lines of a label, a tab and a text. Plain or gzipped; - reads a pipe.");

    private readonly Option<string> _output = Arguments.Valued<string>("--output", UsualOutput, "The model's file.");

    private readonly Option<string> _report = Arguments.Report();

    private readonly Option<string> _positive =
        Arguments.Valued<string>("--positive", "CLASS", "The class to find, of two. By default yes, or else the rarer.");

    private readonly Option<string> _weights =
        Arguments.Valued<string>("--weights", "NAME", "The column that says how many rows each row counts for.");

    private readonly Option<string> _samplingKey = Arguments.Valued<string>(
        "--sampling-key", "NAME", "Rows with one value in this column, such as one customer's, are held out together.");

    private readonly Option<bool> _crossValidate =
        Arguments.Flag("--cross-validate", "Judge on every row, in five folds, also in a large file.");

    private readonly Option<bool> _zeroBased = Arguments.Flag("--zero-based", "A LIBSVM file's first feature is 0.");

    private readonly Option<bool> _describe =
        Arguments.Flag("--describe", "Print each column as it was read, and do not train.");

    private readonly ColumnOptions _columns = new();
    private readonly RecipeOptions _recipe = new();
    private readonly SpellingOptions _spelling = new();

    public Command ToCommand() => Arguments.Command(
        "train",
        "Learn a model from a file with labels, and judge it on held-out rows.",
        "nesterov train may.csv --label churn --output model.json --report report.html",
        [_file],
        [
            _output, _report, .. _columns.All, _positive, _weights, _samplingKey, .. _recipe.All, _crossValidate,
            .. _spelling.All, _zeroBased, _describe,
        ],
        Run);

    /// <summary>The table with the named class first. The name is read as a label is, so 1 finds +1.</summary>
    private static LabelledTable WithPositive(LabelledTable table, string name)
    {
        int place = new ClassFinder(table.Format.Label, table.Classes).PlaceOf(name) ?? throw new FormatException(
            $"--positive names {Excerpt.Quoted(name)}, but the classes are: {ColumnRoles.List(table.Classes)}.");
        return table with { Classes = [table.Classes[place], table.Classes[1 - place]] };
    }

    private void Run(ParseResult arguments)
    {
        string file = arguments.GetRequiredValue(_file);
        string output = arguments.GetValue(_output) ?? UsualOutput;
        string? report = arguments.GetValue(_report);
        Recipe recipe = _recipe.RecipeOf(arguments);
        OutputFile.Check([output, report], file);

        List<string> notes = [];
        using var progress = new ProgressLines(terminal.Progress, "Reading the file");
        LabelledTable table = terminal.Noting(notes, () => Read(arguments, recipe, notes));
        if (arguments.GetValue(_describe))
        {
            terminal.Print(TableSummary.Full(table));
            return;
        }

        terminal.Print(TableSummary.Brief(table));
        progress.Stage = "Learning from all the rows";
        Scorecard card = terminal.Noting(notes, () => Learner.Fit(table, recipe, notes));
        HeldOut heldOut = HeldOut.Judge(table, recipe, arguments.GetValue(_crossValidate), progress);
        double? costOfMiss = _recipe.CostOfMissOf(arguments);
        terminal.Print(["", heldOut.HowJudged, .. Figures.Of(heldOut.Judgement, costOfMiss), ""]);

        progress.Stage = "Summing up the columns";
        Model model = Model.Of(card, table) with
        {
            Threshold = recipe.Threshold,
            CostOfMiss = costOfMiss,
        };
        terminal.Print(Describe(model, table));
        if (report is not null)
        {
            progress.Stage = "Writing the report";
            string title = $"Predicting {table.LabelName} from {Arguments.NameOf(file)}";
            ReportFile.Write(report, title, model, table, heldOut.Judgement, heldOut.HowJudged, notes);
            terminal.Text.WriteLine($"Wrote the report in {report}");
        }

        // This comes last, so that a run which fails leaves the earlier model.
        ModelFile.Save(model, output);
        terminal.Text.WriteLine($"Saved the model in {output}");
    }

    private LabelledTable Read(ParseResult arguments, Recipe recipe, List<string> notes)
    {
        string file = arguments.GetRequiredValue(_file);
        Settings settings = _columns.AddTo(_spelling.SettingsOf(arguments, file), arguments) with
        {
            Weights = arguments.GetValue(_weights),
            SamplingKey = arguments.GetValue(_samplingKey),
            ZeroBased = arguments.GetValue(_zeroBased),
        };
        LabelledTable table = TableReader.Read(file, settings, notes);
        if (table.Format.Layout == FileLayout.LibSvm && !recipe.Standardizes)
        {
            FeatureScales.Note(table.Inputs[0], notes);
        }

        string? positive = arguments.GetValue(_positive);
        if (table.Classes.Length > 2 && (positive is not null || recipe.Threshold is not null))
        {
            throw new FormatException(
                "--positive, --threshold and --cost-of-miss are for two classes, "
                + $"and the label has {table.Classes.Length}.");
        }

        positive ??= table.Classes.Length == 2 ? Affirmative.Among(table.Classes) : null;
        return positive is null ? table : WithPositive(table, positive);
    }

    private static IEnumerable<string> Describe(Model model, LabelledTable table)
    {
        yield return $"Terms in the model: {model.Card.Terms.Count:N0}.";
        if (table.Format.Layout == FileLayout.Table && model.Card.Inputs.Count > 0)
        {
            RankedColumn[] columns = Ranking.OfColumns(model.Card, table);
            IEnumerable<string> names = columns.Take(ColumnsListed).Select(column => Excerpt.Of(column.Name));
            string rest = columns.Length > ColumnsListed ? $" and {columns.Length - ColumnsListed} more" : "";
            yield return $"It reads, the most important first: {string.Join(", ", names)}{rest}.";
        }

        if (model.Classes.Length == 2)
        {
            string positive = Excerpt.Quoted(model.Classes[0]);
            double threshold = model.Threshold ?? 0.5;
            yield return $"It gives the probability of {positive}, and predicts that above {threshold:G3}.";
        }
    }
}
