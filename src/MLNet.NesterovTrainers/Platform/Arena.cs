using System.Runtime.InteropServices;

namespace MLNet.NesterovTrainers.Platform;

/// <summary>
/// Owns unmanaged buffers and frees them together. Training data lives here so that a fit starts no
/// garbage collection in its host, and gives its memory back when it ends. Thread-safe.
/// </summary>
internal sealed unsafe class Arena : IDisposable
{
    public const int HugePageBytes = 2 << 20;

    // Two cache lines, because processors fetch lines in pairs and threads must not share one.
    private const int Alignment = 128;
    private const int AdviseHugePages = 14;

    private static readonly nint Madvise =
        OperatingSystem.IsLinux() && NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), "madvise", out nint address)
            ? address
            : 0;

    private readonly List<nint> _blocks = [];

    /// <summary>Allocates a buffer whose contents are undefined.</summary>
    public Buffer<T> Allocate<T>(int length)
        where T : unmanaged
    {
        nuint bytes = checked((nuint)Math.Max(length, 1) * (nuint)sizeof(T));
        bool huge = bytes >= HugePageBytes && Madvise != 0;
        void* block = NativeMemory.AlignedAlloc(bytes + Alignment, huge ? HugePageBytes : (nuint)Alignment);
        if (huge)
        {
            // First touching small pages costs as much as reading the data. The advice may be refused.
            _ = ((delegate* unmanaged<void*, nuint, int, int>)Madvise)(block, bytes, AdviseHugePages);
        }

        lock (_blocks)
        {
            _blocks.Add((nint)block);
        }

        return new Buffer<T>((T*)block, length);
    }

    public Buffer<T> Zeros<T>(int length)
        where T : unmanaged
    {
        Buffer<T> buffer = Allocate<T>(length);
        buffer.Span.Clear();
        return buffer;
    }

    /// <summary>Replaces a buffer by one of another length that starts with the same contents.</summary>
    public Buffer<T> Resize<T>(Buffer<T> buffer, int length)
        where T : unmanaged
    {
        Buffer<T> resized = Allocate<T>(length);
        buffer.Slice(0, Math.Min(length, buffer.Length)).CopyTo(resized);
        Free(buffer);
        return resized;
    }

    /// <summary>Frees one buffer early. It must be whole, not a slice.</summary>
    public void Free<T>(Buffer<T> buffer)
        where T : unmanaged
    {
        lock (_blocks)
        {
            if (_blocks.Remove((nint)buffer.Pointer))
            {
                NativeMemory.AlignedFree(buffer.Pointer);
            }
        }
    }

    public void Dispose()
    {
        lock (_blocks)
        {
            foreach (nint block in _blocks)
            {
                NativeMemory.AlignedFree((void*)block);
            }

            _blocks.Clear();
        }
    }
}
