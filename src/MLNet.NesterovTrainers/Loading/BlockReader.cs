using System.Buffers;

namespace MLNet.NesterovTrainers.Loading;

/// <summary>
/// Reads one file as blocks of rows, in order. It cuts the text into chunks of whole lines, which other threads parse ahead.
/// From a line that is longer than a chunk on, it parses as it reads.
/// </summary>
internal sealed class BlockReader(string path, bool zeroBased, bool zeroBasedWithoutHeader) : IDisposable
{
    private const int ChunkBytes = 1 << 18;
    private const int MostChunksAhead = 16;

    private readonly Queue<Lazy<RowBlock>> _ahead = [];
    private Stream? _text;
    private byte[] _chunk = ArrayPool<byte>.Shared.Rent(ChunkBytes);
    private int _length;
    private bool _ended;
    private LibSvmParser? _longLines;
    private long _lines;

    /// <summary>Whether the indices count from 0, if the file's header says, as scikit-learn's does. Known after the first block.</summary>
    public bool? HeaderSaysZeroBased { get; private set; }

    private int FirstIndex => zeroBased || (HeaderSaysZeroBased ?? zeroBasedWithoutHeader) ? 0 : 1;

    /// <summary>The next block, or null at the end. The first always exists. One that has a fault is the last.</summary>
    public RowBlock? Next()
    {
        while (!_ended && _longLines is null && _ahead.Count < Math.Min(2 * Environment.ProcessorCount, MostChunksAhead))
        {
            ReadChunk();
        }

        RowBlock? block;
        if (_ahead.TryDequeue(out Lazy<RowBlock>? parsed))
        {
            block = parsed.Value;
        }
        else if (_ended)
        {
            block = null;
        }
        else
        {
            block = ParseLongLines();
        }

        if (block is not null)
        {
            block.LinesBefore = _lines;
            _lines += block.LineCount;
        }

        return block;
    }

    public void Dispose() => _text?.Dispose();

    private static bool? ReadHeader(ReadOnlySpan<byte> text)
    {
        for (text = text.TrimStart("\uFEFF \t\r\n"u8); text is [(byte)'#', ..]; text = text[Math.Max(1, text.IndexOfAny("\r\n"u8))..].TrimStart(" \t\r\n"u8))
        {
            bool zero = text.StartsWith("# Column indices are zero-based"u8);
            if (zero || text.StartsWith("# Column indices are one-based"u8))
            {
                return zero;
            }
        }

        return null;
    }

    private void ReadChunk()
    {
        bool isFirst = _text is null;
        InvalidDataException? fault = FillChunk();
        if (isFirst)
        {
            HeaderSaysZeroBased = ReadHeader(_chunk.AsSpan(0, _length));
        }

        // A carriage return at the very end may be half of a line ending.
        int cut = _ended && fault is null ? _length : 1 + _chunk.AsSpan(0, _length).TrimEnd((byte)'\r').LastIndexOfAny((byte)'\n', (byte)'\r');
        if (cut == 0 && !_ended)
        {
            _longLines = new LibSvmParser(new Tokenizer(_chunk, _length, _text), FirstIndex);
            return;
        }

        byte[] lines = _chunk;
        _chunk = _ended ? [] : ArrayPool<byte>.Shared.Rent(ChunkBytes);
        _length = _ended ? 0 : _length - cut;
        Array.Copy(lines, cut, _chunk, 0, _length);
        var block = new Lazy<RowBlock>(() => Parse(lines, cut));
        _ahead.Enqueue(block);
        if (!_ended)
        {
            // Whoever asks first does the work, so a busy thread pool cannot hold the reader up.
            _ = Task.Run(() => block.Value);
        }

        if (fault is not null)
        {
            _ahead.Enqueue(new Lazy<RowBlock>(new RowBlock(path, 0, 0) { Fault = fault, LineCount = 1 }));
        }
    }

    private InvalidDataException? FillChunk()
    {
        try
        {
            _text ??= TextSource.Open(path);
            while (!_ended && _length < ChunkBytes)
            {
                int read = _text.Read(_chunk, _length, ChunkBytes - _length);
                _length += read;
                _ended = read == 0;
            }

            return null;
        }
        catch (InvalidDataException fault)
        {
            _ended = true;
            return fault;
        }
    }

    private RowBlock Parse(byte[] lines, int length)
    {
        ReadOnlySpan<byte> text = lines.AsSpan(0, length);
        var block = new RowBlock(path, text.Count((byte)'\n') + 1, text.Count((byte)':'));
        new LibSvmParser(new Tokenizer(lines, length, null), FirstIndex).Fill(block, int.MaxValue);
        ArrayPool<byte>.Shared.Return(lines);
        return block;
    }

    private RowBlock ParseLongLines()
    {
        var block = new RowBlock(path, 16, 1024);
        _ended = !_longLines!.Fill(block, ChunkBytes / 8);
        return block;
    }
}
