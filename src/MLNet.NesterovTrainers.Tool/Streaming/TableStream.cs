using System.Text;
using CsvHelper;

namespace MLNet.NesterovTrainers.Tool;

/// <summary>Reads the rows of a new table in batches. Each row of data comes out once, and in its place.</summary>
/// <param name="text">The file.</param>
/// <param name="shape">Where its columns are.</param>
/// <param name="inputs">The columns that the model reads.</param>
/// <param name="kept">The places of the columns that are wanted as text.</param>
/// <param name="notes">Gets what was passed over or assumed, after the last row.</param>
internal sealed class TableStream(
    StreamText text, TableShape shape, InputCells[] inputs, int[] kept, List<string> notes)
{
    // With long texts, fewer rows make a batch.
    private const int MostBytes = 1 << 20;

    private readonly int _width = shape.Header.Length;
    private readonly long _headerLine = shape.HeaderRow?.Line ?? 0;
    private readonly byte[] _firstName = Encoding.UTF8.GetBytes(shape.HeaderRow?.SpellingOf(0) ?? "");
    private readonly Lazy<StrayQuotes> _quotes = new(() => new StrayQuotes(shape.FirstRows, shape.Separator));
    private readonly Tally _leftOut = new();
    private readonly Tally _short = new();
    private readonly Tally _blank = new();
    private readonly Tally _totals = new();
    private readonly Tally _ofSeveralLines = new();
    private long _line;

    public IEnumerable<Batch> Batches()
    {
        using CsvReader reader = text.OpenReader(shape.Separator, shape.UsesQuotes);
        while (ReadBatch(reader) is { Rows: > 0 } batch)
        {
            yield return batch;
        }

        _leftOut.Note(notes, "a comment or the header again", "Such rows are left out.");
        _short.Note(notes, "too few cells", "The lacking cells count as missing.");
        _blank.Note(notes, "no cell filled", "Such rows are scored with every value missing.");
        _totals.Note(notes, "the look of a total", "Such rows are scored like any other.");
        _ofSeveralLines.Note(notes, "a quoted cell of several lines", "Each is one row.");
        Array.ForEach(inputs, input => input.Note(notes));
    }

    private static T[] FirstOf<T>(T[] values, int count) => count == values.Length ? values : values[..count];

    private Batch ReadBatch(CsvReader reader)
    {
        object[][] values = Array.ConvertAll(inputs, _ => new object[Batch.MostRows]);
        string[][] cells = Array.ConvertAll(kept, _ => new string[Batch.MostRows]);
        int rows = 0;
        for (int bytes = 0; rows < Batch.MostRows && bytes < MostBytes && MoveToData(reader); rows++)
        {
            bytes += reader.RawRecord.Length;
            for (int k = 0; k < inputs.Length; k++)
            {
                values[k][rows] = inputs[k].Read(CellOf(reader, inputs[k].Place), _line);
            }

            for (int k = 0; k < kept.Length; k++)
            {
                cells[k][rows] = text.Decode(TypedCellOf(reader, kept[k]));
            }
        }

        Column[] columns = [.. inputs.Select((input, k) => input.ToColumn(FirstOf(values[k], rows)))];
        return new Batch(rows, columns, Array.ConvertAll(cells, column => FirstOf(column, rows)));
    }

    /// <summary>False at the end of the file.</summary>
    private bool MoveToData(CsvReader reader)
    {
        try
        {
            while (reader.Read())
            {
                _line = reader.LineNumber;
                if (_line > _headerLine && IsData(reader))
                {
                    CheckQuotes(reader);
                    CheckWidth(reader);
                    return true;
                }
            }

            return false;
        }
        catch (CsvFormatException)
        {
            throw new FormatException(
                $"The row after line {_line} does not end. It may open a quote that is not closed.");
        }
    }

    private bool IsData(CsvReader reader)
    {
        // In a file of one column, an empty line is a missing value, and nothing tells a comment from a cell.
        if (_width == 1)
        {
            return true;
        }

        ReadOnlySpan<byte> first = reader.GetSpan(0);
        if (reader.FieldCount <= 1 && first.IsEmpty)
        {
            return false;
        }

        bool isComment = reader.FieldCount == 1 && first[0] == '#' && !shape.EndsInRawText;

        // Where files were joined, each one's header may start with a byte-order mark.
        bool mayBeHeader = first.SequenceEqual(_firstName) || first.StartsWith(Encoding.UTF8.Preamble);
        if (isComment || (mayBeHeader && RepeatsTheHeader(reader)))
        {
            _leftOut.Add(_line);
            return false;
        }

        // It could also be a customer of that name, so the row stays.
        if (Ascii.EqualsIgnoreCase(first, "total"u8) || Ascii.EqualsIgnoreCase(first, "sum"u8))
        {
            _totals.Add(_line);
        }

        return true;
    }

    private bool RepeatsTheHeader(CsvReader reader)
    {
        // After a byte-order mark, the reader leaves a cell's quotes on.
        bool IsName(string name, int place) =>
            CsvRow.Clean(text.Decode(reader.GetSpan(place))).Trim('"') == name.Trim('"');

        return shape.HeaderRow is { } header && header.Cells.Select(IsName).All(same => same);
    }

    private void CheckQuotes(CsvReader reader)
    {
        if (shape.UsesQuotes && CsvRow.QuotedTextOf(reader.RawRecord, shape.Separator) is { } quoted)
        {
            _quotes.Value.Check(_line, quoted);
            _ofSeveralLines.Add(_line);
        }
    }

    private void CheckWidth(CsvReader reader)
    {
        int filled = reader.FieldCount;
        while (filled > 0 && reader.GetSpan(filled - 1).IsEmpty)
        {
            filled--;
        }

        if (filled > _width && !shape.EndsInRawText)
        {
            throw new FormatException(
                $"Line {_line} has {reader.FieldCount} cells, but the file has {_width} columns. "
                + $"A cell that holds '{shape.Separator}' needs quotes.");
        }

        if (filled == 0)
        {
            _blank.Add(_line);
        }
        else if (reader.FieldCount < _width)
        {
            _short.Add(_line);
        }
    }

    private ReadOnlySpan<byte> CellOf(CsvReader reader, int place)
    {
        if (!shape.EndsInRawText || reader.FieldCount == _width)
        {
            return reader.GetSpan(place);
        }

        // A line without a tab is all text, and one with more tabs has them in its text.
        int start = Math.Clamp(reader.FieldCount - 1, 0, _width - 1);
        if (place < _width - 1)
        {
            return place < start ? reader.GetSpan(place) : [];
        }

        return JoinedFrom(reader, start);
    }

    /// <summary>Inside <see cref="CellOf"/>, this lambda would allocate an object for every cell.</summary>
    private byte[] JoinedFrom(CsvReader reader, int start)
    {
        IEnumerable<int> parts = Enumerable.Range(start, reader.FieldCount - start);
        return Encoding.UTF8.GetBytes(string.Join(' ', parts.Select(part => text.Decode(reader.GetSpan(part)))));
    }

    /// <summary>A cell with any spaces around it. Only its quotes are taken off.</summary>
    private ReadOnlySpan<byte> TypedCellOf(CsvReader reader, int place)
    {
        if (reader.FieldCount != _width)
        {
            return CellOf(reader, place);
        }

        ReadOnlySpan<byte> raw = reader.GetRawSpan(place);
        return shape.UsesQuotes && raw.TrimStart(" \t"u8) is [(byte)'"', ..] ? reader.GetSpan(place) : raw;
    }
}
