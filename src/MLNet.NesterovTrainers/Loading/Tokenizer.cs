namespace MLNet.NesterovTrainers.Loading;

/// <summary>Splits UTF-8 text into lines of words, without its comments, through a buffer of fixed size. Faults are an <see cref="InvalidDataException"/>.</summary>
/// <param name="buffer">The buffer.</param>
/// <param name="length">How much of the text is in it already.</param>
/// <param name="rest">The rest of the text, if there is any.</param>
internal sealed class Tokenizer(byte[] buffer, int length, Stream? rest)
{
    public const int LongestWord = 1024;

    /// <summary>The values of a line take a few times its length while they are read, and must fit in the memory that .NET may use.</summary>
    public static readonly long LongestLine = Math.Min(256 << 20, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 16);

    private readonly byte[] _buffer = buffer;
    private int _at;
    private int _end = length;
    private long _bufferStart;
    private long _lineStart;
    private bool _exhausted = rest is null;

    /// <summary>The number of the current line, from 1.</summary>
    public long Line { get; private set; }

    /// <summary>The text from here on, as far as it is in the buffer.</summary>
    public ReadOnlySpan<byte> Ahead => _buffer.AsSpan(_at, _end - _at);

    /// <summary>Passes over some of <see cref="Ahead"/>, within the line.</summary>
    public void Skip(int count) => _at += count;

    /// <summary>Moves to the next line, once <see cref="NextWord"/> has come to the end of this one.</summary>
    public bool NextLine()
    {
        LookAhead();
        if (Line > 0 && _at < _end)
        {
            _at += Ahead.StartsWith("\r\n"u8) ? 2 : 1;
        }

        if (_at == _end)
        {
            return false;
        }

        // Files that were joined have a byte-order mark in the middle.
        _at += Ahead.StartsWith("\uFEFF"u8) ? 3 : 0;
        Line += 1;
        _lineStart = _bufferStart + _at;
        return true;
    }

    /// <summary>The next word of the line, valid until the next call; empty at the end of the line.</summary>
    public ReadOnlySpan<byte> NextWord()
    {
        byte[] text = _buffer;
        for (LookAhead(); _at < _end && text[_at] is (byte)' ' or (byte)'\t'; LookAhead())
        {
            _at++;
        }

        int start = _at;
        int at = _at;
        int end = _end;
        while (at < end && (text[at] > '#' || text[at] is not ((byte)' ' or (byte)'\t' or (byte)'\n' or (byte)'\r' or (byte)'#')))
        {
            at++;
        }

        _at = at = at > start && at < end && text[at] == '#' ? at + LengthOfWindowsSpelling(start, at) : at;
        if (at == start)
        {
            SkipComment();
            return default;
        }

        // The caller refuses a word that is too long, and can tell from its start what kind of file this is.
        return text.AsSpan(start, Math.Min(at - start, LongestWord + 1));
    }

    // Older Windows programs write values that are not finite as 1.#INF and the like, where # starts no comment.
    private int LengthOfWindowsSpelling(int start, int hash)
    {
        ReadOnlySpan<byte> after = _buffer.AsSpan(hash, _end - hash);
        int count = after.IndexOfAny(" \t\r\n"u8) is >= 0 and var found ? found : after.Length;
        if (hash - start >= 2 && NumberText.TryParseNonFinite(_buffer.AsSpan(hash - 2, count + 2), out _))
        {
            return count;
        }

        return 0;
    }

    private void SkipComment()
    {
        while (_at < _end)
        {
            int count = Ahead.IndexOfAny((byte)'\n', (byte)'\r');
            if (count >= 0)
            {
                _at += count;
                return;
            }

            _at = _end;
            LookAhead();
        }
    }

    private void LookAhead()
    {
        if (_end - _at <= LongestWord && !_exhausted)
        {
            Refill();
        }
    }

    private void Refill()
    {
        if (_bufferStart + _at - _lineStart > LongestLine)
        {
            throw new InvalidDataException($"the line is longer than the limit of {LongestLine >> 20} MB. Check that the file has a line for each row");
        }

        Ahead.CopyTo(_buffer);
        _bufferStart += _at;
        _end = _end - _at;
        _at = 0;
        int read = rest!.ReadAtLeast(_buffer.AsSpan(_end), 2 * LongestWord, throwOnEndOfStream: false);
        _end += read;
        _exhausted = read < 2 * LongestWord;
    }
}
