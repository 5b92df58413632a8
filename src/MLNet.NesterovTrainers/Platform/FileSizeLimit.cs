using System.Runtime.InteropServices;

namespace MLNet.NesterovTrainers.Platform;

/// <summary>The largest file that the process may write. Unix ends a process that writes past it, so it has to be asked first.</summary>
internal static unsafe class FileSizeLimit
{
    private const int FileSizeResource = 1;

    public static long Bytes
    {
        get
        {
            nuint* limits = stackalloc nuint[2];
            if (!OperatingSystem.IsWindows() && Environment.Is64BitProcess
                && NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), "getrlimit", out nint ask)
                && ((delegate* unmanaged<int, nuint*, int>)ask)(FileSizeResource, limits) == 0)
            {
                return (long)Math.Min(limits[0], (ulong)long.MaxValue);
            }

            return long.MaxValue;
        }
    }
}
