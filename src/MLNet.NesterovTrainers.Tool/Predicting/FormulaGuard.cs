using System.Text.RegularExpressions;

namespace MLNet.NesterovTrainers.Tool;

/// <summary>Keeps a spreadsheet from running a cell. The CSV library's guard would change the label -1.</summary>
internal static partial class FormulaGuard
{
    /// <summary>The cell, with an apostrophe before it if it would be a formula.</summary>
    public static string AsText(string cell)
    {
        bool startsFormula = cell.AsSpan().TrimStart() is ['=' or '+' or '-' or '@', ..];
        return startsFormula && !Harmless().IsMatch(cell) ? $"'{cell}" : cell;
    }

    // A number with a sign, or signs alone, as in the labels + and -.
    [GeneratedRegex(@"^\s*([-+][0-9.,]*[0-9]([eE][-+]?[0-9]+)?%?|[-+]+)\s*\z")]
    private static partial Regex Harmless();
}
