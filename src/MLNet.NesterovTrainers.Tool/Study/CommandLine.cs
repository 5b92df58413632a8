using System.CommandLine;

namespace MLNet.NesterovTrainers.Tool;

/// <summary>What the example's command line asks for.</summary>
internal sealed record StudyRequest(Settings Reading, bool SearchesForPairs, bool Describe);

/// <summary>The example's arguments and options.</summary>
internal sealed class CommandLine
{
    private const int UsageError = 2;

    private readonly Argument<string?> _file = new("FILE")
    {
        Description = "A CSV file with a header. Without one, the example runs on generated loans.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private readonly Option<string> _label =
        NewOption<string>("--label", "NAME", "The column to predict. By default, the last.");

    private readonly Option<string[]> _ignore =
        NewOption<string[]>("--ignore", "NAME,...", "Columns to leave out, such as an ID or a leak.");

    private readonly Option<string[]> _categories =
        NewOption<string[]>("--categories", "NAME,...", "Columns to read as categories, such as numeric codes.");

    private readonly Option<string[]> _numbers =
        NewOption<string[]>("--numbers", "NAME,...", "Columns to read as numbers. Their other cells are missing.");

    private readonly Option<string> _encoding =
        NewOption<string>("--encoding", "NAME", "The file's encoding, if it is neither Unicode nor windows-1252.");

    private readonly Option<string> _decimal =
        NewOption<string>("--decimal", "point|comma", "The decimal mark, where the file leaves it in doubt.")
            .AcceptOnlyFromAmong("point", "comma");

    private readonly Option<string> _dates =
        NewOption<string>("--dates", "dmy|mdy|ymd", "The order of day, month and year, where it is in doubt.")
            .AcceptOnlyFromAmong("dmy", "mdy", "ymd");

    private readonly Option<bool> _noPairs =
        new("--no-pairs") { Description = "Do not search for pairs of columns, so that the curves are the model." };

    private readonly Option<bool> _describe =
        new("--describe") { Description = "Print each column as it was read, and do not train." };

    /// <summary>Runs the example, or prints the help or a mistake in the arguments.</summary>
    /// <returns>The exit code.</returns>
    public int Run(string[] arguments, Func<StudyRequest, int> example, TextWriter output, TextWriter errors)
    {
        var command = new RootCommand("Learns a small, readable model of one column of a CSV file from the others.")
        {
            _file, _label, _ignore, _categories, _numbers, _encoding, _decimal, _dates, _noPairs, _describe,
        };
        command.SetAction(
            result => example(new(SettingsOf(result), !result.GetValue(_noPairs), result.GetValue(_describe))));

        // A mistyped option would otherwise be taken for the file.
        _file.Validators.Add(result =>
        {
            if (result.Tokens is [{ Value: ['-', ..] option }])
            {
                result.AddError($"There is no option '{option}'.");
            }
        });

        // A column's name may start with '@', so that does not name a file of arguments.
        ParseResult parsed = command.Parse(arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
        int exitCode = parsed.Invoke(
            new InvocationConfiguration { Output = output, Error = errors, EnableDefaultExceptionHandler = false });
        return parsed.Errors.Count > 0 ? UsageError : exitCode;
    }

    private static Option<T> NewOption<T>(string name, string value, string description) =>
        new(name) { HelpName = value, Description = description };

    private Settings SettingsOf(ParseResult result) => new()
    {
        File = result.GetValue(_file),
        Label = result.GetValue(_label),
        Ignore = result.GetValue(_ignore) ?? [],
        Categories = result.GetValue(_categories) ?? [],
        Numbers = result.GetValue(_numbers) ?? [],
        Encoding = result.GetValue(_encoding),
        DecimalMark = result.GetValue(_decimal) is { } mark ? Enum.Parse<DecimalMark>(mark, ignoreCase: true) : null,
        DateOrder = result.GetValue(_dates) is { } order ? Enum.Parse<DateOrder>(order, ignoreCase: true) : null,
    };
}
