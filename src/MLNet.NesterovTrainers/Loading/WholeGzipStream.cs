using System.IO.Compression;

namespace MLNet.NesterovTrainers.Loading;

/// <summary>
/// Decompresses gzip, and fails if it is truncated, which <see cref="GZipStream"/> takes for the end. When the file runs out,
/// the decompressor is given one more gzip member. Only after a whole file does that come out as it went in.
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
        try
        {
            int count = _gzip.Read(buffer);
            if (count > 0 || buffer.IsEmpty || !_source.AppendMarkerIfAtEnd())
            {
                return count;
            }

            Span<byte> echo = stackalloc byte[Marker.Length];
            return echo[.._gzip.ReadAtLeast(echo, echo.Length, throwOnEndOfStream: false)].SequenceEqual(Marker) ? 0 : throw new InvalidDataException();
        }
        catch (InvalidDataException error)
        {
            throw new InvalidDataException("the gzip file is truncated or damaged. Download or compress it again", error);
        }
    }

    protected override void Dispose(bool disposing)
    {
        _gzip.Dispose();
        base.Dispose(disposing);
    }

    private sealed class Source(Stream file) : ForwardStream
    {
        private MemoryStream? _marker;
        private bool _atEnd;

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
            int count = (_marker ?? file).Read(buffer);
            _atEnd = count == 0;
            return count;
        }

        protected override void Dispose(bool disposing)
        {
            file.Dispose();
            base.Dispose(disposing);
        }
    }
}
