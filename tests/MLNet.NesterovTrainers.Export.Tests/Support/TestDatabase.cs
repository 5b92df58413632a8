using System.Data.Common;
using System.Globalization;
using Microsoft.Data.Sqlite;
using MLNet.NesterovTrainers.Export.Tests.Support.SqlServer;
using Npgsql;

namespace MLNet.NesterovTrainers.Export.Tests.Support;

/// <summary>
/// A connection to a real database. Its tables are temporary, so tests neither meet nor leave anything.
/// </summary>
internal sealed class TestDatabase : IDisposable
{
    public static readonly string? PostgreSqlConnection = Environment.GetEnvironmentVariable("NESTEROV_POSTGRES");

    private readonly SqlDialect _dialect;
    private readonly DbConnection _connection;

    public TestDatabase(SqlDialect dialect)
    {
        _dialect = dialect;
        _connection = dialect == SqlDialect.Sqlite
            ? new SqliteConnection("Data Source=:memory:")
            : new NpgsqlConnection($"{PostgreSqlConnection};Pooling=false");
        _connection.Open();
        if (dialect == SqlDialect.PostgreSql)
        {
            // The query must not depend on how the server reads backslashes, or on the collation of a column.
            Execute("SET standard_conforming_strings = off");
            Execute(
                "CREATE COLLATION pg_temp.loose (provider = icu, locale = 'und-u-ks-level1', deterministic = false)");
        }
    }

    /// <summary>A type of text that ignores case.</summary>
    public string LooseText => _dialect == SqlDialect.Sqlite ? "text COLLATE NOCASE" : "text COLLATE pg_temp.loose";

    public static string Quoted(string name) => $"\"{name.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";

    public static Prediction[] Predict(SqlDialect dialect, Scorecard card, Rows rows)
    {
        const string Name = "user's \"table\"";
        if (dialect == SqlDialect.SqlServer)
        {
            return new SimulatedSqlServer(Name, card, rows).Predict(card, card.ToSql(Name, dialect));
        }

        using var database = new TestDatabase(dialect);
        database.Fill(Name, card, rows);
        return database.Predict(card, card.ToSql(Name, dialect));
    }

    /// <summary>Scores a table whose only column, x, has a type as the database spells it.</summary>
    public static Prediction[] Predict<T>(SqlDialect dialect, Scorecard card, string type, IEnumerable<T> values)
    {
        string query = card.ToSql("cells", dialect);
        if (dialect == SqlDialect.SqlServer)
        {
            return SimulatedSqlServer.OfColumn("cells", "x", type, values.Cast<object?>()).Predict(card, query);
        }

        using var database = new TestDatabase(dialect);
        database.Execute($"CREATE TEMPORARY TABLE cells (x {type})");
        foreach (T value in values)
        {
            database.Insert("cells", [value]);
        }

        return database.Predict(card, query);
    }

    /// <summary>Makes a table of a row number and the card's inputs. Every other missing value becomes NULL.</summary>
    public void Fill(string table, Scorecard card, Rows rows, string typeOfSingles = "double precision")
    {
        string Type(ScorecardInput input) => input.ValueType == typeof(float) ? typeOfSingles : TypeOf(input.ValueType);
        IEnumerable<string> columns = card.Inputs.Select(input => $", {Quoted(input.Name)} {Type(input)}");
        Execute($"CREATE TEMPORARY TABLE {Quoted(table)} (row_number integer{string.Concat(columns)})");
        for (int row = 0; row < rows.Count; row++)
        {
            object? Cell(ScorecardInput input) => Stored(_dialect, input, rows.Value(input, row), row % 2 == 0);
            Insert(table, [row, .. card.Inputs.Select(Cell)]);
        }
    }

    public void Insert(string table, params object?[] values) =>
        Execute(
            $"INSERT INTO {Quoted(table)} VALUES ({string.Join(", ", values.Select((_, k) => $"${k + 1}"))})", values);

    public void Execute(string sql, params object?[] values)
    {
        using DbCommand command = Command(sql, values);
        command.ExecuteNonQuery();
    }

