namespace MLNet.NesterovTrainers.Tool.Tests;

/// <summary>The guesses about a training file's header and about columns that are no plain numbers.</summary>
public class FileKindTests
{
    private readonly List<string> _notes = [];

    [Fact]
    public void AnHourOfTheDayIsNoRowCounter()
    {
        LabelledTable table = Csv.Read(Csv.Of("row,hour,y", 120, i => $"{i},{i % 24},{i % 7 % 2}"), _notes);
        Assert.Equal("hour", Assert.Single(table.Inputs).Name);
    }

    [Theory]
    [InlineData("Boolean", "True", "false", "TRUE")]
    [InlineData("Category", "True", "False", "")]
    [InlineData("Category", "yes", "no")]
    public void OnlyTrueAndFalseWithoutGapsAreABoolean(string kind, params string[] cells) =>
        Assert.Equal(kind, $"{Csv.Read(Csv.OfColumn(cells), _notes).Inputs[0].Kind}");

    [Theory]
    [InlineData("Text", "the parcel {0} never came")]
    [InlineData("Text", "包裹一直没有到{0}")]
    [InlineData("Category", "ab-{0}-cd")]
    public void FreeTextIsFoundBehindAStockAnswer(string kind, string pattern)
    {
        string CellOf(int row) => row % 3 == 0 ? pattern.Replace("{0}", $"{row}", StringComparison.Ordinal) : "none";
        Assert.Equal(kind, $"{Csv.Read(Csv.Of("x,y", 90, i => $"{CellOf(i)},{i % 2}"), _notes).Inputs[0].Kind}");
    }

    [Fact]
    public void TheShortCutForPlainNumbersGivesTheSameBitsAsParsing()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 20_000; trial++)
        {
            string digits = new(random.GetItems<char>("0123456789", random.Next(1, 20)));
            string cell = (trial % 2 == 0 ? "-" : "") + digits.Insert(random.Next(digits.Length + 1), ".");
            double expected = double.Parse(cell, System.Globalization.CultureInfo.InvariantCulture);
            Assert.Equal(expected, NumberSpelling.Parse(cell, DecimalMark.Point));
            Assert.Equal(expected, NumberSpelling.Parse(cell.Replace('.', ','), DecimalMark.Comma));
        }
    }

    [Fact]
    public void TheHeaderOfRIsOneCellShort()
    {
        LabelledTable table =
            Csv.Read(Csv.Of("\"size\",\"kind\"", 12, i => $"\"{i + 1}\",{i % 5}.5,\"k{i % 2}\""), _notes);
        Assert.Equal(("size", "kind", 12), (Assert.Single(table.Inputs).Name, table.LabelName, table.Labels.Length));
        Assert.Equal(0.5, table.Inputs[0][0]);
    }

    [Theory]
    [InlineData("3,red,a", 31)]
    [InlineData("size,colour,class", 30)]
    [InlineData("0,1,2", 30)]
    public void AFirstRowIsAHeaderUnlessItLooksLikeTheRest(string first, int rows)
    {
        string text = Csv.Of(first, 30, i => $"{i % 7},{(i % 3 == 0 ? "red" : "blue")},{(i % 2 == 0 ? 'a' : 'b')}");
        Assert.Equal(rows, Csv.Read(text, _notes).Labels.Length);
    }
}
