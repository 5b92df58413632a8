using System.Data.Common;
using MLNet.NesterovTrainers.Export.Tests.Support.SqlServer;

namespace MLNet.NesterovTrainers.Export.Tests;

public class SqliteTests
{
    public static TheoryData<string> Cases => [.. SqlCases.All.Keys];

    [Theory]
    [MemberData(nameof(Cases))]
    public void Holds(string rule) => SqlCases.Run(rule, SqlDialect.Sqlite);

    [Fact]
    public void AnImportedFileHasTextInEveryColumn()
    {
        float[] ages = [.. Enumerable.Range(0, 60).Select(row => row % 5 == 0 ? float.NaN : row)];
        bool[] owners = [.. Enumerable.Range(0, 60).Select(row => row % 2 == 0)];
        IEnumerable<bool> labels = ages.Zip(owners, (age, owner) => owner && !(age < 30));
        Example example = Small.Example(
            new TableOfValues(Small.Column("age", ages), Small.Column("owner", owners), Small.Column("Label", labels)));

        using var database = new TestDatabase(SqlDialect.Sqlite);
        database.Execute("CREATE TABLE imported (age text, owner text)");
        foreach ((float age, bool owner) in ages.Zip(owners))
        {
            database.Insert("imported", float.IsNaN(age) ? "" : FormattableString.Invariant($"{age}"), $"{owner}");
        }

        example.Check(database.Predict(example.Card, example.Card.ToSql("imported", SqlDialect.Sqlite)));
    }

    [Theory]
    [InlineData("text")]
    [InlineData("real")]
    [InlineData("")]
    public void TextThatIsNoNumberIsMissing(string type)
    {
        double[] values = [.. Enumerable.Range(0, 100).Select(row => (double)row)];
        string[] noNumbers = ["NA", "NaN", "?", " ", "", "3,5", "12 kg"];
        ReadsAs(
            values,
            type,
            [
                ("35.5", 35.5), (" 40 ", 40), ("7e1", 70), ("+8", 8), ("9e999", double.PositiveInfinity), (20, 20),
                (long.MaxValue, long.MaxValue), .. noNumbers.Select(text => ((object)text, double.NaN)),
            ]);
    }

    [Fact]
    public void ABooleanMayBeAWord()
    {
        bool[] values = [.. Enumerable.Range(0, 100).Select(row => row >= 50)];
        ReadsAs(values, "", [("t", true), ("Yes", true), (" TRUE", true), (1, true), ("N", false), ("0", false)]);
    }

    [Fact]
    public void ADateIsReadToTheTickAndOtherTextIsMissing()
    {
        // The ramps lie within the last millisecond of a day.
        DateTime start = new(2024, 3, 1, 23, 59, 59, 999);
        DateTime[] values = [.. Enumerable.Range(0, 100).Select(row => start.AddTicks(100 * row))];
        ReadsAs(
            values,
            "",
            [
                ("2024-03-01 23:59:59.9992", start.AddTicks(2000)), ("2024-03-01T23:59:59.9997Z", start.AddTicks(7000)),
                ("2024-03-01 18:59:59.9996543-05:00", start.AddTicks(6543)), ("2024-03-01", start.Date),
                ("2024-03-01 18:59:59-05:00", start.AddMilliseconds(-999)), (2460371.5, start.AddMilliseconds(1)),
                (DateTime.MaxValue, DateTime.MaxValue), ("now", default), ("12:00", default), ("2024", default),
            ]);
    }

    [Fact]
    public void ATimeSpanMayHaveAnyNumberOfHours()
    {
        TimeSpan[] values = [.. Enumerable.Range(-50, 100).Select(row => TimeSpan.FromHours(3 * row))];
        (object Stored, double Hours)[] cells =
        [
            ("100:30:00", 100.5), ("-1:30:00", -1.5), ("2:15", 2.25), ("-2.12:00:00", -60), ("5400", 1.5), (900, 0.25),
        ];
        ReadsAs(values, "", [.. cells.Select(cell => (cell.Stored, TimeSpan.FromHours(cell.Hours)))]);
    }

    /// <summary>Fits a rising column, and checks that each stored cell scores as its value does.</summary>
    private static void ReadsAs<T>(T[] training, string type, (object Stored, T Value)[] cells)
        where T : notnull
    {
        // The share of true rises all the way, so that different values score differently.
        IEnumerable<bool> labels = Enumerable.Range(0, training.Length).Select(row => row * 37 % 100 < row);
        var table = new TableOfValues(Small.Column("x", training), Small.Column("Label", labels));
        var ml = new MLContext(1);
        ITransformer model = ml.Transforms.FeaturizeTable("Features", "x")
            .Append(ml.BinaryClassification.Trainers.NesterovPsg(l2Regularization: 0.05f))
            .Fit(table);
        var rows = new TableOfValues(
            Small.Column("x", cells.Select(cell => cell.Value)), Small.Column("Label", cells.Select(_ => false)));
        var example = new Example(model, rows);
        Assert.NotEmpty(example.Card.Terms);
        example.Check(TestDatabase.Predict(SqlDialect.Sqlite, example.Card, type, cells.Select(cell => cell.Stored)));
    }
}

