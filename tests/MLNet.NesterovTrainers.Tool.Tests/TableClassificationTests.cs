using System.Globalization;
using System.Text;
using TableClassification;

namespace MLNet.NesterovTrainers.Tool.Tests;

/// <summary>The table example reads files as people save them, or says why it cannot.</summary>
public sealed class TableClassificationTests : IDisposable
{
    private const int Rows = 30;

    private readonly TemporaryFolder _folder = new();
    private readonly List<string> _notes = [];

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(",", "en", "yyyy-MM-dd", "", "utf-8", "")]
    [InlineData(";", "de", "dd.MM.yyyy", "?", "windows-1252", "Report of May\r\n\r\n")]
    [InlineData("\t", "de", "dd/MM/yyyy", "NA", "utf-16", "Report\t\t\t\r\n\t\t\t\r\n")]
    [InlineData("|", "en", "M/d/yyyy", "n/a", "utf-16BE", "# a comment\n")]
    [InlineData(";", "en", "d MMM yyyy", " ", "utf-8", "sep=;\n")]
    public void EverySpellingGivesTheSameTable(
        string separator, string numbers, string dates, string missing, string encoding, string title)
    {
        var format = new NumberFormatInfo
        {
            NumberDecimalSeparator = numbers == "de" ? "," : ".",
            NumberGroupSeparator = numbers == "de" ? "." : "",
        };
        IEnumerable<string> lines = Enumerable.Range(0, Rows).Select(i => string.Join(
            separator,
            i == 3 ? missing : Amount(i).ToString("N2", format),
            Day(i).ToString(dates, CultureInfo.InvariantCulture),
            i % 2 == 0 ? "Zürich" : " Oslo",
            i % 3 == 0 ? "yes" : "no"));
        string header = string.Join(separator, "amount", "day", "city", "late");
        string text = $"{title}{header}\r\n{string.Join("\r\n\r\n", lines)}";
        Encoding bytes = CodePagesEncodingProvider.Instance.GetEncoding(encoding) ?? Encoding.GetEncoding(encoding);

        LabelledTable table = Read([.. bytes.Preamble, .. bytes.GetBytes(text)]);
        Assert.Equal(["amount", "day", "city"], table.Inputs.Select(column => column.Name));
        Assert.Equal(
            Enumerable.Range(0, Rows).Select(i => i == 3 ? double.NaN : Amount(i)), table.Inputs[0].Cast<double>());
        Assert.Equal(Enumerable.Range(0, Rows).Select(Day), table.Inputs[1].Cast<DateTime>());
        Assert.Equal(["Zürich", "Oslo"], table.Inputs[2].Cast<string>().Distinct());
        Assert.Equal(["yes", "no"], table.Classes);
    }

    [Theory]
    [InlineData("1.234", "1.234", "--decimal")]
    [InlineData("01/02/2024", "01/02/2024", "--dates")]
    [InlineData("1{0}", "12o", "Line 9: '12o' is not a number")]
    [InlineData("1{0}", "1;2", "Line 9 has 3 cells")]
    [InlineData("1{0}", "\"1", "Line 9 opens a quote")]
    public void DoubtIsAnErrorThatNamesItsCause(string usual, string ninthLine, string expected)
    {
        string CellOf(int row) => row == 7 ? ninthLine : string.Format(CultureInfo.InvariantCulture, usual, row);
        string text = Csv.Of("x;y", Rows, i => $"{CellOf(i)};{i % 2}");
        Assert.Contains(expected, Csv.Refusal(text), StringComparison.Ordinal);
    }

    [Fact]
    public void RowNumbersStrayClassesAndRowsWithoutALabelAreLeftOutAloud()
    {
        string text = Csv.Of("id,kind,x", Rows, i => $"{i},{(i < 15 ? "a" : "b")},{i % 4}") + "30,,1\n31,b.,1\n";
        LabelledTable table = Read(Encoding.UTF8.GetBytes(text), new Settings { Label = "KIND" });
        Assert.Equal((Rows, "x", 3), (table.Labels.Length, Assert.Single(table.Inputs).Name, _notes.Count));
    }

    [Fact]
    public void TheGeneratedTableGivesASmallModelThatFindsItsTruth()
    {
        var study = new TableStudy(Csv.Read(GeneratedLoans.AsCsv(), _notes));
        ITransformer model = study.FitAndSave(_folder.PathOf("model.zip"), _notes);
        FeatureCurveCollection curves = model.GetFeatureCurves(study.Schema);
        FeaturePair pair = Assert.Single(curves.Pairs);
        Assert.Equal(["debt share", "income"], new[] { pair.FirstName, pair.SecondName }.Order());
        Assert.Equal(
            ["age", "credit score", "customer since", "debt share", "income", "job"],
            curves.Where(curve => curve.Importance > 0.1).Select(curve => curve.Name).Order());
        Assert.InRange(model.GetNonZeroWeights(study.Schema).Count, 8, 25);
        Assert.Empty(_notes);
    }

    [RealDataTheory]
    [InlineData("credit_german", 1000, 7, 0.77)]
    [InlineData("horse_colic", 368, 7, 0.84)]
    public void RealFilesAreReadAndLearnt(string name, int rows, int numbers, double leastAuc)
    {
        LabelledTable table = Read(File.ReadAllBytes(SharedData.PathOf($"tables/{name}.csv")));
        Assert.Equal(rows, table.Labels.Length);
        Assert.Equal(numbers, table.Inputs.Count(column => column.Kind == ColumnKind.Number));
        Assert.InRange(new TableStudy(table).CrossValidate()[0].Auc ?? 0, leastAuc, 1);
    }

    [RealDataTheory]
    [InlineData("adult", 32561, 6, 8)]
    [InlineData("bank_marketing", 8237, 10, 10)]
    [InlineData("contraceptive", 1473, 9, 0)]
    [InlineData("credit_german", 1000, 7, 13)]
    [InlineData("horse_colic", 368, 7, 15)]
    [InlineData("online_shoppers", 12330, 17, 0)]
    [InlineData("telco_churn", 7043, 3, 17)]
    public void RealFilesRaiseNoAlarm(string name, int rows, int numbers, int categories)
    {
        LabelledTable table = TableReader.Read(SharedData.PathOf($"tables/{name}.csv"), new Settings(), _notes);
        Assert.Equal(rows, table.Labels.Length);
        Assert.Equal(numbers, table.Inputs.Count(column => column.Kind == ColumnKind.Number));
        Assert.Equal(categories, table.Inputs.Count(column => column.Kind == ColumnKind.Category));
        Assert.Empty(_notes);
    }

    [Theory]
    [InlineData("Label,Label (input),Features", "Label (input 2),Label (input),Features (input)", 2)]
    [InlineData("Score,PredictedLabel,Probability", "Score,PredictedLabel,Probability", 2)]
    [InlineData("PredictedLabel,Score,Label", "PredictedLabel,Score,Label (input)", 3)]
    public void AnInputMayHaveANameThatTheModelUses(string header, string expected, int classes)
    {
        // Only the first column tells the class, so a curve shows whether the right column was read.
        string text = Csv.Of($"{header},y", 60, i => $"{10 * (i % classes)},{i % 5},{i % 7},class {i % classes}");
        LabelledTable table = Csv.Read(text, _notes);
        Assert.Equal(expected.Split(','), table.Inputs.Select(column => column.Name));

        var study = new TableStudy(table);
        ITransformer model = study.FitAndSave(_folder.PathOf("model.zip"), _notes);
        Assert.Equal(table.Inputs[0].Name, model.GetFeatureCurves(study.Schema)[0].Name);
    }

    [Fact]
    public void RunningOutOfMemoryHasARemedyHoweverItIsWrapped()
    {
        var wrapped = new InvalidOperationException(
            "A cursor failed.", new AggregateException(new IOException(), new InsufficientMemoryException()));
        Assert.Contains("--ignore", Failure.MessageOf(wrapped), StringComparison.Ordinal);
        Assert.Equal("Line 3", Failure.MessageOf(new FormatException("Line 3")));
        Assert.Null(Failure.MessageOf(new KeyNotFoundException()));
    }

    private static double Amount(int row) => 900.25 + (50 * row);

    private static DateTime Day(int row) => new DateTime(2024, 1, 1).AddDays(5 * row);

    private LabelledTable Read(byte[] bytes, Settings? settings = null) =>
        TableReader.Read(_folder.Write("table.csv", bytes), settings ?? new Settings(), _notes);
}
