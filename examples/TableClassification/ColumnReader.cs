using Microsoft.Data.Analysis;

namespace TableClassification;

/// <summary>Infers whether a column holds numbers, dates or categories, and stops where the file leaves a value in doubt.</summary>
internal sealed class ColumnReader
{
    // A column with this many different numbers or dates, which are this share of its cells, has typing errors and not categories.
    private const int ManyValues = 20;
    private const double MostCells = 0.9;

    private readonly CsvFile _file;
    private readonly bool? _decimalComma;
    private readonly bool? _dayFirst;

    public ColumnReader(CsvFile file, Settings settings)
    {
        _file = file;

        // One column that can be read in one way only settles the others. In a file with commas between its cells, the mark is a point.
        _decimalComma = settings.DecimalComma ?? Convention(Spelling.Number) ?? (file.Separator == ',' ? false : null);
        _dayFirst = settings.DayFirst ?? Convention(Spelling.Date);
    }

    /// <summary>Missing numbers are NaN, and missing dates and categories are their defaults, as FeaturizeTable expects.</summary>
    public DataFrameColumn Read(int column, string name)
    {
        if (TryRead(column, Spelling.Number, _decimalComma, "number", "--decimal point or --decimal comma") is { } numbers)
        {
            return new DoubleDataFrameColumn(name, numbers.Select(number => number ?? double.NaN));
        }

        if (TryRead(column, Spelling.Date, _dayFirst, "date", "--dates dmy or --dates mdy") is { } dates)
        {
            return new DateTimeDataFrameColumn(name, dates.Select(date => date ?? default));
        }

        // Categories that differ only in case take their first spelling.
        var spellings = Cells(column).Distinct(StringComparer.OrdinalIgnoreCase).ToDictionary(cell => cell, StringComparer.OrdinalIgnoreCase);
        return new StringDataFrameColumn(name, _file.Rows.Select(row => spellings.GetValueOrDefault(row.Cells[column], "")));
    }

    private IEnumerable<string> Cells(int column) => _file.Rows.Select(row => row.Cells[column]).Where(cell => !Spelling.IsMissing(cell));

    /// <summary>The conventions, of false and true, in which every cell of a column can be read.</summary>
    private bool[] Conventions<T>(int column, Func<string, bool, T?> parse)
        where T : struct => Array.FindAll([false, true], convention => Cells(column).All(cell => parse(cell, convention) is not null));

    private bool? Convention<T>(Func<string, bool, T?> parse)
        where T : struct
    {
        bool[] shown = [.. _file.Header.Select((_, column) => Conventions(column, parse)).Where(fitting => fitting.Length == 1).Select(fitting => fitting[0]).Distinct()];
        return shown is [bool only] ? only : null;
    }

    /// <summary>The column's values, or null if it does not hold that kind.</summary>
    private T?[]? TryRead<T>(int column, Func<string, bool, T?> parse, bool? filesConvention, string kind, string remedy)
        where T : struct
    {
        bool[] fitting = Conventions(column, parse);
        if (fitting.Length == 0)
        {
            CheckForTypingErrors(column, parse, filesConvention ?? false, kind);
            return null;
        }

        if (fitting.Length == 2 && filesConvention is null && Array.Find(_file.Rows, row => !Equals(parse(row.Cells[column], false), parse(row.Cells[column], true))) is { } row)
        {
            throw new FormatException($"Line {row.Line}: the {kind} '{row.Cells[column]}' in column '{_file.Header[column]}' can be read in two ways. Give {remedy}.");
        }

        bool convention = fitting is [bool only] ? only : filesConvention ?? false;
        return Array.ConvertAll(_file.Rows, each => parse(each.Cells[column], convention));
    }

    private void CheckForTypingErrors<T>(int column, Func<string, bool, T?> parse, bool convention, string kind)
        where T : struct
    {
        string[] readable = [.. Cells(column).Where(cell => (parse(cell, false) ?? parse(cell, true)) is not null)];
        if (readable.Length >= MostCells * Cells(column).Count() && readable.Distinct().Count() >= ManyValues)
        {
            CsvRow odd = _file.Rows.First(row => !Spelling.IsMissing(row.Cells[column]) && parse(row.Cells[column], convention) is null);
            throw new FormatException($"Line {odd.Line}: '{odd.Cells[column]}' is not a {kind} like the others in column '{_file.Header[column]}'. Correct it, or leave the cell empty.");
        }
    }
}
