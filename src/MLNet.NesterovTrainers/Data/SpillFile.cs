using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Data;

/// <summary>The temporary file that holds the pages of rows that do not fit the memory budget. Thread-safe.</summary>
internal sealed class SpillFile : IDisposable
{
    private readonly FileStream _stream;
    private readonly SafeFileHandle _handle;
    private readonly string _directory;
    private readonly long _mostBytes;
    private long _length;

    public SpillFile(FileStream stream, string directory, long mostBytes = long.MaxValue)
    {
        _mostBytes = mostBytes;
        _stream = stream;
        _handle = stream.SafeFileHandle;
        _directory = directory;
    }

    /// <summary>Creates a file that only its owner can read and that the system removes however the process ends.</summary>
    public static SpillFile Create(string directory)
    {
        string path = Path.Combine(directory, $"nesterov-rows-{Guid.NewGuid():N}.tmp");
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.ReadWrite, Share = FileShare.None, BufferSize = 0 };
        try
        {
            if (OperatingSystem.IsWindows())
            {
                options.Options = FileOptions.DeleteOnClose;
                return new SpillFile(new FileStream(path, options), directory);
            }

            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
            var stream = new FileStream(path, options);
            File.Delete(path);
            return new SpillFile(stream, directory, FileSizeLimit.Bytes);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw Failure(directory, error);
        }
    }

    /// <summary>Appends cells, and returns the position of the first one, in cells.</summary>
    public long Append(ReadOnlySpan<float> cells)
    {
        long position = Interlocked.Add(ref _length, cells.Length) - cells.Length;
        try
        {
            if ((position + cells.Length) * sizeof(float) > _mostBytes)
            {
                throw new IOException($"The process may not write files of more than {_mostBytes} bytes (ulimit -f).");
            }

            RandomAccess.Write(_handle, MemoryMarshal.AsBytes(cells), position * sizeof(float));
        }
        catch (IOException error)
        {
            throw Failure(_directory, error);
        }
        catch (ArgumentOutOfRangeException error)
        {
            throw Failure(_directory, new IOException("The file is larger than the file system allows.", error));
        }

        return position;
    }

    public void Read(long position, Span<float> cells)
    {
        Span<byte> rest = MemoryMarshal.AsBytes(cells);
        for (long offset = position * sizeof(float); !rest.IsEmpty;)
        {
            int read = RandomAccess.Read(_handle, rest, offset);
            if (read == 0)
            {
                throw new EndOfStreamException($"The temporary file of rows in '{_directory}' was cut short during training.");
            }

            offset += read;
            rest = rest[read..];
        }
    }

    public void Dispose() => _stream.Dispose();

    private static IOException Failure(string directory, Exception error) => new(
        $"The rows exceed MemoryBudgetInBytes and could not be written to a temporary file in '{directory}': {error.Message.TrimEnd('.')}. "
        + "If the disk is full, free some space; or set TemporaryDirectory to another folder; or raise MemoryBudgetInBytes.",
        error);
}
