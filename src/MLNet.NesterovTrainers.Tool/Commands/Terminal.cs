using System.Globalization;
using System.Text;

namespace MLNet.NesterovTrainers.Tool;

/// <summary>Where a command writes.</summary>
/// <param name="Output">Gets the results, as UTF-8.</param>
/// <param name="Errors">Gets the notes, the warnings and an error.</param>
/// <param name="Progress">Gets the lines that show that long work is going on.</param>
internal sealed record Terminal(Stream Output, TextWriter Errors, TextWriter Progress)
{
    private const int LongestNote = 1000;

    /// <summary>Gets the results that people read.</summary>
    public TextWriter Text { get; init; } = new StreamWriter(Output, new UTF8Encoding(false)) { AutoFlush = true };

    /// <summary>Runs a program on the console.</summary>
    /// <returns>The exit code.</returns>
    public static int Run(Func<Terminal, int> program)
    {
        // Taken now, because making the writer needs memory.
        TextWriter errors = Console.Error;

        // Memory can also run out on one of ML.NET's own threads, where no catch of ours reaches.
        AppDomain.CurrentDomain.UnhandledException += (_, unhandled) =>
        {
            if (Failure.IsOutOfMemory(unhandled.ExceptionObject as Exception))
            {
                errors.WriteLine(Failure.OutOfMemory);
                Environment.Exit(Failure.ExitCode);
            }
        };

        var terminal = new Terminal(Console.OpenStandardOutput(), errors, errors) { Text = Console.Out };
        return terminal.Guard(() => program(terminal));
    }

    /// <summary>Runs a command in the invariant culture, and prints an error that the user can mend.</summary>
    /// <returns>The exit code.</returns>
    public int Guard(Func<int> command)
    {
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        try
        {
            return command();
        }
        catch (Exception error) when (Failure.MessageOf(error) is { } message)
        {
            Errors.WriteLine(message);
            return Failure.ExitCode;
        }
    }

    public void Print(IEnumerable<string> lines)
    {
        foreach (string line in lines)
        {
            Text.WriteLine(line);
        }
    }

    public void Warn(IEnumerable<string> notes)
    {
        foreach (string note in notes)
        {
            Errors.WriteLine(Excerpt.Of(note, LongestNote));
        }
    }

    /// <summary>Prints the notes that some work adds to a list, also if it fails: they often explain why.</summary>
    public T Noting<T>(List<string> notes, Func<T> work)
    {
        int earlier = notes.Count;
        try
        {
            return work();
        }
        finally
        {
            Warn(notes.Skip(earlier));
        }
    }

    /// <summary>The same for work without a result.</summary>
    public void Noting(List<string> notes, Action work) => Noting(notes, () =>
    {
        work();
        return true;
    });
}