public class PostgreSqlTests
{
    public static TheoryData<string> Cases => [.. SqlCases.All.Keys];

    [PostgreSqlTheory]
    [MemberData(nameof(Cases))]
    public void Holds(string rule) => SqlCases.Run(rule, SqlDialect.PostgreSql);
}

public class SqlServerTests
{
    [Fact]
    public void AModelOfDateTimesReadsAColumnWithOffsetsInUtc()
    {
        DateTime[] times = [.. Enumerable.Range(0, 60).Select(row => new DateTime(2024, 1, 1).AddHours(row))];
        Example example = Small.Example(new TableOfValues(
            Small.Column("x", times), Small.Column("Label", times.Select((_, row) => row < 30))));

        IEnumerable<DateTimeOffset> local =
            times.Select(time => new DateTimeOffset(time, TimeSpan.Zero).ToOffset(TimeSpan.FromHours(5.5)));
        example.Check(TestDatabase.Predict(SqlDialect.SqlServer, example.Card, "datetimeoffset", local));
    }

    [Theory]
    [InlineData("it's [a] table")]
    [InlineData("#temporary")]
    public void TheTypeOfAColumnIsFoundInAnyTable(string tableName)
    {
        string[] jobs = [.. Enumerable.Range(0, 60).Select(row => row < 30 ? "cook" : "clerk")];
        Example example = Small.Example(
            new TableOfValues(Small.Column("Job", jobs), Small.Column("Label", jobs.Select(job => job == "cook"))));
        var options = new SqlExportOptions { ColumnNames = new Dictionary<string, string> { ["Job"] = "one's [job]" } };

        var server = SimulatedSqlServer.OfColumn(tableName, "one's [job]", "char(8)", jobs);
        example.Check(server.Predict(example.Card, example.Card.ToSql(tableName, SqlDialect.SqlServer, options)));
    }

    [Fact]
    public void NoTextOfUsersIsAScriptVariableOrABatchSeparator()
    {
        string[] texts = ["$(PATH)", "a\nGO\nb", "end\\\nnext"];
        var table = new TableOfValues(
            Small.Column("Job", Enumerable.Range(0, 60).Select(row => texts[row % 3])),
            Small.Column("Label", Enumerable.Range(0, 60).Select(row => row % 3 == 0)));
        string query =
            Small.Example(table).Card.ToSql("t", SqlDialect.SqlServer, new SqlExportOptions { SchemaName = "dbo" });

        Assert.Empty(texts.Select(text => text + "|").Except(TransactSql.Texts(TransactSql.Parse(query))));
        Assert.DoesNotMatch(@"\$\(|\nGO|\\\n", query);
        Assert.Contains("FROM [dbo].[t] AS t", query, StringComparison.Ordinal);
    }
}

/// <summary>What must hold on every real database.</summary>
internal static class SqlCases
{
    public static readonly Dictionary<string, Action<TestDatabase, SqlDialect>> All =
        new Action<TestDatabase, SqlDialect>[]
    {
        ExtremeScoresDoNotOverflow, TheTableMayHaveColumnsNamedLikeOurs, OptionsFitTheQueryToTheTable,
        AColumnThatIsNotThereIsAnError, DoublesAreRoundedAsMLNetReadsThem, ASumMayBeLongerThanTheLimitOnDepth,
        ClassesMayBeManyAndAlike,
    }.ToDictionary(rule => rule.Method.Name);

    public static void Run(string rule, SqlDialect dialect)
    {
        using var database = new TestDatabase(dialect);
        All[rule](database, dialect);
    }

    private static void ExtremeScoresDoNotOverflow(TestDatabase database, SqlDialect dialect)
    {
        var ml = new MLContext(1);
        float[] values = [.. Enumerable.Range(0, 90).Select(row => (row - 45) / 10f)];
        var table = new TableOfValues(
            Small.Column("x", values),
            Small.Column("Label", values.Select(x => x > 0)),
            Small.Column("Class", values.Select(x => x < -1 ? "low" : x > 1 ? "high" : "middle")));
        var logistic = ml.BinaryClassification.Trainers.LbfgsLogisticRegression();
        IEstimator<ITransformer>[] trainers =
        [
            logistic,
            ml.MulticlassClassification.Trainers.LbfgsMaximumEntropy("Class"),
            ml.MulticlassClassification.Trainers.OneVersusAll(
                ml.BinaryClassification.Trainers.LbfgsLogisticRegression("Class"), "Class"),
        ];

        float[] extremes = [-1e30f, -1e4f, -300, -100, 100, 300, 1e4f, 1e30f];
        database.Execute("CREATE TEMPORARY TABLE extremes (x double precision)");
        Array.ForEach(extremes, x => database.Insert("extremes", (double)x));
        foreach (IEstimator<ITransformer> trainer in trainers)
        {
            Scorecard card = ml.Transforms.Conversion.MapValueToKey("Class")
                .Append(ml.Transforms.Concatenate("Features", "x"))
                .Append(trainer)
                .Fit(table)
                .GetScorecard(table.Schema);
            IEnumerable<double> expected = card.Score(new TableOfValues(Small.Column("x", extremes))).SelectMany(
                result => card.Classes.Count == 0 ? [result.Probability!.Value] : result.Probabilities);
            IEnumerable<double> actual =
                database.Predict(card, card.ToSql("extremes", dialect)).SelectMany(row => row.Probabilities);
            Assert.Equal(expected, actual, (left, right) => Math.Abs(left - right) < 1e-6);
        }
    }

