using MLNet.NesterovTrainers.Export.Cards;
using MLNet.NesterovTrainers.Export.Text;

namespace MLNet.NesterovTrainers.Export.CSharp;

/// <summary>The struct Input of the generated class, which has a field for each column that the model reads.</summary>
internal sealed class CSharpInput
{
    // A field cannot have the name of its struct, and would hide a member of object.
    private static readonly string[] Reserved =
        ["Input", "Equals", "Finalize", "GetHashCode", "GetType", "MemberwiseClone", "ReferenceEquals", "ToString"];

    private readonly ScorecardInput[] _columns;
    private readonly Dictionary<string, string> _fields;

    public CSharpInput(Scorecard card)
    {
        _columns = [.. card.Columns()];
        string[] columnNames = [.. _columns.Select(column => column.ColumnName)];
        string[] fields = Names.Distinct(columnNames, CSharpSyntax.FieldName, [.. Reserved]);
        _fields = columnNames.Zip(fields).ToDictionary();
    }

    public string Declaration => Lines.Join(
    [
        "/// <summary>One row. NaN, null, empty text and the default date are missing values.</summary>",
        "public struct Input",
        "{",
        .. _columns.Select(column => $"\t{Field(column)}"),
        "}",
    ]);

    /// <summary>Statements that refuse an array of the wrong length, whose slots would mean something else.</summary>
    public IEnumerable<string> Checks =>
        from column in _columns
        where column.VectorSize is not null
        let name = _fields[column.ColumnName]
        let size = Digits.Of(column.VectorSize!.Value)
        let error = $"new global::System.ArgumentException(\"{name} needs {size} values.\")"
        select $"if (x.{name}?.Length != {size}) throw {error};";

    /// <summary>The expression for an input of the row x, in its own type.</summary>
    public string Access(ScorecardInput input) =>
        input.Slot is int slot ? $"x.{_fields[input.ColumnName]}[{Digits.Of(slot)}]" : $"x.{_fields[input.ColumnName]}";

    private string Field(ScorecardInput column)
    {
        string name = _fields[column.ColumnName];
        string type = CSharpSyntax.TypeName(column.ValueType) + (column.VectorSize is null ? "" : "[]");
        List<string> notes = [];
        if (!name.Equals(column.ColumnName, StringComparison.OrdinalIgnoreCase))
        {
            notes.Add(CSharpSyntax.Literal(column.ColumnName));
        }

        if (column.IsKey)
        {
            notes.Add("a key, from 1; 0 is missing");
        }

        string field = $"[JsonField] public {type} {name};";
        return notes.Count == 0 ? field : $"{field} // {string.Join(", ", notes)}";
    }
}
