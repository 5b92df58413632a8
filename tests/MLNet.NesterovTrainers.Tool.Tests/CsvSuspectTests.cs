namespace MLNet.NesterovTrainers.Tool.Tests;

/// <summary>Row IDs and leaks get a note, and honest columns get none.</summary>
public class CsvSuspectTests
{
    private const int Rows = 200;

    private readonly List<string> _notes = [];

    [Theory]
    [InlineData("x", "sorted", true)]
    [InlineData("x", "shuffled", true)]
    [InlineData("x", "eight digits", true)]
    [InlineData("CustomerId", "amounts", true)]
    [InlineData("order_no", "amounts", true)]
    [InlineData("paid", "amounts", false)]
    [InlineData("shop_id", "repeated", false)]
    [InlineData("x", "sorted fractions", false)]
    public void ARowIdGetsANote(string name, string kind, bool isId)
    {
        string Cell(int row) => kind switch
        {
            "sorted" => $"{9000 - (row * 7)}",
            "shuffled" => $"{row * 77 % Rows}",
            "eight digits" => $"{15_000_000 + (row * 77 % Rows * 1013)}",
            "amounts" => $"{row * 77 % Rows * 1013}",
            "repeated" => $"{row % 9}",
            _ => $"{row * 3}.5",
        };
        var random = new Random(1);
        Csv.Read(Csv.Of($"{name},y", Rows, i => $"{Cell(i)},{random.Next(2)}"), _notes);
        Assert.Equal(isId ? [true] : [], _notes.Select(note => note.Contains("row ID", StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData("category", 2, true)]
    [InlineData("category", 3, true)]
    [InlineData("category, wrong in 2%", 2, true)]
    [InlineData("threshold", 2, true)]
    [InlineData("threshold", 3, true)]
    [InlineData("date or missing", 2, true)]
    [InlineData("category, wrong in 20%", 2, false)]
    [InlineData("unique text", 2, false)]
    [InlineData("noise", 2, false)]
    public void AColumnThatGivesTheLabelAwayGetsANote(string kind, int classes, bool isLeak)
    {
        var random = new Random(1);
        string Cell(int row, int label) => kind switch
        {
            "category" => $"state {label}",
            "category, wrong in 2%" => $"state {(row % 50 == 0 ? 1 - label : label)}",
            "category, wrong in 20%" => $"state {(row % 5 == 0 ? 1 - label : label)}",
            "threshold" => $"{label}.{random.Next(1000, 9999)}",
            "date or missing" => label == 0 ? "" : $"{1800 + row}-01-05",
            "unique text" => $"name {row}",
            _ => $"0.{random.Next(1000, 9999)}",
        };

        // The rows are sorted by their label.
        Csv.Read(Csv.Of("x,y", Rows, i => $"{Cell(i, i * classes / Rows)},{i * classes / Rows}"), _notes);
        Assert.Equal(isLeak ? [true] : [], _notes.Select(note => note.Contains("leak", StringComparison.Ordinal)));
    }

    [Fact]
    public void GuessingTheCommonClassIsNoLeak()
    {
        LabelledTable table = Csv.Read(Csv.Of("x,y", 1000, i => $"{i % 7},{(i < 6 ? "fraud" : "fine")}"), _notes);
        Assert.Equal(["fraud", "fine"], table.Classes);
        Assert.Empty(_notes);
    }
}
