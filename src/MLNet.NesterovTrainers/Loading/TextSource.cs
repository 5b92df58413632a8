using System.IO.Compression;
using System.Text;

namespace MLNet.NesterovTrainers.Loading;

/// <summary>Opens a file as UTF-8, whatever its compression and Unicode encoding. Faults are an <see cref="InvalidDataException"/>.</summary>
internal static class TextSource
{
    // A tar archive has its name this far in.
    private const int TarName = 257;
    private const int SignatureBytes = TarName + 5;

    public static Stream Open(string path)
    {
        var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.Read, 1 << 16, FileOptions.SequentialScan);
        try
        {
            if (!file.CanSeek)
            {
                throw new InvalidDataException("this is a pipe, and the loader reads its input more than once. Save the data to a file");
            }

            byte[] start = Peek(file, file);
            bool gzip = start is [0x1F, 0x8B, ..];
            if (gzip)
            {
                start = PeekInside(file);
            }

            RefuseArchives(start);
            Stream bytes = gzip ? new WholeGzipStream(file) : file;
            if (EncodingOf(start) is { } encoding)
            {
                return Encoding.CreateTranscodingStream(bytes, encoding, Encoding.UTF8);
            }

            return bytes;
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    private static byte[] Peek(Stream source, FileStream file)
    {
        byte[] start = new byte[SignatureBytes];
        int count = source.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        file.Position = 0;
        return start[..count];
    }

    // Damage is left for the reading itself to find, with its line.
    private static byte[] PeekInside(FileStream file)
    {
        try
        {
            using var probe = new GZipStream(file, CompressionMode.Decompress, leaveOpen: true);
            return Peek(probe, file);
        }
        catch (InvalidDataException)
        {
            file.Position = 0;
            return [];
        }
    }

    private static void RefuseArchives(byte[] start)
    {
        (string Format, string Tool)? archive = start switch
        {
            [(byte)'B', (byte)'Z', (byte)'h', ..] => ("bzip2", "bunzip2"),
            [0xFD, (byte)'7', (byte)'z', (byte)'X', ..] => ("xz", "unxz"),
            [0x28, 0xB5, 0x2F, 0xFD, ..] => ("Zstandard", "unzstd"),
            [(byte)'P', (byte)'K', 3, 4, ..] => ("zip", "unzip"),
            [0x1F, 0x8B, ..] => ("twice-compressed gzip", "gunzip"),
            { Length: SignatureBytes } when start.AsSpan(TarName).SequenceEqual("ustar"u8) && start[TarName - 1] == 0 => ("tar", "tar -xf"),
            _ => null,
        };
        if (archive is var (format, tool))
        {
            throw new InvalidDataException($"this is a {format} file, and the loader reads plain text or gzip. Unpack it first, for example with {tool}");
        }
    }

    // Without a byte-order mark, the zero bytes of the first character tell. The parser skips the mark itself.
    private static Encoding? EncodingOf(byte[] start) => start switch
    {
        [0xFF, 0xFE, 0, 0, ..] or [not 0, 0, 0, 0, ..] => Encoding.UTF32,
        [0, 0, 0xFE, 0xFF, ..] or [0, 0, 0, not 0, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: false),
        [0xFF, 0xFE, ..] or [not 0, 0, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] or [0, not 0, ..] => Encoding.BigEndianUnicode,
        _ => null,
    };
}
