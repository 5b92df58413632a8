using System.Buffers;
using System.Text;
using System.Text.RegularExpressions;
using CsvHelper;

namespace MLNet.NesterovTrainers.Tool;

/// <summary>The cells of a row, and the line of the file on which it starts.</summary>
internal sealed partial record CsvRow(long Line, string[] Cells)
{
    private static readonly SearchValues<char> PrintableAscii =
        SearchValues.Create([.. Enumerable.Range(' ', '~' - ' ' + 1).Select(code => (char)code)]);

    /// <summary>The row as the file has it, if a quote in it runs to the end of a line. Otherwise null.</summary>
    public string? QuotedText { get; private init; }

    /// <summary>The cells before <see cref="Clean"/>, if it changed any of them. Otherwise null.</summary>
    private string[]? Written { get; init; }

    public bool StartsWithQuote { get; private init; }

    public int FilledCells => Cells.Count(cell => cell.Length > 0);

    /// <summary>The number of cells up to the last one that is filled.</summary>
    public int Width => Array.FindLastIndex(Cells, cell => cell.Length > 0) + 1;

    public static CsvReaderOptions OptionsFor(char separator, bool usesQuotes = true) => new()
    {
        Mode = usesQuotes ? CsvMode.Rfc4180 : CsvMode.NoEscape,
        Separator = separator,
        HasHeader = false,
        TrimWhitespace = true,
        TrackLineNumbers = true,
        PoolStrings = true,
    };

    /// <summary>The rows that are not blank.</summary>
    public static IEnumerable<CsvRow> Split(string text, char separator, bool usesQuotes = true)
    {
        using var reader = CsvReader.FromText(text, OptionsFor(separator, usesQuotes));
        while (reader.Read())
        {
            string[] written = new string[reader.FieldCount];
            for (int k = 0; k < written.Length; k++)
            {
                written[k] = reader.GetString(k).Trim();
            }

            string[] cells = Array.ConvertAll(written, Clean);
            var row = new CsvRow(reader.LineNumber, cells)
            {
                Written = cells.SequenceEqual(written) ? null : written,
                QuotedText = usesQuotes ? QuotedTextOf(reader.RawRecord, separator) : null,
                StartsWithQuote = reader.RawRecord is [(byte)'"', ..],
            };
            if (row.FilledCells > 0)
            {
                yield return row;
            }
        }
    }

    /// <summary>Gives each letter and each space one spelling, and drops what cannot be seen.</summary>
    public static string Clean(string cell)
    {
        if (!cell.AsSpan().ContainsAnyExcept(PrintableAscii) && !cell.Contains("  ", StringComparison.Ordinal))
        {
            return cell.Trim();
        }

        string visible = Invisible().Replace(cell, "");
        return Spaces().Replace(visible, " ").Trim().Normalize(NormalizationForm.FormKC);
    }

    /// <summary>A cell as the file spells it, without the spaces around it.</summary>
    public string SpellingOf(int column) => Written?.ElementAtOrDefault(column) ?? Cells[column];

    /// <summary>The row with one cell in place of all those from a column on.</summary>
    public CsvRow JoinedFrom(int column) => this with
    {
        Cells = [.. Cells[..column], string.Join(' ', Cells[column..]).Trim()],
        Written = Written is null ? null : [.. Written[..column], string.Join(' ', Written[column..]).Trim()],
    };

    /// <summary>What <see cref="QuotedText"/> is for a record of the file.</summary>
    public static string? QuotedTextOf(ReadOnlySpan<byte> record, char separator)
    {
        record = record.TrimEnd("\r\n"u8);

        // On the file's last line, an open quote has no line break to swallow.
        int lastQuote = record.LastIndexOf((byte)'"');
        bool startsCell = lastQuote == 0 || (lastQuote > 0 && record[lastQuote - 1] == separator);
        bool endsOpen = startsCell && record.Count((byte)'"') % 2 == 1;
        return endsOpen || record.ContainsAny("\r\n"u8) ? Encoding.UTF8.GetString(record) : null;
    }

    [GeneratedRegex(@"[\s\p{Cc}]+")]
    private static partial Regex Spaces();

    [GeneratedRegex(@"[\p{Cf}\uFFFE]")]
    private static partial Regex Invisible();
}
