namespace MLNet.NesterovTrainers.Export.Tests;

/// <summary>No test runs SQL Server, so these check the words that make it read a column rightly.</summary>
public class SqlServerReadingTests
{
    [Fact]
    public void ATextIsComparedInABinaryCollation() =>
        Assert.Matches(@"t\.\[x\].* COLLATE \w+_BIN2 AS x1", QueryOf(row => row < 30 ? "pro" : "Pro"));

    /// <summary>A cast to datetime2 drops the offset, and keeps the local time.</summary>
    [Fact]
    public void ADateWithAnOffsetIsMovedToUtc()
    {
        var start = new DateTimeOffset(2024, 1, 1, 0, 0, 0, TimeSpan.FromHours(5));

        Assert.Contains("SWITCHOFFSET(t.[x], 0)", QueryOf(row => start.AddHours(row)), StringComparison.Ordinal);
        Assert.DoesNotContain("SWITCHOFFSET", QueryOf(row => start.DateTime.AddHours(row)), StringComparison.Ordinal);
    }

    private static string QueryOf<T>(Func<int, T> valueOf)
    {
        IEnumerable<int> rows = Enumerable.Range(0, 60);
        var table = new TableOfValues(
            Small.Column("x", rows.Select(valueOf)), Small.Column("Label", rows.Select(row => row < 30)));
        return Small.Example(table).Card.ToSql("rows", SqlDialect.SqlServer);
    }
}
