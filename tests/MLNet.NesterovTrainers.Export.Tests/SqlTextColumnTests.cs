namespace MLNet.NesterovTrainers.Export.Tests;

/// <summary>A text input finds its categories in each type of column that may hold them.</summary>
public class SqlTextColumnTests
{
    private static readonly string?[] Trimmed = ["ab", "abcde", "a b", " ab", "", null];
    private static readonly string?[] Padded = ["ab   ", "abcde", "a b  ", " ab  ", "     ", null];

    [Theory]
    [InlineData(SqlDialect.SqlServer, "char(5)")]
    [InlineData(SqlDialect.SqlServer, "nchar(5)")]
    public void AFixedWidthColumnMatchesPaddedAndTrimmedText(SqlDialect dialect, string type)
    {
        ReadsAs(Padded, dialect, type, Trimmed);
        ReadsAs(Trimmed, dialect, type, Trimmed);
    }

    [PostgreSqlTheory]
    [InlineData("char(5)")]
    [InlineData("char(5) COLLATE pg_temp.loose")]
    public void SoDoesOneOfPostgreSql(string type) =>
        AFixedWidthColumnMatchesPaddedAndTrimmedText(SqlDialect.PostgreSql, type);

    [Theory]
    [InlineData(SqlDialect.SqlServer)]
    public void AValueCountsAsOneCategoryIfTheModelKnowsBothForms(SqlDialect dialect)
    {
        Example example = Fit(["ab", "ab   ", "cd"], scored: ["ab   ", "cd"]);
        example.Check(TestDatabase.Predict(dialect, example.Card, "char(5)", ["ab", "cd"]));
    }

    /// <summary>Only the missing value and one padded text have a weight, so the card names no blank text.</summary>
    [Theory]
    [InlineData(SqlDialect.SqlServer)]
    public void BlanksAreNotMissingToAModelOfPaddedText(SqlDialect dialect)
    {
        string[] known = ["", "ab ", "   ", "cd ", "ef "];
        string[] texts = [.. Enumerable.Range(0, 100).Select(row => known[row % 5])];
        var table =
            new TableOfValues(Small.Column("x", texts), Small.Column("Label", texts.Select(x => x is "" or "ab ")));
        var options = new SrsgOptions { L1Regularization = 0.1f, Loss = NesterovLoss.SquaredHinge };
        var ml = new MLContext(1);
        ITransformer model = ml.Transforms.FeaturizeTable("Features", "x")
            .Append(ml.BinaryClassification.Trainers.NesterovSrsg(options))
            .Fit(table);
        var example = new Example(model, table);
        Assert.Equal(["ab "], example.Card.Terms.SelectMany(term => term.Factors[0].Texts));

        example.Check(TestDatabase.Predict(dialect, example.Card, "char(3)", texts.Select(x => x == "" ? null : x)));
    }

    [Theory]
    [InlineData(SqlDialect.Sqlite, "char(5)")]
    [InlineData(SqlDialect.SqlServer, "nvarchar")]
    public void SpacesCountInAColumnThatDoesNotPad(SqlDialect dialect, string type)
    {
        string?[] both = [.. Trimmed, .. Padded];
        ReadsAs(Padded, dialect, type, both, meant: both);
        ReadsAs(Trimmed, dialect, type, both, meant: both);
    }

    [Theory]
    [InlineData(SqlDialect.Sqlite, "boolean", "True", "False")]
    [InlineData(SqlDialect.Sqlite, "integer", "yes", "no")]
    [InlineData(SqlDialect.SqlServer, "bit", "True", "False")]
    [InlineData(SqlDialect.SqlServer, "bit", "Y", "N")]
    [InlineData(SqlDialect.SqlServer, "bit", "1", "0")]
    public void ABooleanIsReadAsTheModelsWordForIt(SqlDialect dialect, string type, string yes, string no) =>
        ReadsAs([yes, no, null], dialect, type, new bool?[] { true, false, null });

    [PostgreSqlTheory]
    [InlineData("True", "False")]
    [InlineData("true", "false")]
    [InlineData("t", "f")]
    [InlineData("1", "0")]
    public void SoIsOneOfPostgreSql(string yes, string no) =>
        ABooleanIsReadAsTheModelsWordForIt(SqlDialect.PostgreSql, "boolean", yes, no);

    [Theory]
    [InlineData(SqlDialect.Sqlite, "text")]
    [InlineData(SqlDialect.SqlServer, "nvarchar")]
    public void ATextIsNeverTakenForAnotherWord(SqlDialect dialect, string type)
    {
        string?[] words = ["True", "true", "TRUE", "t", "1", "False", "false", "f", "0"];
        ReadsAs(["True", "False"], dialect, type, words, meant: words);
    }

    [Theory]
    [InlineData(SqlDialect.Sqlite, "integer")]
    [InlineData(SqlDialect.SqlServer, "bit")]
    public void TheDatabasesOwnWordForABooleanComesFirst(SqlDialect dialect, string type) =>
        ReadsAs(["True", "False", "1", "0"], dialect, type, [true, false], meant: ["1", "0"]);

    /// <summary>SQLite stores the text 0 as a number in such a column, and F is a grade here.</summary>
    [Fact]
    public void ANumberOfSqliteIsNotTakenForALetter() =>
        ReadsAs(["F", "T", "2"], SqlDialect.Sqlite, "numeric", ["F", "0", "1", "2"], meant: ["F", "0", "1", "2"]);

    [PostgreSqlTheory]
    [InlineData(SqlDialect.PostgreSql)]
    public void TheseHoldOnPostgreSqlToo(SqlDialect dialect)
    {
        AValueCountsAsOneCategoryIfTheModelKnowsBothForms(dialect);
        BlanksAreNotMissingToAModelOfPaddedText(dialect);
        SpacesCountInAColumnThatDoesNotPad(dialect, "varchar(5)");
        ATextIsNeverTakenForAnotherWord(dialect, "text COLLATE pg_temp.loose");
    }

    /// <summary>Checks that stored values score as the texts that are meant, by default the known ones.</summary>
    private static void ReadsAs<T>(
        string?[] known, SqlDialect dialect, string type, T[] stored, string?[]? meant = null)
    {
        Example example = Fit(known, meant ?? known);
        example.Check(TestDatabase.Predict(dialect, example.Card, type, stored));
    }

    /// <summary>Each known text has its own share of true rows, and so its own score.</summary>
    private static Example Fit(string?[] known, string?[] scored)
    {
        static TableOfValues Table(string?[] texts, IEnumerable<bool> labels) =>
            new(Small.Column("x", texts.Select(text => text ?? "")), Small.Column("Label", labels));

        (string? Text, bool Label)[] rows =
            [.. known.SelectMany((text, k) => Enumerable.Range(0, 20).Select(row => (text, row <= 3 * k)))];
        var options = new NesterovPsgTrainer.Options { L2Regularization = 0.05f, Loss = NesterovLoss.SquaredHinge };
        var ml = new MLContext(1);
        ITransformer model = ml.Transforms.FeaturizeTable("Features", "x")
            .Append(ml.BinaryClassification.Trainers.NesterovPsg(options))
            .Fit(Table([.. rows.Select(row => row.Text)], rows.Select(row => row.Label)));
        return new Example(model, Table(scored, scored.Select(_ => false)));
    }
}
