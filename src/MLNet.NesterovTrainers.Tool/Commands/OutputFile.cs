using System.Runtime.InteropServices;
using System.Text;

namespace MLNet.NesterovTrainers.Tool;

/// <summary>Writes a file whole or not at all, so that a failed or interrupted run leaves an earlier one.</summary>
internal static class OutputFile
{
    /// <summary>Stops before any long work if a file cannot be written, or would replace another of the run.</summary>
    /// <param name="outputs">The files to write. Here and among the inputs, null is passed over.</param>
    /// <param name="inputs">The files that the run reads.</param>
    public static void Check(string?[] outputs, params string?[] inputs)
    {
        HashSet<string> taken = [.. inputs.OfType<string>().Where(File.Exists).Select(TargetOf)];
        foreach (string path in outputs.OfType<string>())
        {
            string? fault = path switch
            {
                "" or InputFile.StandardInput => "that is not the name of a file",
                _ when IsDevice(path) => null,
                _ when Directory.Exists(path) => "it is a folder",
                _ when !Directory.Exists(Path.GetDirectoryName(TargetOf(path))) => "its folder does not exist",
                _ when !taken.Add(TargetOf(path)) => "the command also uses that file for something else",
                _ => null,
            };
            if (fault is not null)
            {
                throw new IOException($"Cannot write '{path}': {fault}.");
            }
        }
    }

    public static void WriteText(string path, Action<TextWriter> write) => Write(path, stream =>
    {
        using var writer = new StreamWriter(stream, new UTF8Encoding(false), leaveOpen: true);
        write(writer);
    });

    public static void Write(string path, Action<Stream> write)
    {
        // A named pipe must not be replaced. It has no length, and an empty file has nothing to lose.
        if (IsDevice(path) || new FileInfo(TargetOf(path)) is { Exists: true, Length: 0 })
        {
            WriteInPlace(path, write);
            return;
        }

        // The draft lies beside its target, because a move is atomic only within one disk.
        string target = TargetOf(path);
        string draft = $"{target}.{Path.GetRandomFileName()}.part";
        using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, _ => File.Delete(draft));
        using var end = PosixSignalRegistration.Create(PosixSignal.SIGTERM, _ => File.Delete(draft));
        try
        {
            WriteDraft(draft, target, write);
            File.Move(draft, target, overwrite: true);
        }
        catch (UnauthorizedAccessException)
        {
            throw new IOException($"Cannot write '{path}': permission is denied.");
        }
        finally
        {
            if (File.Exists(draft))
            {
                File.Delete(draft);
            }
        }
    }

    private static void WriteInPlace(string path, Action<Stream> write)
    {
        try
        {
            using var direct = new FileStream(path, FileMode.Append, FileAccess.Write, FileShare.ReadWrite);
            write(direct);
        }
        catch when (!IsDevice(path))
        {
            // The file was empty, as one from mktemp is. The rows before the failure could pass for all of them.
            if (new FileInfo(TargetOf(path)) is { Exists: true, Length: > 0 })
            {
                File.WriteAllBytes(path, []);
            }

            throw;
        }
    }

    private static void WriteDraft(string draft, string target, Action<Stream> write)
    {
        using var stream = new FileStream(draft, FileMode.CreateNew, FileAccess.Write, FileShare.Delete);
        if (!OperatingSystem.IsWindows() && File.Exists(target))
        {
            // A file that only its owner could read stays so.
            File.SetUnixFileMode(draft, File.GetUnixFileMode(target));
        }

        write(stream);
        stream.Flush(flushToDisk: true);
    }

    /// <summary>Whether a path is one like /dev/null or /dev/stdout.</summary>
    private static bool IsDevice(string path) => Path.GetDirectoryName(path) is "/dev" or "/dev/fd";

    /// <summary>The full path of a file, or of the one that it links to.</summary>
    private static string TargetOf(string path)
    {
        var file = new FileInfo(path);
        return file.LinkTarget is null ? file.FullName : file.ResolveLinkTarget(returnFinalTarget: true)!.FullName;
    }
}
