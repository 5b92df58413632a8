using System.Text;

namespace MLNet.NesterovTrainers.Tool.Tests;

/// <summary>No row of a CSV file is lost or shifted in silence.</summary>
public class CsvLayoutTests
{
    private const int Rows = 40;

    private readonly List<string> _notes = [];

    public static TheoryData<string, int, int> StrayQuotePlaces()
    {
        TheoryData<string, int, int> places = [];
        foreach (string cell in new[] { "\"", "\"Oslo" })
        {
            foreach (int column in new[] { 0, 2, 3 })
            {
                Array.ForEach([1, 2, 25, Rows], distance => places.Add(cell, column, distance));
            }
        }

        return places;
    }

    [Theory]
    [MemberData(nameof(StrayQuotePlaces))]
    public void StrayQuotesAreRefusedAtTheFirst(string cell, int column, int distance)
    {
        string text = Csv.Of("a,b,c,y", Rows, i =>
        {
            string[] cells = [$"{i * 7}.5", $"{i % 5}", $"town {i % 3}", i % 2 == 0 ? "yes" : "no"];
            cells[column] = i == 4 || i == 4 + distance ? cell : cells[column];
            return string.Join(',', cells);
        });
        Assert.StartsWith("Line 6 opens a quote", Csv.Refusal(text), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("\"Oslo,1")]
    [InlineData("\"Oslo,1\n")]
    public void AQuoteThatOpensOnTheLastLineIsRefused(string end)
    {
        string text = Csv.Of("a,b,y", Rows, i => $"{i % 3},Rome,{i % 2}") + $"1,{end}";
        Assert.StartsWith("Line 42 opens a quote", Csv.Refusal(text), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("\"Dear Ann,\nthanks, \"\"Bob\"\"\"", "Dear Ann,\nthanks, \"Bob\"")]
    [InlineData("\"1 High St, Leeds\r\nYorks, UK\"", "1 High St, Leeds\r\nYorks, UK")]
    public void ACellOfSeveralLinesIsKeptWithANote(string cell, string expected)
    {
        string text = Csv.Of("text,y", Rows, i => $"{(i is 4 or 9 ? cell : "fine")},{i % 2}");
        LabelledTable table = Csv.Read(text, _notes);
        Assert.Equal((Rows, expected), (table.Labels.Length, table.Inputs[0][4]));
        Csv.AssertOneNote("starts on line 6, and has 2 lines", _notes);
    }

    [Fact]
    public void AnInchMarkOpensNothing()
    {
        LabelledTable table = Csv.Read(Csv.Of("size,y", Rows, i => $"disk {i % 3}\",{i % 2}"), _notes);
        Assert.Equal((Rows, "disk 1\""), (table.Labels.Length, table.Inputs[0][1]));
        Assert.Empty(_notes);
    }

    [Theory]
    [InlineData(",", "1.5", 1)]
    [InlineData(",", "1.5", 30)]
    [InlineData(";", "1,5", 10)]
    [InlineData(";", "1,5", 30)]
    public void TheEndOfAShortRowIsMissing(string separator, string amount, int shortRows)
    {
        string text = Csv.Of("y|amount|age|town", Rows, i => $"{i % 2}|{amount}{(i < shortRows ? "" : "|7|Oslo")}");
        LabelledTable table = Csv.Read(text.Replace("|", separator), _notes, new Settings { Label = "y" });
        Assert.Equal([1.5, double.NaN, ""], table.Inputs.Select(column => column[0]));
        Assert.Equal([1.5, 7.0, "Oslo"], table.Inputs.Select(column => column[Rows - 1]));
        string some = shortRows == 1 ? "1 row has" : $"{shortRows} rows have";
        Csv.AssertOneNote($"{some} fewer cells than the header, from line 2", _notes);
    }

    [Fact]
    public void AHeaderThatNoRowFillsIsRefused()
    {
        string text = Csv.Of("weight, kg,age,y", Rows, i => $"{i % 7},{i % 5},{i % 2}");
        Assert.Contains("line 1 has 4 cells, but no row", Csv.Refusal(text), StringComparison.Ordinal);
    }

    [Fact]
    public void ACommentWithManyCommasIsNoHeader()
    {
        string text = Csv.Of("# made in May, by hand, twice\nx,y", Rows, i => $"{i % 7},{i % 2}");
        Assert.Equal("y", Csv.Read(text, _notes).LabelName);
    }

    [Theory]
    [InlineData('a')]
    [InlineData('1')]
    public void AHugeCellIsKeptWholeButNeverPrinted(char letter)
    {
        string huge = new(letter, 2_000_000);
        LabelledTable table = Csv.Read(Csv.OfColumn("1", "2", huge), _notes);
        Assert.Equal(huge, table.Inputs[0][2]);
        Assert.NotEmpty(_notes);
        Assert.All(_notes.Concat(TableSummary.Full(table)), line => Assert.InRange(line.Length, 1, 400));
    }

    [Fact]
    public void OneStrayByteLeavesTheRestUtf8()
    {
        byte[] bytes = [.. Encoding.UTF8.GetBytes(Csv.OfColumn("Köln", "Zürich")), 0xE9, .. ";1;1"u8];
        Assert.EndsWith("Zürich;1;1\n\uFFFD;1;1", CsvText.Decode(bytes, null, _notes), StringComparison.Ordinal);
        Csv.AssertOneNote("but for 1 characters, from line 42", _notes);
    }

    [Fact]
    public void AnExcerptEndsOnAWholeCharacter() => Assert.Equal("ab\u2026", Excerpt.Of("ab\U0001F600cd", 4));

    [Fact]
    public void ALongCategoryKeepsItsEnd() => Assert.Equal("pay\u20262", Excerpt.OfEnds("payment \U0001F6002", 6));
}
