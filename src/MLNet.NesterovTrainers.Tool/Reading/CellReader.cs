namespace MLNet.NesterovTrainers.Tool;

/// <summary>
/// Turns cells into the values of a <see cref="Column"/>, as a format says. It looks at one cell at a time and guesses
/// nothing. Training and prediction both read through it, so they cannot disagree.
/// </summary>
internal sealed class CellReader
{
    private readonly ColumnFormat _format;
    private readonly HashSet<string> _exactMarks;
    private readonly HashSet<string> _marks;
    private readonly Dictionary<string, string> _spellings = new(StringComparer.OrdinalIgnoreCase);

    public CellReader(ColumnFormat format)
    {
        _format = format;
        _exactMarks = ["", .. format.Missing ?? []];
        _marks = new HashSet<string>(_exactMarks, StringComparer.OrdinalIgnoreCase);
        foreach (string spelling in format.Spellings ?? [])
        {
            _spellings[CsvRow.Clean(spelling)] = spelling;
        }

        MissingValue = format.Kind switch
        {
            ColumnKind.Number => double.NaN,
            ColumnKind.Date => default(DateTime),
            _ => "",
        };
    }

    public object MissingValue { get; }

    /// <summary>Null if the cell cannot be read.</summary>
    /// <param name="written">The cell as the file has it, without the spaces around it.</param>
    public object? Read(string written)
    {
        if (_format.Kind == ColumnKind.Text)
        {
            return _marks.Contains(written) ? "" : written;
        }

        if (_format.Kind == ColumnKind.Number && NumberSpelling.ParsePlain(written, _format.DecimalMark) is { } plain)
        {
            return plain;
        }

        string cell = CsvRow.Clean(written);
        if (_exactMarks.Contains(cell))
        {
            return MissingValue;
        }

        if (_format.Kind == ColumnKind.Category)
        {
            return _spellings.GetValueOrDefault(cell) ?? (_marks.Contains(cell) ? "" : written);
        }

        if (MissingMarks.AmongQuantities(cell))
        {
            return MissingValue;
        }

        object? value = ReadingsOf(cell) is [object only] ? only : null;
        return value ?? (_format.UnreadableIsMissing == true ? MissingValue : null);
    }

    /// <summary>Says why <see cref="Read"/> gave null, in words that follow the cell in a sentence.</summary>
    public string FaultOf(string written)
    {
        string cell = CsvRow.Clean(written);
        bool isNumber = _format.Kind == ColumnKind.Number;
        string options = isNumber ? "--decimal point or --decimal comma" : "--dates dmy or --dates mdy";
        if (ReadingsOf(cell).Length > 1)
        {
            return $"can be read in two ways. Give {options}.";
        }

        return SomeConventionReads(written)
            ? $"is not written as in the training file. If the whole file is so, give {options}."
            : $"is not {(_format.Kind == ColumnKind.Boolean ? "true or false" : isNumber ? "a number" : "a date")}.";
    }

    /// <summary>Whether a cell is a value with some decimal mark, or in some order of dates.</summary>
    public bool SomeConventionReads(string written) =>
        new CellReader(_format with { DecimalMark = null, DateOrder = null }).ReadingsOf(CsvRow.Clean(written)) is not [];

    private static object[] Different<T>(T? one, T? other)
        where T : struct => [.. new object?[] { one, other }.OfType<object>().Distinct()];

    /// <summary>The values that a cell can mean. There are two if the format leaves the convention open.</summary>
    private object[] ReadingsOf(string cell)
    {
        switch (_format.Kind)
        {
            case ColumnKind.Number:
                return Different(
                    NumberSpelling.Parse(cell, _format.DecimalMark ?? DecimalMark.Point),
                    _format.DecimalMark is null ? NumberSpelling.Parse(cell, DecimalMark.Comma) : null);
            case ColumnKind.Date:
                int lastYear = _format.LastYear ?? DateSpelling.UsualLastYear;
                DateTime? compact = NumericDates.ParseCompact(cell);
                return Different(
                    compact ?? DateSpelling.Parse(cell, _format.DateOrder ?? DateOrder.Mdy, lastYear),
                    _format.DateOrder is null ? DateSpelling.Parse(cell, DateOrder.Dmy, lastYear) : null);
            default:
                return cell.ToUpperInvariant() switch
                {
                    "TRUE" or "T" or "YES" or "1" => [true],
                    "FALSE" or "F" or "NO" or "0" => [false],
                    _ => [],
                };
        }
    }
}
