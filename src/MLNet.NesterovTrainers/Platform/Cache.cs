using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace MLNet.NesterovTrainers.Platform;

/// <summary>Hints to the processor's cache. They do nothing where .NET has no instruction for them.</summary>
internal static unsafe class Cache
{
    [MethodImpl(Jit.Inline)]
    public static void Prefetch<T>(ref T item)
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch0(Unsafe.AsPointer(ref item));
        }
    }
}
