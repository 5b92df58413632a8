using System.Text;
using System.Text.Unicode;
using CsvHelper;

namespace MLNet.NesterovTrainers.Tool;

/// <summary>Decodes a file that is never held whole. Its start has to show its encoding.</summary>
internal sealed class StreamText
{
    // Only a quote that is never closed makes a longer row, and would take all the memory.
    private const int LongestRow = 16 << 20;

    private readonly InputFile _file;
    private readonly Encoding _encoding;
    private readonly Encoding _otherwise;
    private readonly List<string> _notes;
    private bool _hasNoted;

    /// <param name="file">The file.</param>
    /// <param name="named">The encoding that the user names for this file, if any.</param>
    /// <param name="ofTraining">The one that was named for the training file, if any.</param>
    /// <param name="notes">Gets a note if the file is not Unicode.</param>
    public StreamText(InputFile file, string? named, string? ofTraining, List<string> notes)
    {
        _file = file;
        _notes = notes;

        // The head may end inside a row, or even inside a letter.
        int lastBreak = file.Head.AsSpan().LastIndexOfAny("\r\n"u8);
        byte[] whole = file.HeadIsAll || lastBreak < 0 ? file.Head : file.Head[..lastBreak];
        _encoding = CsvText.EncodingOf(whole, named, ofTraining, notes);
        Head = _encoding.GetString(whole).TrimStart('\uFEFF');

        // A file may be plain ASCII for many rows before it shows that it is not UTF-8.
        _otherwise = named is null && Ascii.IsValid(whole) ? CsvText.OtherThanUnicode(ofTraining) : Encoding.UTF8;
    }

    /// <summary>The first lines.</summary>
    public string Head { get; }

    public CsvReader OpenReader(char separator, bool usesQuotes) => CsvReader.Create(
        _file,
        CsvRow.OptionsFor(separator, usesQuotes) with
        {
            Encoding = _encoding is UTF8Encoding ? null : _encoding,
            SkipEmptyLines = false,
            PoolStrings = false,
            MaxRecordSize = LongestRow,
        },
        leaveOpen: true);

    /// <summary>The text of some bytes that the reader gave.</summary>
    public string Decode(ReadOnlySpan<byte> cell)
    {
        if (Utf8.IsValid(cell))
        {
            return Encoding.UTF8.GetString(cell);
        }

        string text = _otherwise.GetString(cell);
        if (!_hasNoted)
        {
            _hasNoted = true;
            _notes.Add($"Some cells are not UTF-8. If {Excerpt.Quoted(text)} looks wrong, give the file's --encoding.");
        }

        return text;
    }
}
