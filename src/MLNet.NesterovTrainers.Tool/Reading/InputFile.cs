using System.IO.Compression;
using MLNet.NesterovTrainers.Loading;

namespace MLNet.NesterovTrainers.Tool;

/// <summary>A file or the standard input, unpacked if gzipped, whose start can be seen before it is read.</summary>
internal sealed class InputFile : ForwardStream
{
    public const string StandardInput = "-";

    private const int HeadSize = 1 << 18;

    private readonly Stream _rest;
    private int _headBytesRead;

    private InputFile(Stream stream)
    {
        _rest = stream;
        byte[] head = new byte[HeadSize];
        Head = head[..stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false)];
    }

    /// <summary>The first bytes.</summary>
    public byte[] Head { get; }

    public bool HeadIsAll => Head.Length < HeadSize;

    public static InputFile Open(string path)
    {
        // Without this, .NET takes a gzip file that is cut short for a whole one.
        AppContext.SetSwitch("System.IO.Compression.UseStrictValidation", true);
        if (path != StandardInput && !File.Exists(path))
        {
            throw new FileNotFoundException($"There is no file '{path}'.");
        }

        var file = new InputFile(path == StandardInput ? Console.OpenStandardInput() : File.OpenRead(path));
        if (file.Head is [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..])
        {
            file.Dispose();
            throw new FormatException($"'{path}' is a workbook or a zip file. Save its table as a CSV file.");
        }

        return file.Head is [0x1F, 0x8B, ..] ? new InputFile(new GZipStream(file, CompressionMode.Decompress)) : file;
    }

    public byte[] ReadAll()
    {
        using var all = new MemoryStream();
        CopyTo(all);
        return all.ToArray();
    }

    public override int Read(Span<byte> buffer)
    {
        if (_headBytesRead == Head.Length)
        {
            // A terminal would wait for more input if it were asked again after its end.
            return HeadIsAll ? 0 : _rest.Read(buffer);
        }

        int given = Math.Min(buffer.Length, Head.Length - _headBytesRead);
        Head.AsSpan(_headBytesRead, given).CopyTo(buffer);
        _headBytesRead += given;
        return given;
    }

    protected override void Dispose(bool disposing)
    {
        _rest.Dispose();
        base.Dispose(disposing);
    }
}
