using System.Text;

namespace MLNet.NesterovTrainers.Tool.Tests;

/// <summary>nesterov predict on each kind of training file and of column.</summary>
public sealed class PredictKindTests : IDisposable
{
    private readonly Workspace _space = new();

    public void Dispose() => _space.Dispose();

    [Fact]
    public void ATextGivesOnePredictionInEveryLayoutAndItsWordsAsReasons()
    {
        _space.Train(Samples.Messages());
        string[] layouts =
        [
            "hello, my REFUND now", "?\thello, my REFUND now\n", "post\thello, my\tREFUND now",
            "id,text\n7,\"hello, my REFUND now\"\n",
        ];
        string line = Assert.Single(layouts.Select(text => Assert.Single(Predict(text, "--reasons 1"))).Distinct());
        Assert.Matches(@"^money,0\.9\d+,""?text: refund", line);

        // Neither an empty line nor a stray quote may shift the rows after it.
        Assert.Equal(["access", "post"], ClassesOf("\"a password\n\nthe parcel\n").Where((_, row) => row != 1));
        string notes = _space.Try("predict", "id,body\n1,refund\n").Errors;
        Assert.Contains("looks like a table", notes, StringComparison.Ordinal);
    }

    [Fact]
    public void TheWordsOfAReasonPushTheWayThatItsNumberDoes()
    {
        _space.Train(Csv.Of("note,y", 60, i => i % 2 == 0 ? "cancel,leaves" : "thanks,stays"), "--text note");
        string[] lines = Predict("note\ncancel\nthanks\n", "--reasons 1");
        Assert.Contains("note: cancel (+", lines[0], StringComparison.Ordinal);
        Assert.Contains("note: thanks (-", lines[1], StringComparison.Ordinal);
    }

    [Fact]
    public void ALibSvmFileKeepsTheSpellingOfItsLabels()
    {
        _space.Train(Samples.Vectors());
        Ran ran = _space.Try("predict", "0 2:1 99:4\n0 3:0.5\n", "--reasons 1");
        Assert.Matches(@"\n\+1,0\.[89]\d+,feature\.2 = 1 \(\+.*\n-1,0\.[01]\d+,feature\.2 = 0 \(-", ran.Output);
        Assert.Contains("Passed over 1 values", ran.Errors, StringComparison.Ordinal);
    }

    [Fact]
    public void AZeroBasedFileStaysSo()
    {
        _space.Train(Csv.Of("1 0:1", 39, row => row % 2 == 0 ? "2 1:1" : "1 0:1"), "--zero-based");
        Assert.Equal(["2"], ClassesOf("0 1:1\n"));
    }

    [Fact]
    public void AFileWithoutAHeaderMayLackItsLabel()
    {
        _space.Train(Csv.Of("a\t1\t5", 59, i => $"{(i % 7 > 3 ? 'b' : 'a')}\t{i % 7}\t{i % 5}"), "--label 1");
        Assert.Equal(["b", "a"], ClassesOf("?\t6\t0\n?\t0\t6\n"));
        Assert.Equal(["b", "a"], ClassesOf("6,0\n0,6\n"));
        Workspace.AssertRefused("needs the training file's 3 cells", _space.Try("predict", "1,2,3,4\n"));
    }

    [Fact]
    public void TheRowNamesOfRShiftNoColumn()
    {
        _space.Train(Csv.Of("\"size\",\"kind\"", 40, i => $"\"{i + 1}\",{i % 8},\"{(i % 8 > 3 ? 'b' : 'a')}\""));
        Assert.Equal(["a"], ClassesOf("\"size\"\n\"41\",0\n"));
        Assert.Equal(["b"], ClassesOf("size\n7\n"));
    }

    [Theory]
    [InlineData("1,5|2,5", "1.000,5|2.000,5", "1.500")]
    [InlineData("1.1.48|2.1.49", "1.1.75|2.1.76", "1.1.77")]
    [InlineData("?|", "NA|FR|DE", "NA")]
    [InlineData("1|2", "01|02|03", "01")]
    public void ACellMeansWhatItDidInTraining(string low, string high, string alone)
    {
        string CellOf(int row) =>
            (row % 2 == 0 ? low : high).Split('|') is var cells ? cells[row / 2 % cells.Length] : "";
        _space.Train(Csv.Of("x;y", 120, i => $"{CellOf(i)};{(i % 2 == 0 ? "low" : "high")}"));
        Assert.Equal(["high"], ClassesOf($"x\n{alone}\n"));
    }

    [Fact]
    public void TheEncodingThatWasNamedInTrainingNeedNotBeNamedAgain()
    {
        // Read as windows-1252, both cities would be unseen categories, and get one answer.
        Encoding cyrillic = CodePagesEncodingProvider.Instance.GetEncoding(1251)!;
        string text = Csv.Of("city,y", 40, i => i % 2 == 0 ? "Варна,a" : "София,b");
        string path = _space.Write("rows.csv", cyrillic.GetBytes(text));
        Workspace.Succeeded(Workspace.Run("train", path, "--output", _space.ModelPath, "--encoding", "windows-1251"));
        string[] lines = Workspace.Succeeded(Workspace.Run("predict", _space.ModelPath, path, "--keep", "city")).Lines;
        Assert.StartsWith("Варна,a,", lines[1], StringComparison.Ordinal);
        Assert.StartsWith("София,b,", lines[2], StringComparison.Ordinal);
    }

    [Fact]
    public void AMissingBooleanIsNeitherTrueNorFalse()
    {
        // This trainer gives each of the two values a weight.
        _space.Train(Csv.Of("member,y", 40, i => i % 2 == 0 ? "True,a" : "False,b"), "--trainer psg");
        string[] probabilities = Array.ConvertAll(Predict("member\nFalse\nNA\nTrue\n"), line => line.Split(',')[1]);
        Assert.Equal(probabilities.Distinct().Order(StringComparer.Ordinal), probabilities);
    }

    [Fact]
    public void AnInputMayBeCalledLabel()
    {
        _space.Train(Csv.Of("Label,y", 40, i => $"{i % 2},{(i % 2 == 0 ? "-1" : "=yes")}"));
        string[] lines = Predict("Label\n0\n1\n", "--reasons 1");
        Assert.Matches(@"^-1,[\d.]+,Label = 0 ", lines[0]);
        Assert.StartsWith("'=yes,", lines[1], StringComparison.Ordinal);

        // In a file of one column, what stands above the column's name could be data.
        Workspace.AssertRefused("--no-header", _space.Try("predict", "0\nLabel\n1\n"));
    }

    [Fact]
    public void AModelWithoutTermsStillAnswersEachRow()
    {
        Assert.Empty(_space.Train(Samples.Customers(100), "--l1 100").Card.Terms);
        Assert.Equal(["No", "No"], ClassesOf("id\n1\n2\n"));
    }

    private string[] Predict(string text, string options = "") =>
        Workspace.Succeeded(_space.Try("predict", text, options)).Lines[1..];

    private string[] ClassesOf(string text) => Array.ConvertAll(Predict(text), line => line.Split(',')[0]);
}
