namespace MLNet.NesterovTrainers.Tool;

/// <summary>The cells of one column, as text.</summary>
internal sealed class CsvColumn
{
    private readonly CsvRow[] _rows;
    private readonly int _index;

    public CsvColumn(CsvFile file, int index)
    {
        _rows = file.Rows;
        _index = index;
        Name = file.Header[index];
        Distinct = [.. Cells.Distinct()];
        Values = Array.FindAll(Distinct, cell => !MissingMarks.AmongQuantities(cell));
    }

    public string Name { get; }

    /// <summary>One for each row.</summary>
    public IEnumerable<string> Cells => _rows.Select(row => row.Cells[_index]);

    /// <summary>Each row's cell, with the file's own spelling of it and its line.</summary>
    public IEnumerable<(string Cell, string Spelling, long Line)> Spellings =>
        _rows.Select(row => (row.Cells[_index], row.SpellingOf(_index), row.Line));

    /// <summary>The different cells, in the order of the file.</summary>
    public string[] Distinct { get; }

    /// <summary>The different cells that are not missing, if the column holds numbers or dates.</summary>
    public string[] Values { get; }

    /// <summary>The column's name for a message.</summary>
    public string Quoted => Excerpt.Quoted(Name);

    public long LineOf(string cell) => _rows.First(row => row.Cells[_index] == cell).Line;

    /// <summary>A cell and its first line, for a message.</summary>
    public string Cite(string cell) => $"{Excerpt.Quoted(cell)} on line {LineOf(cell)}";

    /// <summary>How many rows have one of these cells.</summary>
    public int CountOf(IEnumerable<string> cells) => Cells.Count(cells.ToHashSet().Contains);

    /// <summary>The values that a format gives the cells. Each spelling is read once.</summary>
    public Column Read(ColumnFormat format)
    {
        var reader = new CellReader(format);
        Dictionary<string, object> known = [];
        object ValueOf(CsvRow row)
        {
            string written = row.SpellingOf(_index);
            if (!known.TryGetValue(written, out object? value))
            {
                value = known[written] = reader.Read(written) ?? throw new FormatException(
                    $"Line {row.Line}: {Excerpt.Quoted(written)} in column {Quoted} {reader.FaultOf(written)}");
            }

            return value;
        }

        return new Column(format.InputName, format.Kind, Array.ConvertAll(_rows, ValueOf));
    }
}
