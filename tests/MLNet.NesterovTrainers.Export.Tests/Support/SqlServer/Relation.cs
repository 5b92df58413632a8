using Microsoft.SqlServer.TransactSql.ScriptDom;

namespace MLNet.NesterovTrainers.Export.Tests.Support.SqlServer;

/// <summary>A column under the alias of its table.</summary>
internal sealed record Column(string Table, string Name, Operand Operand);

/// <summary>A table or the result of a query. Enumerating the rows moves the columns from one to the next.</summary>
internal sealed record Relation(Column[] Columns, IEnumerable<object?[]> Rows)
{
    /// <param name="heads">The name, the type and the collation of each column.</param>
    /// <param name="rows">Their values. They are enumerated again each time that the relation is.</param>
    public static Relation Of(IEnumerable<Column> heads, IEnumerable<object?[]> rows)
    {
        object?[] current = [];
        Column Reading(Column head, int place) =>
            head with { Operand = head.Operand with { Value = () => current[place] } };
        return new Relation([.. heads.Select(Reading)], rows.Select(row => current = row));
    }

    public static Column Head(string name, SqlDataTypeOption type) => new("", name, new Operand(type, () => null));

    public Relation Named(Identifier? alias) =>
        this with { Columns = Array.ConvertAll(Columns, column => column with { Table = alias?.Value ?? "" }) };

    public Operand AsScalar() => Columns.Single().Operand with { Value = () => Rows.SingleOrDefault()?[0] };
}
