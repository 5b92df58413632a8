using System.Runtime.CompilerServices;

namespace MLNet.NesterovTrainers.Platform;

/// <summary>How hot code is compiled.</summary>
internal static class Jit
{
    /// <summary>A loop over rows or columns: optimised on its first call, so the first fit does not wait for tiering.</summary>
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;

    /// <summary>A kernel: hot, and kept out of its callers so that its own small calls fit the inlining budget.</summary>
    public const MethodImplOptions Kernel = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;

    /// <summary>A helper of hot code.</summary>
    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;
}