    private static void TheTableMayHaveColumnsNamedLikeOurs(TestDatabase database, SqlDialect dialect)
    {
        Example example = Small.Example(Small.Numbers("Score", "PredictedLabel", "x2", "x1", "x", "t", "v", "s0"));
        database.Fill("v", example.Card, example.Rows);
        example.Check(database.Predict(example.Card, example.Card.ToSql("v", dialect)));
    }

    private static void OptionsFitTheQueryToTheTable(TestDatabase database, SqlDialect dialect)
    {
        Example example = Small.Example(Small.Numbers("age", "Age"));
        database.Execute("CREATE TEMPORARY TABLE people (id integer, mine real, yours real)");
        for (int row = 0; row < example.Rows.Count; row++)
        {
            database.Insert("people", [row, .. example.Card.Inputs.Select(input => example.Rows.Value(input, row))]);
        }

        var options = new SqlExportOptions
        {
            SchemaName = dialect == SqlDialect.Sqlite ? "temp" : "pg_temp",
            ColumnNames = new Dictionary<string, string> { ["age"] = "mine", ["Age"] = "yours", ["unused"] = "mine" },
            KeptColumns = ["id"],
        };
        string query = example.Card.ToSql("people", dialect, options);
        example.Check(database.Predict(example.Card, query));
        var seventh = Assert.Single(database.Query($"SELECT * FROM ({query}) AS scored WHERE id = 7"));
        Assert.Equal(["PredictedLabel", "Score", "id"], seventh.Select(cell => cell.Name));
    }

    private static void AColumnThatIsNotThereIsAnError(TestDatabase database, SqlDialect dialect)
    {
        database.Execute("CREATE TEMPORARY TABLE people (height real)");
        string query = Small.Example(Small.Numbers("weight")).Card.ToSql("people", dialect);
        Assert.Contains(
            "weight", Assert.ThrowsAny<DbException>(() => database.Query(query)).Message, StringComparison.Ordinal);
    }

    /// <summary>Above 2^24, a Single holds only even numbers, and an odd one is a tie.</summary>
    private static void DoublesAreRoundedAsMLNetReadsThem(TestDatabase database, SqlDialect dialect)
    {
        int[] stamps = [.. Enumerable.Range(1 << 24, 200)];
        var table = new TableOfValues(
            Small.Column("stamp", stamps.Select(stamp => (float)stamp)),
            Small.Column("Label", stamps.Select(stamp => stamp % 100 < 50)));
        Example example = Small.Example(table);
        database.Execute("CREATE TEMPORARY TABLE stamps (stamp integer)");
        Array.ForEach(stamps, stamp => database.Insert("stamps", stamp));
        example.Check(database.Predict(example.Card, example.Card.ToSql("stamps", dialect)));
    }

    private static void ASumMayBeLongerThanTheLimitOnDepth(TestDatabase database, SqlDialect dialect)
    {
        // A row of so many doubles would not fit PostgreSQL's page.
        Example example = Small.Wide(1100);
        database.Fill("wide", example.Card, example.Rows, typeOfSingles: "real");
        example.Check(database.Predict(example.Card, example.Card.ToSql("wide", dialect)));
    }

    /// <summary>
    /// More classes than an old SQLite allows arguments, with names that differ only late, or in case.
    /// </summary>
    private static void ClassesMayBeManyAndAlike(TestDatabase database, SqlDialect dialect)
    {
        string[] classes = ["a", "A", "?", "!", .. Enumerable.Range(0, 126).Select(k => $"{new string('語', 30)}{k}")];
        var table = new TableOfValues(Small.Column("Job", classes), Small.Column("Label", classes));
        var ml = new MLContext(1);
        ITransformer model = ml.Transforms.Conversion.MapValueToKey("Label")
            .Append(ml.Transforms.Categorical.OneHotEncoding("Features", "Job"))
            .Append(ml.MulticlassClassification.Trainers.NesterovSrsg(new SrsgOptions { L1Regularization = 0.002f }))
            .Fit(table);
        var example = new Example(model, table);
        database.Fill("jobs", example.Card, example.Rows);

        string query = $"SELECT * FROM ({example.Card.ToSql("jobs", dialect)}) AS scored";
        Prediction[] predictions = database.Predict(example.Card, query);
        example.Check(predictions);
        Assert.Equal(classes, predictions.Select(prediction => prediction.Label));
        Assert.Distinct(database.Query(query)[0].Select(cell => cell.Name.ToUpperInvariant()));
    }
}
