namespace MLNet.NesterovTrainers.Tool;

/// <summary>Turns the errors that a user can mend into messages.</summary>
internal static class Failure
{
    public const int ExitCode = 1;

    public const string OutOfMemory =
        "Memory ran out. The whole table is held in memory, so run on a random sample of its rows, leave columns out "
        + "with --ignore, or give the process more memory.";

    /// <summary>Null for an error that is a fault of the program.</summary>
    public static string? MessageOf(Exception error) => error switch
    {
        _ when IsOutOfMemory(error) => OutOfMemory,
        AggregateException { InnerException: { } first } => MessageOf(first),
        FormatException or IOException or InvalidDataException or UnauthorizedAccessException
            or InvalidOperationException or ArgumentException or NotSupportedException =>
                Advice.Translate(error.Message),
        _ => null,
    };

    /// <summary>ML.NET and the thread pool wrap what is thrown on their threads.</summary>
    public static bool IsOutOfMemory(Exception? error) => error switch
    {
        null => false,
        OutOfMemoryException => true,
        AggregateException several => several.InnerExceptions.Any(IsOutOfMemory),
        _ => IsOutOfMemory(error.InnerException),
    };
}
