using System.CommandLine;

namespace MLNet.NesterovTrainers.Tool;

/// <summary>The options that say how a file is written. Every command that reads rows has them.</summary>
internal sealed class SpellingOptions
{
    private readonly Option<string> _encoding =
        Arguments.Valued<string>("--encoding", "NAME", "The file's encoding, if it is not Unicode or windows-1252.");

    private readonly Option<DecimalMark?> _decimal = Arguments.Choice<DecimalMark>("--decimal", "The decimal mark.");

    private readonly Option<DateOrder?> _dates =
        Arguments.Choice<DateOrder>("--dates", "The order of day, month and year.");

    private readonly Option<bool> _header = Arguments.Flag("--header", "The first row names the columns.");

    private readonly Option<bool> _noHeader = Arguments.Flag("--no-header", "The first row is data.");

    public Option[] All => [_encoding, _decimal, _dates, _header, _noHeader];

    public Settings SettingsOf(ParseResult result, string? file) => new()
    {
        File = file,
        Encoding = result.GetValue(_encoding),
        DecimalMark = result.GetValue(_decimal),
        DateOrder = result.GetValue(_dates),
        HasHeader = (result.GetValue(_header), result.GetValue(_noHeader)) switch
        {
            (true, true) => throw new FormatException("Give --header or --no-header, but not both."),
            (true, _) => true,
            (_, true) => false,
            _ => null,
        },
    };
}
