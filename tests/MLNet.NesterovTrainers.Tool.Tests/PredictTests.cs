using System.Globalization;
using System.IO.Compression;
using System.Text;

namespace MLNet.NesterovTrainers.Tool.Tests;

/// <summary>nesterov predict reads a new table as the training file was read, and says what it cannot read.</summary>
public sealed class PredictTests : IDisposable
{
    private const string Header = "id,fee,plan,since,autopay";
    private const string Row = "007,75.50,für immer,01/02/2022,False";

    private static readonly Lazy<string> Trained = new(() =>
    {
        using var space = new Workspace();
        return ModelFile.ToJson(space.Train(Samples.Customers()));
    });

    private readonly Workspace _space = new();

    public PredictTests() => _space.Write("model.json", Trained.Value);

    public void Dispose() => _space.Dispose();

    [Fact]
    public void ARowIsReadInTheTrainingFilesWay()
    {
        // Alone, the date could be in January or in February.
        Assert.Equal(["prediction,probability", Expected()], Predict($"{Header}\n{Row}\n").Lines);
        Assert.NotEqual(Expected(), Expected(("since", "2022-01-02")));
    }

    [Theory]
    [InlineData("autopay;since;other;plan;fee\r\nFALSE;01/02/2022;x;FÜR  IMMER;75.5", "")]
    [InlineData("FEE\tPlan\tsince\tautopay\n$75.50\t\"für immer\"\t2022-02-01\t0\n\n", "")]
    [InlineData("June's customers\n\nfee|plan|since|autopay|\n75.5|fu\u0308r immer|1 Feb 2022|no|\n", "")]
    [InlineData("fee;plan;since;autopay\n75,5;für immer;02/01/2022;false\n", "--decimal comma --dates mdy")]
    [InlineData(Row, "--no-header")]
    [InlineData(Row + ",Yes", "--no-header")]
    public void AnotherLayoutGivesTheSamePrediction(string text, string options) =>
        Assert.Equal([Expected()], Predict(text, options).Lines[1..]);

    [Theory]
    [InlineData("utf-8", 0)]
    [InlineData("utf-16", 0)]
    [InlineData("utf-16", 5000)]
    [InlineData("utf-16BE", 5000)]
    [InlineData("windows-1252", 0)]
    [InlineData("windows-1252", 12_000)]
    public void AnotherEncodingIsReadAlsoIfItShowsLate(string name, int plainRows)
    {
        Encoding encoding = CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        string text = Csv.Of(Header, plainRows, _ => "1,20.00,yearly,01/02/2022,True") + Row;
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
        {
            gzip.Write([.. encoding.Preamble, .. encoding.GetBytes(text)]);
        }

        Ran ran =
            Workspace.Run("predict", _space.ModelPath, _space.Write("new.gz", packed.ToArray()), "--keep", "plan");
        Assert.Equal((plainRows + 2, $"für immer,{Expected()}"), (ran.Lines.Length, ran.Lines[^1]));
    }

    [Fact]
    public void EveryRowComesBackInItsPlaceAndAsItWouldAlone()
    {
        string[] rows = Samples.Customers(rows: 25_000, seed: 2).Split('\n', StringSplitOptions.RemoveEmptyEntries);
        Ran ran = Predict(string.Join('\n', rows), "--keep id --reasons 2");
        Assert.Equal(rows.Select(row => row.Split(',')[0]), ran.Lines.Select(line => line.Split(',')[0]));
        Assert.Empty(ran.Errors);
        foreach (int row in new[] { 1, Batch.MostRows, Batch.MostRows + 1, 25_000 })
        {
            Assert.Equal(ran.Lines[row], Predict($"{rows[0]}\n{rows[row]}", "--keep id --reasons 2").Lines[1]);
        }
    }

    [Theory]
    [InlineData("", "The file is empty")]
    [InlineData("id,fee,autopay\n1,2,True", "does not have: plan, since.")]
    [InlineData(Row, "give --no-header")]
    [InlineData(Row + "\n" + Header + "\n" + Row, "give --no-header")]
    [InlineData(Header + ",fee\n" + Row + ",1", "Two columns are called 'fee'")]
    [InlineData(Header + "\n" + Row + "\n8,7o,yearly,01/02/2022,True", "Line 3: '7o' in column 'fee' is not a number")]
    [InlineData(Header + "\n8,\"7,5\",yearly,01/02/2022,True", "'7,5' in column 'fee' is not written as in")]
    [InlineData(Header + "\n8,7,yearly,02/13/2022,True", "'02/13/2022' in column 'since' is not written as")]
    [InlineData(Header + "\n8,7,yearly,01/02/2022,maybe", "is not true or false")]
    [InlineData(Header + "\n8,7,5,yearly,01/02/2022,True", "Line 2 has 6 cells")]
    [InlineData(Header + "\n\"" + Row + "\n" + Row + "\n" + Row, "Line 2 opens a quote")]
    public void WhatCannotBeReadIsNamedAndLeavesTheEarlierOutput(string text, string expected)
    {
        string output = _space.Write("out.csv", "earlier");
        Ran ran = Workspace.Run("predict", _space.ModelPath, _space.Write("new.csv", text), "--output", output);
        Workspace.AssertRefused(expected, ran);
        Assert.Equal("earlier", File.ReadAllText(output));
        Assert.Equal(["model.json", "new.csv", "out.csv"], _space.FileNames);
    }

