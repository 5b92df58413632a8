using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;

namespace MLNet.NesterovTrainers.Tool;

/// <summary>Declares and parses arguments in the same way for every command.</summary>
internal static class Arguments
{
    public const int UsageError = 2;

    public static Option<bool> Flag(string name, string description) => new(name) { Description = description };

    public static Option<T> Valued<T>(string name, string value, string description) =>
        new(name) { HelpName = value, Description = description };

    /// <summary>An option whose values are the names of an enum, in lower case.</summary>
    public static Option<T?> Choice<T>(string name, string description)
        where T : struct, Enum
    {
        string[] choices = Array.ConvertAll(Enum.GetNames<T>(), choice => choice.ToLowerInvariant());
        Option<T?> option = Valued<T?>(name, string.Join('|', choices), description);
        option.AcceptOnlyFromAmong(choices);
        return option;
    }

    /// <param name="name">The option's name.</param>
    /// <param name="value">What the help calls its value.</param>
    /// <param name="description">What the help says of it.</param>
    /// <param name="expected">The numbers that it takes, in words.</param>
    /// <param name="fits">Whether it takes a number.</param>
    public static Option<double?> Number(
        string name, string value, string description, string expected, Func<double, bool> fits)
    {
        Option<double?> option = Valued<double?>(name, value, description);
        option.CustomParser = result =>
        {
            // The usual styles would read 0,5 as 5.
            string text = result.Tokens[0].Value;
            if (double.TryParse(text, NumberStyles.Float, null, out double number) && fits(number))
            {
                return number;
            }

            result.AddError($"{name} takes {expected}, and {Excerpt.Quoted(text)} is not one.");
            return null;
        };
        return option;
    }

    /// <summary>An option whose value is a whole number.</summary>
    public static Option<double?> Count(string name, int least, string description, int most = int.MaxValue) => Number(
        name,
        "N",
        description,
        $"a whole number from {least} {(most == int.MaxValue ? "on" : $"to {most}")}",
        number => double.IsInteger(number) && number >= least && number <= most);

    public static Argument<string> Path(string name, string description)
    {
        var argument = new Argument<string>(name) { Description = description };

        // A mistyped option would otherwise be taken for the file.
        argument.Validators.Add(result =>
        {
            if (result.Tokens is [{ Value: ['-', _, ..] option }])
            {
                result.AddError($"There is no option {Excerpt.Quoted(option)}.");
            }
        });
        return argument;
    }

    public static Argument<string> Model() => Path("MODEL", "A file that train has written.");

    public static Option<string> Report() =>
        Valued<string>("--report", "report.html", "Also write a report, as one HTML file.");

    public static Option<bool> Lenient() =>
        Flag("--lenient", "Count a cell that cannot be read as missing, and do not stop at it.");

    /// <summary>What to call a file in a sentence.</summary>
    public static string NameOf(string path) =>
        path == InputFile.StandardInput ? "the standard input" : System.IO.Path.GetFileName(path);

    /// <summary>A command whose help has an example.</summary>
    public static Command Command(
        string name, string summary, string example, Argument[] arguments, Option[] options, Action<ParseResult> run)
    {
        var command = new Command(name, $"{summary}\nExample: {example}");
        Array.ForEach(arguments, command.Add);
        Array.ForEach(options, command.Add);
        command.SetAction(run);
        return command;
    }

    /// <summary>Runs the command that the arguments name, or prints the help or their first mistake.</summary>
    /// <returns>The exit code.</returns>
    public static int Invoke(Command root, string[] arguments, TextWriter output, TextWriter errors)
    {
        // A column's name may start with '@', so that does not name a file of arguments.
        ParseResult parsed = root.Parse(arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (parsed.Errors.Count == 0)
        {
            return parsed.Invoke(new() { Output = output, Error = errors, EnableDefaultExceptionHandler = false });
        }

        string mistake = MistakeIn(parsed);
        string oneLine = string.Join(' ', mistake.Split(['\r', '\n', '\t'], StringSplitOptions.RemoveEmptyEntries));
        errors.WriteLine($"{oneLine.TrimEnd('.')}. See --help.");
        return UsageError;
    }

    /// <summary>One mistake often causes several errors. This picks the one that names its cause.</summary>
    private static string MistakeIn(ParseResult parsed)
    {
        if (parsed.Errors.FirstOrDefault(error => error.SymbolResult is ArgumentResult) is { } ofArgument)
        {
            return ofArgument.SymbolResult is ArgumentResult { Tokens: [], Parent: CommandResult } absent
                ? $"{absent.Argument.Name} is missing."
                : ofArgument.Message;
        }

        bool lacksCommand = parsed.CommandResult.Command.Subcommands.Count > 0;
        return parsed.UnmatchedTokens switch
        {
            [['-', ..] option, ..] => $"There is no option {Excerpt.Quoted(option)}.",
            [string word, ..] => $"There is no {(lacksCommand ? "command" : "place for")} {Excerpt.Quoted(word)}.",
            _ => parsed.Errors[0].Message,
        };
    }
}
