using Microsoft.SqlServer.TransactSql.ScriptDom;

namespace MLNet.NesterovTrainers.Export.Tests.Support.SqlServer;

/// <summary>
/// Runs the tree that Microsoft's parser makes of a query, by the rules of SQL Server's manual. It knows only the
/// part of the language that ToSql writes, and has one table.
/// </summary>
internal sealed class SimulatedSqlServer
{
    private const long TableId = 1;

    private readonly string _tableName;
    private readonly Relation _table;

    public SimulatedSqlServer(string tableName, Column[] columns, IEnumerable<object?[]> rows)
    {
        _tableName = tableName;
        _table = Relation.Of(columns, rows.Select(row => Array.ConvertAll(row, Stored)));
    }

    /// <summary>A table of the card's inputs, each in its usual type.</summary>
    public SimulatedSqlServer(string tableName, Scorecard card, Rows rows)
        : this(
            tableName,
            [.. card.Inputs.Select(input => Relation.Head(input.Name, TypeOf(input.ValueType)))],
            Enumerable.Range(0, rows.Count).Select(row => Cells(card, rows, row)))
    {
    }

    private bool IsTemporary => _tableName.StartsWith('#');

    /// <summary>A table of one column, whose type is spelt as in CREATE TABLE.</summary>
    public static SimulatedSqlServer OfColumn(string tableName, string name, string type, IEnumerable<object?> values)
    {
        string[] parts = type.Split('(', ')');
        Column column = Relation.Head(name, Enum.Parse<SqlDataTypeOption>(parts[0], ignoreCase: true));
        int width = parts[0] is "char" or "nchar" ? int.Parse(parts[1], provider: null) : 0;
        object? Padded(object? value) => value is string text ? text.PadRight(width) : value;
        return new SimulatedSqlServer(tableName, [column], values.Select(value => new[] { Padded(value) }));
    }

    public Prediction[] Predict(Scorecard card, string query)
    {
        Relation result = Query(TransactSql.Select(query).QueryExpression, []);
        (string, object) Cell(Column column) => (column.Name, column.Operand.Value() ?? DBNull.Value);
        return [.. result.Rows.Select(_ => TestDatabase.ToPrediction(card, Array.ConvertAll(result.Columns, Cell)))];
    }

    /// <summary>What OBJECT_ID gives for a name in brackets.</summary>
    public long? ObjectId(string name) =>
        name == (IsTemporary ? "tempdb.." : "") + Identifier.EncodeIdentifier(_tableName) ? TableId : null;

    /// <summary>A query that may refer to the columns of those around it.</summary>
    public Relation Query(QueryExpression expression, Column[] outer)
    {
        var query = (QuerySpecification)expression;
        Relation from = query.FromClause is null
            ? new Relation([], [[]])
            : From(query.FromClause.TableReferences.Single(), outer);
        var scope = new Scope(this, [.. outer, .. from.Columns]);
        Func<bool?> where = query.WhereClause is null ? () => true : scope.Condition(query.WhereClause.SearchCondition);
        IEnumerable<object?[]> rows = from.Rows.Where(_ => where() == true);
        ScalarExpression? first = (query.SelectElements[0] as SelectScalarExpression)?.Expression;
        if (first is FunctionCall { FunctionName.Value: "MAX" } max)
        {
            Operand each = scope.Scalar(max.Parameters.Single());
            Operand highest = each with { Value = () => rows.Max(_ => each.Value()) };
            return Selected([new Column("", "", highest)], [[]]);
        }

        return Selected([.. query.SelectElements.SelectMany(element => Columns(element, from, scope))], rows);
    }

    private static Relation Selected(Column[] columns, IEnumerable<object?[]> rows) =>
        Relation.Of(columns, rows.Select(_ => Array.ConvertAll(columns, column => column.Operand.Value())));

    private static IEnumerable<Column> Columns(SelectElement element, Relation from, Scope scope) => element switch
    {
        SelectStarExpression star => from.Columns.Where(column => column.Table == star.Qualifier[0].Value),
        SelectScalarExpression one => [new Column("", one.ColumnName?.Value ?? "", scope.Scalar(one.Expression))],
        _ => throw new NotSupportedException(element.GetType().Name),
    };

    private static SqlDataTypeOption TypeOf(Type type) => type.Name switch
    {
        nameof(String) => SqlDataTypeOption.NVarChar,
        nameof(Boolean) => SqlDataTypeOption.Bit,
        nameof(Single) or nameof(Double) or nameof(TimeSpan) => SqlDataTypeOption.Float,
        nameof(UInt64) => SqlDataTypeOption.Numeric,
        nameof(DateTime) => SqlDataTypeOption.DateTime2,
        nameof(DateTimeOffset) => SqlDataTypeOption.DateTimeOffset,
        _ => SqlDataTypeOption.BigInt,
    };

    private static object?[] Cells(Scorecard card, Rows rows, int row) =>
    [
        .. card.Inputs.Select(input =>
            TestDatabase.Stored(SqlDialect.SqlServer, input, rows.Value(input, row), missingIsNull: row % 2 == 0)),
    ];

    private static object? Stored(object? value) => value switch
    {
        bool flag => flag ? 1L : 0L,
        short or int => Convert.ToInt64(value, provider: null),
        DateTime date => new DateTimeOffset(date.Ticks, TimeSpan.Zero),
        TimeSpan span => span.TotalSeconds,
        _ => value,
    };

    /// <summary>A type's id is its value in SqlDataTypeOption. A temporary table is listed only in tempdb.</summary>
    private Relation SystemColumns(string? database)
    {
        Column[] heads =
        [
            Relation.Head("object_id", SqlDataTypeOption.Int),
            Relation.Head("name", SqlDataTypeOption.NVarChar),
            Relation.Head("system_type_id", SqlDataTypeOption.Int),
        ];
        IEnumerable<Column> listed = database == (IsTemporary ? "tempdb" : null) ? _table.Columns : [];
        return Relation.Of(
            heads, listed.Select(column => new object?[] { TableId, column.Name, (long)column.Operand.Type }));
    }

    private Relation From(TableReference reference, Column[] outer)
    {
        switch (reference)
        {
            case NamedTableReference { SchemaObject.SchemaIdentifier.Value: "sys" } view:
                Assert.Equal("columns", view.SchemaObject.BaseIdentifier.Value);
                return SystemColumns(view.SchemaObject.DatabaseIdentifier?.Value);
            case NamedTableReference table:
                Assert.Equal(_tableName, table.SchemaObject.BaseIdentifier.Value);
                return _table.Named(table.Alias);
            case QueryDerivedTable table:
                return Query(table.QueryExpression, outer).Named(table.Alias);
            case InlineDerivedTable table:
                var scope = new Scope(this, outer);
                Operand[] values = [.. table.RowValues.Select(row => scope.Scalar(row.ColumnValues.Single()))];
                Column head = Relation.Head(table.Columns.Single().Value, Operand.CommonType(values));
                return Relation.Of([head], values.Select(value => new[] { value.Value() })).Named(table.Alias);
            case UnqualifiedJoin { UnqualifiedJoinType: UnqualifiedJoinType.CrossApply } join:
                Relation left = From(join.FirstTableReference, outer);
                Relation right = From(join.SecondTableReference, [.. outer, .. left.Columns]);
                return new Relation([.. left.Columns, .. right.Columns], left.Rows.SelectMany(_ => right.Rows));
            default:
                throw new NotSupportedException(reference.GetType().Name);
        }
    }
}
