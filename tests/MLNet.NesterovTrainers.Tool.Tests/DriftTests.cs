using System.Globalization;

namespace MLNet.NesterovTrainers.Tool.Tests;

/// <summary>A warning comes where the rows have changed, and nowhere else.</summary>
public sealed class DriftTests
{
    [Theory]
    [InlineData(30, 5000)]
    [InlineData(1000, 1)]
    [InlineData(1000, 20)]
    [InlineData(1000, 5000)]
    public void AFreshSampleOfTheSameDataGetsNoWarning(int trainingRows, int newRows)
    {
        var random = new Random(1);
        object Number() => random.Next(10) == 0 ? double.NaN : Math.Exp(5 * random.NextDouble());
        object Category() => $"shop {(int)Math.Pow(random.NextDouble(), -1.5)}";
        object[] Sample(Func<object> draw, int rows) => [.. Enumerable.Range(0, rows).Select(_ => draw())];
        for (int trial = 0; trial < 30; trial++)
        {
            Assert.Empty(ChangesOf(ColumnKind.Number, Sample(Number, trainingRows), Sample(Number, newRows)));
            Assert.Empty(ChangesOf(ColumnKind.Category, Sample(Category, trainingRows), Sample(Category, newRows)));
        }
    }

    [Theory]
    [InlineData(double.NaN, "Column 'x' is missing in 20.0% of the rows, against 0.0% in training.")]
    [InlineData(-5, "Column 'x' is outside 0 to 99 in 20.0% of the rows, against 0.2% in training.")]
    [InlineData(
        double.PositiveInfinity, "Column 'x' is outside 0 to 99 in 20.0% of the rows, against 0.2% in training.")]
    public void AChangeInANumberIsNamed(double odd, string expected)
    {
        object[] training = [.. Enumerable.Range(0, 1000).Select(row => row % 100.0)];
        object[] later = [.. Enumerable.Range(0, 100).Select(row => row % 5 == 0 ? odd : row)];
        Assert.Equal([expected], ChangesOf(ColumnKind.Number, training, later));
    }

    [Fact]
    public void ARareNewcomerIsNoChange()
    {
        object[] Rows(int newcomers) =>
            [.. Enumerable.Range(0, 50_000).Select(row => row < newcomers ? "Oslo" : "Rome")];
        Assert.Empty(ChangesOf(ColumnKind.Category, Rows(0), Rows(100)));
        Assert.Contains("such as 'Oslo', in 10.0%", Assert.Single(ChangesOf(ColumnKind.Category, Rows(0), Rows(5000))));
    }

    [Fact]
    public void AChangeCountsInWhicheverBatchItComes()
    {
        // Each batch has one kind of value, so a count that forgot the earlier batches would see nothing.
        static Column BatchOf(double value) => new("x", ColumnKind.Number, [.. Enumerable.Repeat<object>(value, 100)]);
        var drift = new ColumnDrift(new ColumnFormat("x", ColumnKind.Number), ColumnSummary.Of(BatchOf(1), null));
        Array.ForEach([double.NaN, 9, 9, 1], value => drift.Add(BatchOf(value)));
        Assert.Collection(
            drift.Changes(),
            change => Assert.Matches("is missing in 25.0%", change),
            change => Assert.Matches("is outside 1 to 1 in 50.0%", change));
    }

    [Fact]
    public void PredictWarnsAndStillScores()
    {
        using var space = new Workspace();
        space.Train(Samples.Customers());
        Ran ran = space.Try("predict", Samples.Customers(50).Replace("/202", "/203", StringComparison.Ordinal));
        Assert.Equal((0, 51), (ran.ExitCode, ran.Lines.Length));
        Assert.StartsWith("Column 'since' is outside 2020-", ran.Errors, StringComparison.Ordinal);
    }

    [RealDataTheory]
    [InlineData(false)]
    [InlineData(true)]
    public void TheLaterCallsOfABankAreUnlikeItsEarlierOnes(bool shuffles)
    {
        string[] lines = File.ReadAllLines(SharedData.PathOf("tables/bank_marketing.csv"));
        if (shuffles)
        {
            new Random(1).Shuffle(lines.AsSpan(1));
        }

        using var space = new Workspace();
        int cut = lines.Length * 4 / 5;
        space.Train(string.Join('\n', lines[..cut]));
        string later = string.Join('\n', [lines[0], .. lines[cut..]]);
        string warnings = Workspace.Succeeded(space.Try("predict", later)).Errors;
        Assert.Matches(shuffles ? "^$" : "'euribor3m' is outside", warnings);
    }

    private static string[] ChangesOf(ColumnKind kind, object[] training, object[] later)
    {
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        var format = new ColumnFormat("x", kind) { Spellings = [.. training.OfType<string>().Distinct()] };
        var drift = new ColumnDrift(format, ColumnSummary.Of(new Column("x", kind, training), format.Spellings));
        drift.Add(new Column("x", kind, later));
        return [.. drift.Changes()];
    }
}
