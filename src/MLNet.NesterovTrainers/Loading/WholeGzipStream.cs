using System.IO.Compression;

namespace MLNet.NesterovTrainers.Loading;

/// <summary>
/// Decompresses gzip, and fails in the two cases that <see cref="GZipStream"/> takes for the end. One is a truncated file: when the file
/// runs out, the decompressor is given one more gzip member, and only after a whole file does that come out as it went in.
/// The other is data after a member: the padding at the end is served apart, and only without such data is it asked for.
/// </summary>
internal sealed class WholeGzipStream : ForwardStream
{
    private readonly Source _source;
    private readonly GZipStream _gzip;

    public WholeGzipStream(Stream file)
    {
        _source = new Source(file);
        _gzip = new GZipStream(_source, CompressionMode.Decompress);
    }

    private static ReadOnlySpan<byte> Marker => "the end of a whole file"u8;

    public override int Read(Span<byte> buffer)
    {
        int count = ReadWhole(buffer);
        if (!(count > 0 || buffer.IsEmpty || _source.HasReachedPadding))
        {
            throw new InvalidDataException(
            "the gzip data ends here, but the file goes on with other data. Join gzip files with nothing between them, and compress any plain text that is added");
        }

        return count;
    }

    protected override void Dispose(bool disposing)
    {
        _gzip.Dispose();
        base.Dispose(disposing);
    }

    private int ReadWhole(Span<byte> buffer)
    {
        try
        {
            int count = _gzip.Read(buffer);
            if (count > 0 || buffer.IsEmpty || !_source.AppendMarkerIfAtEnd())
            {
                return count;
            }

            Span<byte> echo = new byte[Marker.Length];
            if (!echo[.._gzip.ReadAtLeast(echo, echo.Length, throwOnEndOfStream: false)].SequenceEqual(Marker))
            {
                throw new InvalidDataException();
            }

            return 0;
        }
        catch (InvalidDataException error)
        {
            throw new InvalidDataException("the gzip file is truncated or damaged. Download or compress it again", error);
        }
    }

    private sealed class Source(Stream file) : ForwardStream
    {
        private long _beforePadding = LengthWithoutPadding(file);
        private MemoryStream? _marker;
        private bool _atEnd;

        public bool HasReachedPadding { get; private set; }

        /// <summary>Returns false if the marker was appended before, or if the decompressor stopped by itself at padding after the last member.</summary>
        public bool AppendMarkerIfAtEnd()
        {
            if (!_atEnd || _marker is not null)
            {
                return false;
            }

            _marker = new MemoryStream();
            using (var gzip = new GZipStream(_marker, CompressionLevel.Fastest, leaveOpen: true))
            {
                gzip.Write(Marker);
            }

            _marker.Position = 0;
            return true;
        }

        public override int Read(Span<byte> buffer)
        {
            HasReachedPadding = _beforePadding <= 0;
            int count = (_marker ?? file).Read(HasReachedPadding ? buffer : buffer[..(int)Math.Min(buffer.Length, _beforePadding)]);
            _beforePadding -= count;
            _atEnd = count == 0;
            return count;
        }

        protected override void Dispose(bool disposing)
        {
            file.Dispose();
            base.Dispose(disposing);
        }

        private static long LengthWithoutPadding(Stream file)
        {
            byte[] tail = new byte[4096];
            long length = file.Length;
            for (int last = -1; last < 0 && length > 0;)
            {
                int count = (int)Math.Min(length, tail.Length);
                file.Position = length - count;
                file.ReadExactly(tail, 0, count);
                last = tail.AsSpan(0, count).LastIndexOfAnyExcept("\0\r\n"u8);
                length -= count - last - 1;
            }

            file.Position = 0;
            return length;
        }
    }
}
