using Spectre.Console;

namespace MLNet.NesterovTrainers.Tool.Tests;

/// <summary>What the table example prints and writes, on one model whose truth is known.</summary>
public sealed class TableReportTests(TableReportTests.Fitted fitted)
    : IClassFixture<TableReportTests.Fitted>, IDisposable
{
    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void ARareValueWithALargeEffectDoesNotRankFirst()
    {
        RankedColumn[] columns = Ranking.OfColumns(fitted.Model.GetScorecard(fitted.Study.Schema), fitted.Table);
        static string[] AgeAndComplaint(IEnumerable<string> names) =>
            [.. names.Where(name => name is "age" or "complaint")];
        Assert.Equal(["complaint", "age"], AgeAndComplaint(fitted.Curves.Select(each => each.Name)));
        Assert.Equal(["age", "complaint"], AgeAndComplaint(columns.Select(column => column.Name)));

        // The typical row has no complaint, so only the rows with one have a reason.
        double share = fitted.Table.InputNamed("complaint").Cast<string>().Average(cell => cell == "yes" ? 1 : 0);
        FeatureCurve curve = fitted.Curves.Single(each => each.Name == "complaint");
        double effect = curve.ContributionOf("yes") - curve.ContributionOf("no");
        Assert.Equal(share * effect, columns.Single(column => column.Name == "complaint").MeanReason, 1e-6);
    }

    [Fact]
    public void ThePairIsListedInWordsAndOnce()
    {
        FeaturePair[] pairs = Ranking.OfPairs(fitted.Curves.Pairs, fitted.Table);
        using var output = new StringWriter();
        IAnsiConsole console = AnsiConsole.Create(new AnsiConsoleSettings { Out = new AnsiConsoleOutput(output) });
        console.Profile.Width = 200;
        var report = new Report(console, fitted.Table);
        report.Terms(fitted.Model.GetNonZeroWeights(fitted.Study.Schema), pairs);
        report.Pairs(pairs);

        string term = pairs[0].Terms[0].Name;
        Assert.Contains("plan = [z]", term, StringComparison.Ordinal);
        Assert.Contains("minutes", term, StringComparison.Ordinal);
        Assert.Single(output.ToString().Split('\n'), line => line.Contains(term, StringComparison.Ordinal));
    }

    /// <summary>A category needs 10 rows. Here it has those only in the whole table, or only in a fold's training rows.</summary>
    [Theory]
    [InlineData(10, 0.4, 0.6)]
    [InlineData(20, 0.95, 1)]
    public void TheStudyChoosesItsTermsOnTheTrainingRowsAlone(int rowsOfEach, double least, double most)
    {
        string csv = Csv.Of("shop,sold", 200 * rowsOfEach, row => $"shop {row % 200},{row % 2}");
        var study = new TableStudy(Csv.Read(csv, []), searchesForPairs: false);
        Assert.InRange(study.CrossValidate()[0].Accuracy, least, most);
    }

    [Fact]
    public void TheSearchForPairsCanBeTurnedOff()
    {
        var study = new TableStudy(fitted.Table, searchesForPairs: false);
        Assert.Empty(study.FitAndSave(_folder.PathOf("model.zip"), []).GetFeatureCurves(study.Schema).Pairs);
    }

    [Fact]
    public void EveryFormatIsWritten()
    {
        List<string> notes = [];
        List<string> written = Export("calls", notes);

        Assert.Empty(notes);
        Assert.Equal([".cs", ".sql", ".sql", ".sql", ".onnx"], written.Select(Path.GetExtension));
        string[] contents = [.. written.Select(name => File.ReadAllText(_folder.PathOf(name)))];
        Assert.All(contents, content => Assert.Contains("minutes", content, StringComparison.Ordinal));
        Assert.All(contents[1..4], sql => Assert.Contains("calls", sql, StringComparison.Ordinal));
    }

    [Fact]
    public void ARefusalLosesOnlyItsOwnFormat()
    {
        // Only SQL Server refuses a name of over 128 letters.
        const string Refused = "table-model.sqlserver.sql";
        _folder.Write(Refused, [1]);
        List<string> notes = [];
        List<string> written = Export(new string('t', 200), notes);

        Csv.AssertOneNote($"Did not write {Refused}.", notes);
        Assert.Equal(Exports.FileNames.Except([Refused]), written);
        Assert.Equal(written.Order(), Directory.GetFiles(_folder.PathOf("")).Select(Path.GetFileName).Order());
    }

    [Fact]
    public void AnEarlierRunLeavesNoFile()
    {
        string stale = _folder.Write("pairs.png", [1]);
        string own = _folder.Write("notes.txt", [1]);
        _ = new OutputFolder(_folder.PathOf(""));
        Assert.Equal((false, true), (File.Exists(stale), File.Exists(own)));
    }

    private List<string> Export(string sqlTable, List<string> notes)
    {
        Scorecard card = fitted.Model.GetScorecard(fitted.Study.Schema);
        return Exports.Write(card, sqlTable, new OutputFolder(_folder.PathOf("")), notes);
    }

    /// <summary>
    /// Minutes matter only on plan [z]. Age matters a little in every row, and a complaint much in one row of fifty.
    /// </summary>
    public sealed class Fitted
    {
        public Fitted()
        {
            var random = new Random(1);
            Table = Csv.Read(Csv.Of("complaint,plan,minutes,age,left", 3000, _ => NewRow(random)), []);
            Study = new TableStudy(Table);
            using var folder = new TemporaryFolder();
            Model = Study.FitAndSave(folder.PathOf("model.zip"), []);
            Curves = Model.GetFeatureCurves(Study.Schema);
        }

        public ITransformer Model { get; }

        public FeatureCurveCollection Curves { get; }

        internal LabelledTable Table { get; }

        internal TableStudy Study { get; }

        private static string NewRow(Random random)
        {
            bool complains = random.Next(50) == 0;
            string plan = random.Next(5) == 0 ? "[z]" : $"p{random.Next(15)}";
            int minutes = random.Next(100);
            int age = random.Next(20, 70);
            double risk = -1.5 + (complains ? 8 : 0) + ((age - 45) / 30.0);
            risk += plan == "[z]" ? (minutes > 50 ? 4 : -2) : 0;
            bool left = random.NextDouble() < 1 / (1 + Math.Exp(-risk));
            return $"{(complains ? "yes" : "no")},{plan},{minutes},{age},{(left ? "yes" : "no")}";
        }
    }
}
