using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MLNet.NesterovTrainers.Platform;

/// <summary>A bounds-checked view of unmanaged memory, valid until the <see cref="Arena"/> it came from is disposed.</summary>
internal readonly unsafe struct Buffer<T>(T* pointer, int length)
    where T : unmanaged
{
    public T* Pointer { get; } = pointer;

    public int Length { get; } = length;

    public Span<T> Span
    {
        [MethodImpl(Jit.Inline)]
        get => MemoryMarshal.CreateSpan(ref *Pointer, Length);
    }

    public ref T this[int index]
    {
        [MethodImpl(Jit.Inline)]
        get
        {
            if ((uint)index >= (uint)Length)
            {
                ThrowOutOfRange();
            }

            return ref Pointer[index];
        }
    }

    [MethodImpl(Jit.Inline)]
    public Buffer<T> Slice(int start, int count)
    {
        if ((ulong)(uint)start + (uint)count > (uint)Length)
        {
            ThrowOutOfRange();
        }

        return new Buffer<T>(Pointer + start, count);
    }

    public void CopyTo(Buffer<T> destination) => Span.CopyTo(destination.Span);

    private static void ThrowOutOfRange() => throw new ArgumentOutOfRangeException("index");
}