    /// <summary>Each row as its columns' names and values.</summary>
    public List<(string Name, object Value)[]> Query(string sql)
    {
        using DbCommand command = Command(sql, []);
        using DbDataReader reader = command.ExecuteReader();
        List<(string, object)[]> rows = [];
        while (reader.Read())
        {
            rows.Add([.. Enumerable.Range(0, reader.FieldCount).Select(k => (reader.GetName(k), reader.GetValue(k)))]);
        }

        return rows;
    }

    public Prediction[] Predict(Scorecard card, string query) =>
        [.. Query(query).Select(row => ToPrediction(card, row))];

    public void Dispose() => _connection.Dispose();

    public static Prediction ToPrediction(Scorecard card, (string Name, object Value)[] row)
    {
        // The cast fails unless the column is a double.
        double[] Numbers(Func<string, bool> isWanted) =>
            [.. row.Where(cell => isWanted(cell.Name)).Select(
                cell => cell.Value is DBNull ? double.NaN : (double)cell.Value)];

        object label = row.First(cell => cell.Name == "PredictedLabel").Value;
        double[] score = [.. Numbers(name => name == "Score").Take(1)];
        double[] probability = [.. Numbers(name => name == "Probability").Take(1)];
        if (card.Classes.Count == 0)
        {
            bool? isPositive = label is DBNull ? null : Convert.ToBoolean(label, CultureInfo.InvariantCulture);
            return new(score, isPositive?.ToString(), probability);
        }

        double[] scores = Numbers(name => name.StartsWith("Score_", StringComparison.Ordinal));
        double[] probabilities = Numbers(name => name.StartsWith("Probability_", StringComparison.Ordinal));
        Assert.Equal(scores.Aggregate(Math.Max), score[0]);
        Assert.Equal(probabilities.Length == 0 ? [] : [probabilities.Aggregate(Math.Max)], probability);
        return new(scores, label as string, probabilities);
    }

    private DbCommand Command(string sql, object?[] values)
    {
        DbCommand command = _connection.CreateCommand();
        command.CommandText = sql;
        for (int k = 0; k < values.Length; k++)
        {
            DbParameter parameter = command.CreateParameter();
            parameter.ParameterName = _dialect == SqlDialect.Sqlite ? $"${k + 1}" : "";
            parameter.Value = values[k] ?? DBNull.Value;
            command.Parameters.Add(parameter);
        }

        return command;
    }

    private string TypeOf(Type type) => type.Name switch
    {
        nameof(String) => LooseText,
        nameof(Boolean) => "boolean",
        nameof(Double) => "double precision",
        nameof(UInt64) => "numeric",
        nameof(DateTime) => "timestamp",
        nameof(DateTimeOffset) => "timestamptz",
        nameof(TimeSpan) => _dialect == SqlDialect.Sqlite ? "text" : "interval",
        _ => "bigint",
    };

    public static object? Stored(SqlDialect dialect, ScorecardInput input, object value, bool missingIsNull)
    {
        bool isPostgreSql = dialect == SqlDialect.PostgreSql;
        bool isNaN = value is float.NaN or double.NaN;
        bool isMissing =
            isNaN || value is "" || value.Equals(default(DateTime)) || value.Equals(default(DateTimeOffset));
        if ((isNaN && !isPostgreSql) || (missingIsNull && (isMissing || (input.IsKey && value is 0u))))
        {
            return null;
        }

        return value switch
        {
            // As from a file that says 0.1, which ML.NET reads as a Single and the database as a double.
            float number => double.Parse(number.ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture),
            ulong number => isPostgreSql ? (decimal)number : (double)number,
            sbyte or byte or ushort or uint => Convert.ToInt64(value, CultureInfo.InvariantCulture),
            DateTimeOffset date when isPostgreSql => date.ToUniversalTime(),
            _ => value,
        };
    }
}

/// <summary>A test on a PostgreSQL server, such as that of "bash .ci/postgres dotnet test".</summary>
[AttributeUsage(AttributeTargets.Method)]
public sealed class PostgreSqlTheoryAttribute : TheoryAttribute
{
    public PostgreSqlTheoryAttribute() =>
        Skip = TestDatabase.PostgreSqlConnection is null ? "NESTEROV_POSTGRES names no PostgreSQL server." : null;
}
