using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Loading;

/// <summary>Splits UTF-8 text into lines of words, without its comments, through a buffer of fixed size. Faults are an <see cref="InvalidDataException"/>.</summary>
internal sealed class Tokenizer(Stream stream) : IDisposable
{
    public const int LongestWord = 1024;
    public const int LongestLine = 256 << 20;

    private readonly byte[] _buffer = new byte[1 << 16];
    private int _at;
    private int _end;
    private long _bufferStart;
    private long _lineStart;
    private bool _exhausted;

    /// <summary>The number of the current line, from 1.</summary>
    public long Line { get; private set; }

    /// <summary>Moves to the next line, once <see cref="NextWord"/> has come to the end of this one.</summary>
    [MethodImpl(Jit.Hot)]
    public bool NextLine()
    {
        LookAhead();
        if (Line > 0 && _at < _end)
        {
            _at += _buffer.AsSpan(_at.._end).StartsWith("\r\n"u8) ? 2 : 1;
        }

        if (_at == _end)
        {
            return false;
        }

        // Files that were joined have a byte-order mark in the middle.
        _at += _buffer.AsSpan(_at.._end).StartsWith("\uFEFF"u8) ? 3 : 0;
        (Line, _lineStart) = (Line + 1, _bufferStart + _at);
        return true;
    }

    /// <summary>The next word of the line, valid until the next call; empty at the end of the line.</summary>
    [MethodImpl(Jit.Hot)]
    public ReadOnlySpan<byte> NextWord()
    {
        byte[] buffer = _buffer;
        for (LookAhead(); _at < _end && buffer[_at] is (byte)' ' or (byte)'\t'; LookAhead())
        {
            _at++;
        }

        (int start, int at, int end) = (_at, _at, _end);
        while (at < end && (buffer[at] > '#' || buffer[at] is not ((byte)' ' or (byte)'\t' or (byte)'\n' or (byte)'\r' or (byte)'#')))
        {
            at++;
        }

        _at = at;
        if (at == start)
        {
            SkipComment();
            return default;
        }

        // The caller refuses a word that is too long, and can tell from its start what kind of file this is.
        return buffer.AsSpan(start, Math.Min(at - start, LongestWord + 1));
    }

    public void Dispose() => stream.Dispose();

    private void SkipComment()
    {
        while (_at < _end)
        {
            int length = _buffer.AsSpan(_at.._end).IndexOfAny((byte)'\n', (byte)'\r');
            if (length >= 0)
            {
                _at += length;
                return;
            }

            _at = _end;
            LookAhead();
        }
    }

    [MethodImpl(Jit.Inline)]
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

        _buffer.AsSpan(_at.._end).CopyTo(_buffer);
        (_bufferStart, _end, _at) = (_bufferStart + _at, _end - _at, 0);
        int read = stream.ReadAtLeast(_buffer.AsSpan(_end), 2 * LongestWord, throwOnEndOfStream: false);
        _end += read;
        _exhausted = read < 2 * LongestWord;
    }
}