    [Fact]
    public void AskedToBeLenientItCountsSuchACellAsMissingAloud()
    {
        Ran ran = Predict($"{Header}\n{Row}\n007,7o,für immer,01/02/2022,False\n", "--lenient");
        Assert.Equal([Expected(), Expected(("fee", null))], ran.Lines[1..]);
        Assert.Contains("column 'fee' that cannot be read, from line 3", ran.Errors, StringComparison.Ordinal);
    }

    [Fact]
    public void OnlyLinesThatAreNoDataGetNoRow()
    {
        Ran ran = Predict($"{Header}\n1,20\n\n,,,,\n# page 2\n{Header}\n{Row}\nTotal,95.5,,,", "--keep id");
        Assert.Equal(["id", "1", "", "007", "Total"], ran.Lines.Select(line => line.Split(',')[0]));
        Assert.Contains("too few cells, from line 2", ran.Errors, StringComparison.Ordinal);
        Assert.Contains("no cell filled, from line 4", ran.Errors, StringComparison.Ordinal);
        Assert.Contains("the header again, from line 5", ran.Errors, StringComparison.Ordinal);
        Assert.Contains("1 row has the look of a total, from line 8", ran.Errors, StringComparison.Ordinal);
    }

    [Fact]
    public void AHeaderAloneGivesAHeaderAlone() => Assert.Equal("prediction,probability\n", Predict(Header).Output);

    [Theory]
    [InlineData("00042", "00042")]
    [InlineData(" A  b ", " A  b ")]
    [InlineData("\"a, \"\"b\"\"\"", "\"a, \"\"b\"\"\"")]
    [InlineData("NA", "NA")]
    [InlineData("-1.5e3", "-1.5e3")]
    [InlineData("-", "-")]
    [InlineData("=1+1", "'=1+1")]
    [InlineData("-2+3", "'-2+3")]
    [InlineData("\" @SUM(A1)\"", "' @SUM(A1)")]
    [InlineData("=1+1", "=1+1", "--verbatim")]
    public void AKeptCellComesBackAsItWasTypedButNeverAsAFormula(string typed, string written, string options = "") =>
        Assert.Equal(
            $"{written},{Expected()}", Predict($"{Header},note\n{Row},{typed}", $"--keep note {options}").Lines[1]);

    [Fact]
    public void ReasonsHaveTheirValuesAndAreMeasuredFromTheAverageRow()
    {
        string[] cells = Predict($"{Header}\n{Row}", "--reasons 5").Lines[1].Split(',');
        Assert.Equal(
            ["", "autopay = False", "fee = 75.5", "plan = für immer", "since = 2022-02-01"],
            cells[2..].Select(cell => cell.Split(" (")[0]).Order());

        static double NumberOf(string cell) =>
            double.Parse(cell.Split('(')[^1].TrimEnd(')'), CultureInfo.InvariantCulture);
        static double LogOddsOf(string probability) => Math.Log(NumberOf(probability) / (1 - NumberOf(probability)));
        double[] sizes = [.. cells[2..6].Select(NumberOf)];
        double average = Predict(Samples.Customers()).Lines[1..].Average(line => LogOddsOf(line.Split(',')[1]));
        Assert.Equal(LogOddsOf(cells[1]) - average, sizes.Sum(), 0.03);
        Assert.Equal(sizes.OrderByDescending(Math.Abs), sizes);
    }

    private Ran Predict(string text, string options = "") => Workspace.Succeeded(_space.Try("predict", text, options));

    /// <summary>The line that the card itself gives <see cref="Row"/>, with some of its values changed.</summary>
    private static string Expected(params (string Name, object? Value)[] changes)
    {
        var row = new Dictionary<string, object?>
        {
            ["fee"] = 75.5,
            ["plan"] = "für immer",
            ["since"] = "2022-02-01",
            ["autopay"] = false,
        };
        Array.ForEach(changes, change => row[change.Name] = change.Value);
        ScorecardResult result = Scorecard.FromJson(Trained.Value).Score(row);
        return FormattableString.Invariant($"{(result.IsPositive ? "Yes" : "No")},{result.Probability:F6}");
    }
}
