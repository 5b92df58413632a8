using System.Text.RegularExpressions;

namespace MLNet.NesterovTrainers.Tool;

/// <summary>Tells free text from categories and IDs: its cells have several words, and seldom repeat.</summary>
internal static partial class FreeText
{
    private const int LeastRareCells = 10;
    private const double LeastRareShare = 0.1;
    private const double LeastWords = 2.5;
    private const int CellsCounted = 1000;
    private const int LettersCounted = 200;

    /// <param name="cells">The cell of each row.</param>
    public static bool IsIn(IEnumerable<string> cells)
    {
        // Only the rare cells are judged, because a stock answer such as "none" may fill most of the rows.
        IGrouping<string, string>[] groups =
            [.. cells.Where(cell => !MissingMarks.IsUsual(cell)).GroupBy(cell => cell)];
        IGrouping<string, string>[] rare =
        [
            .. groups.OrderByDescending(same => same.Count())
                .Where((same, rank) => same.Count() <= 2 || rank >= TableFeatures.MostCategories),
        ];
        return rare.Length >= LeastRareCells
            && rare.Sum(same => same.Count()) >= LeastRareShare * groups.Sum(same => same.Count())
            && rare.Take(CellsCounted).Average(same => WordsIn(same.Key)) >= LeastWords;
    }

    public static int WordsIn(string cell) => Word().Count(cell.AsSpan(0, Math.Min(cell.Length, LettersCounted)));

    // Chinese, Japanese and Thai have no spaces, so two of their letters count as a word. Letters that touch a digit
    // are part of a code.
    [GeneratedRegex(@"[\u0E00-\u0EFF\u3040-\u30FF\u3400-\u9FFF]{1,2}|\b[\p{L}\p{M}]+\b")]
    private static partial Regex Word();
}
