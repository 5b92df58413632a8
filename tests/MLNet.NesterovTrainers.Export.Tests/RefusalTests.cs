namespace MLNet.NesterovTrainers.Export.Tests;

/// <summary>What a format cannot hold is refused, with the remedy.</summary>
public class RefusalTests
{
    private const string Long = "a name of 63 bytes, after which PostgreSQL reads no more of it: ";

    [Theory]
    [InlineData(SqlDialect.Sqlite, "age", "Age")]
    [InlineData(SqlDialect.SqlServer, "größe", "GRÖßE")]
    [InlineData(SqlDialect.SqlServer, "age", "age ")]
    [InlineData(SqlDialect.PostgreSql, Long + "1", Long + "2")]
    public void TwoInputsThatADatabaseWouldReadFromOneColumn(SqlDialect dialect, string first, string second)
    {
        Scorecard card = Small.Example(Small.Numbers(first, second)).Card;
        var error = Assert.Throws<ArgumentException>(() => card.ToSql("t", dialect));
        Assert.Contains($"'{first}' and '{second}'", error.Message, StringComparison.Ordinal);
        Assert.Contains("SqlExportOptions.ColumnNames", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void ANameThatADatabaseCannotHave()
    {
        Scorecard card = Examples.Get("empty").Card;
        Assert.Throws<ArgumentException>(() => card.ToSql("", SqlDialect.Sqlite));
        Assert.Throws<ArgumentException>(() => card.ToSql("a\0b", SqlDialect.Sqlite));
        Assert.Throws<ArgumentException>(() => card.ToSql(new string('a', 129), SqlDialect.SqlServer));
        Assert.Throws<ArgumentOutOfRangeException>(() => card.ToSql("t", (SqlDialect)3));
    }

    [Theory]
    [InlineData(SqlDialect.Sqlite, 2000)]
    [InlineData(SqlDialect.PostgreSql, 1600)]
    [InlineData(SqlDialect.SqlServer, 1024)]
    public void MoreInputsThanATableHasColumns(SqlDialect dialect, int limit)
    {
        Small.Wide(limit).Card.ToSql("t", dialect);
        var error = Assert.Throws<NotSupportedException>(() => Small.Wide(limit + 1).Card.ToSql("t", dialect));
        Assert.Contains("Set MaximumNonZeroWeights", error.Message, StringComparison.Ordinal);
    }

    /// <summary>The term for any other category is one factor, but it names every known category.</summary>
    [Fact]
    public void MoreLiteralsThanSqlServerTakesInAnExpression()
    {
        static Scorecard OtherThan(int known)
        {
            // Each tab is written by its code, so a category takes 1,001 literals.
            string pieces = string.Concat(Enumerable.Repeat("it's 1\t", 500));
            IEnumerable<int> rows = Enumerable.Range(0, 2000);
            var table = new TableOfValues(
                Small.Column("x", rows.Select(row => row < 200 ? $"rare {row}" : $"{pieces}{row % known}")),
                Small.Column("Label", rows.Select(row => row < 200)));
            var ml = new MLContext(1);
            return ml.Transforms.FeaturizeTable("Features", "x")
                .Append(ml.BinaryClassification.Trainers.NesterovSrsg(l1Regularization: 0.03f))
                .Fit(table)
                .GetScorecard(table.Schema);
        }

        Assert.Contains("N'64|'", OtherThan(65).ToSql("t", SqlDialect.SqlServer), StringComparison.Ordinal);

        Scorecard card = OtherThan(66);
        Assert.Equal(
            "The model has 66,071 names and constants in an expression, and SQL Server can take 65,535. " +
            "Set MaximumNonZeroWeights, merge rare categories, or use WriteOnnx.",
            Assert.Throws<NotSupportedException>(() => card.ToSql("t", SqlDialect.SqlServer)).Message);
    }

    [Theory]
    [InlineData(SqlDialect.Sqlite, "SQLite")]
    [InlineData(SqlDialect.PostgreSql, "PostgreSQL")]
    [InlineData(SqlDialect.SqlServer, "SQL Server")]
    public void FreeTextInSql(SqlDialect dialect, string database)
    {
        Scorecard card = WordExample.Get(seed: 1, classes: 2, hasTable: false).Card;
        Assert.Equal(
            $"The model reads free text in 'Message', which {database} cannot split into words as the model does. " +
            "Use ToCSharp, ToJson or the saved pipeline, or train without the text.",
            Assert.Throws<NotSupportedException>(() => card.ToSql("t", dialect)).Message);
    }

    [Fact]
    public void FreeTextsInOnnx()
    {
        Scorecard card = WordExample.Get(seed: 1, classes: 11, hasTable: true).Card;
        using var stream = new MemoryStream();
        var error = Assert.Throws<NotSupportedException>(() => card.WriteOnnx(stream));
        Assert.Contains("in 'Message' and 'the \"subject\"', which ONNX", error.Message, StringComparison.Ordinal);
        Assert.Equal(0, stream.Length);
    }

    [Fact]
    public void TooManyTermsForCSharpButNotForOnnx()
    {
        Scorecard card = Small.Wide(10_001).Card;
        Assert.Equal(
            "The model has 10,001 terms in a score, and a C# class can take 10,000. " +
            "Set MaximumNonZeroWeights, or use WriteOnnx.",
            Assert.Throws<NotSupportedException>(() => card.ToCSharp("Model")).Message);
        Assert.NotEmpty(OnnxRunner.Bytes(card));
    }
}
