using System.CommandLine;

namespace MLNet.NesterovTrainers.Tool;

/// <summary>The options that say what the columns of a training file are.</summary>
internal sealed class ColumnOptions
{
    private readonly Option<string> _label = Arguments.Valued<string>(
        "--label", "NAME", "The column to predict. By default the last, or the first in lines of a label and a text.");

    private readonly Option<string[]> _ignore = Names("--ignore", "Columns to leave out, such as an ID or a leak.");

    private readonly Option<string[]> _categories =
        Names("--categories", "Columns to read as categories, such as numeric codes.");

    private readonly Option<string[]> _numbers =
        Names("--numbers", "Columns to read as numbers. Their other cells are missing.");

    private readonly Option<string[]> _texts = Names("--text", "Columns to read as free text.");

    public Option[] All => [_label, _ignore, _categories, _numbers, _texts];

    /// <summary>An option that lists columns. It may be given several times.</summary>
    public static Option<string[]> Names(string name, string description) =>
        Arguments.Valued<string[]>(name, "NAME,...", description);

    public Settings AddTo(Settings settings, ParseResult result) => settings with
    {
        Label = result.GetValue(_label),
        Ignore = result.GetValue(_ignore) ?? [],
        Categories = result.GetValue(_categories) ?? [],
        Numbers = result.GetValue(_numbers) ?? [],
        Texts = result.GetValue(_texts) ?? [],
    };
}
