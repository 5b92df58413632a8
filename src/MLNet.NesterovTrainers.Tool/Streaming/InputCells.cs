using System.Numerics;
using System.Runtime.InteropServices;

namespace MLNet.NesterovTrainers.Tool;

/// <summary>
/// Reads the cells of one input from their bytes. Most columns repeat a few values, so it remembers what recent cells
/// gave, and then needs neither a string nor the <see cref="CellReader"/>.
/// </summary>
/// <param name="format">How the column is written.</param>
/// <param name="place">Where it is in a row.</param>
/// <param name="text">Decodes its cells.</param>
/// <param name="isLenient">Whether a cell that cannot be read is missing. Otherwise it is an error.</param>
internal sealed class InputCells(ColumnFormat format, int place, StreamText text, bool isLenient)
{
    private const int Slots = 1 << 10;
    private const int LongestRemembered = 64;

    private readonly CellReader _reader = new(format);
    private readonly (byte[]? Cell, object Value)[] _recent = new (byte[]?, object)[Slots];
    private readonly Tally _unreadable = new();

    // The known categories that look like numbers, and the first cell that writes one of them in another way.
    private readonly ILookup<double?, string> _codes =
        (format.Spellings ?? []).Where(code => NumberOf(code) is not null).ToLookup(NumberOf);

    private (string Written, string Known)? _respelt;

    public int Place => place;

    public Column ToColumn(object[] values) => new(format.InputName, format.Kind, values);

    public object Read(ReadOnlySpan<byte> cell, long line)
    {
        if (cell.Length > LongestRemembered)
        {
            return ReadAfresh(cell) ?? Unreadable(cell, line);
        }

        ref (byte[]? Cell, object Value) slot = ref _recent[SlotOf(cell)];
        if (slot.Cell is not null && cell.SequenceEqual(slot.Cell))
        {
            return slot.Value;
        }

        if (ReadAfresh(cell) is not { } value)
        {
            return Unreadable(cell, line);
        }

        slot = (cell.ToArray(), value);
        return value;
    }

    public void Note(List<string> notes)
    {
        string column = $"column {Excerpt.Quoted(format.Name)}";
        _unreadable.Note(notes, $"a cell in {column} that cannot be read", "It counts as missing.");
        if (_respelt is var (written, known))
        {
            notes.Add(
                $"In {column}, {Excerpt.Quoted(written)} is scored as an unseen category, though the model knows "
                + $"{Excerpt.Quoted(known)}. A spreadsheet may have taken the codes for numbers.");
        }
    }

    private static uint SlotOf(ReadOnlySpan<byte> cell)
    {
        uint hash = 0;
        for (; cell.Length >= sizeof(uint); cell = cell[sizeof(uint)..])
        {
            hash = BitOperations.Crc32C(hash, MemoryMarshal.Read<uint>(cell));
        }

        foreach (byte rest in cell)
        {
            hash = BitOperations.Crc32C(hash, rest);
        }

        return hash % Slots;
    }

    private static double? NumberOf(string code) => NumberSpelling.ParsePlain(code, DecimalMark.Point);

    private object? ReadAfresh(ReadOnlySpan<byte> cell)
    {
        object? value = _reader.Read(text.Decode(cell).Trim());
        if (_respelt is null && _codes.Count > 0 && value is string category && NumberOf(category) is double number)
        {
            // 2800 may be the code 02800, or another one, so it is only noted.
            IEnumerable<string> alike = _codes[number];
            _respelt = alike.Any() && !alike.Contains(category) ? (category, alike.First()) : null;
        }

        return value;
    }

    private object Unreadable(ReadOnlySpan<byte> cell, long line)
    {
        if (!isLenient)
        {
            string written = text.Decode(cell).Trim();

            // Where another convention reads the cell, most of the column would become missing.
            string advice = _reader.SomeConventionReads(written) ? "" : " To count such cells as missing, give --lenient.";
            throw new FormatException(
                $"Line {line}: {Excerpt.Quoted(written)} in column {Excerpt.Quoted(format.Name)} "
                + $"{_reader.FaultOf(written)}{advice}");
        }

        _unreadable.Add(line);
        return _reader.MissingValue;
    }
}
