using System.CommandLine;

namespace MLNet.NesterovTrainers.Tool;

/// <summary>What the example's command line asks for.</summary>
internal sealed record StudyRequest(Settings Reading, bool SearchesForPairs, bool Describe);

/// <summary>The example's arguments and options.</summary>
internal static class CommandLine
{
    /// <summary>Runs the example, or prints the help or a mistake in the arguments.</summary>
    /// <returns>The exit code.</returns>
    public static int Run(string[] arguments, Func<StudyRequest, int> example, TextWriter output, TextWriter errors)
    {
        Argument<string> file = Arguments.Path("FILE", "A CSV file. Without one, the example runs on generated loans.");
        file.Arity = ArgumentArity.ZeroOrOne;
        Option<bool> noPairs =
            Arguments.Flag("--no-pairs", "Do not search for pairs of columns, so that the curves are the model.");
        Option<bool> describe = Arguments.Flag("--describe", "Print each column as it was read, and do not train.");
        var columns = new ColumnOptions();
        var spelling = new SpellingOptions();

        var command = new RootCommand("Learns a small, readable model of one column of a CSV file from the others.");
        command.Add(file);
        Array.ForEach([.. columns.All, .. spelling.All, noPairs, describe], command.Add);
        command.SetAction(result =>
        {
            Settings settings = columns.AddTo(spelling.SettingsOf(result, result.GetValue(file)), result);
            return example(new StudyRequest(settings, !result.GetValue(noPairs), result.GetValue(describe)));
        });
        return Arguments.Invoke(command, arguments, output, errors);
    }
}
