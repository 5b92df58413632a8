namespace MLNet.NesterovTrainers.Tool;

/// <summary>A table of the report. Its first columns hold names, which may wrap, and the others hold numbers.</summary>
/// <param name="nameColumns">How many columns hold names.</param>
/// <param name="headings">Each is a text or an <see cref="Html"/>.</param>
internal sealed class HtmlTable(int nameColumns, params object[] headings)
{
    private readonly List<Html> _rows = [];

    /// <summary>A share as a bar, with its number beside it.</summary>
    public static Html Meter(double share) => double.IsNaN(share)
        ? Html.Of($"{Excerpt.Percent(share)}")
        : Html.Of($"{Excerpt.Percent(share)}<span class=\"meter\"><i style=\"width:{100 * share:0.#}%\"></i></span>");

    public void Add(params object[] cells) => _rows.Add(Html.Of($"<tr>{CellsOf("td", cells)}</tr>"));

    /// <summary>Adds a row that stands out.</summary>
    public void AddMarked(params object[] cells) =>
        _rows.Add(Html.Of($"<tr class=\"marked\">{CellsOf("td", cells)}</tr>"));

    /// <param name="rowsInView">Any rows beyond these are folded away until the reader asks for them.</param>
    public Html ToHtml(int rowsInView = int.MaxValue)
    {
        // Folding away a row or two would save no room.
        int folded = _rows.Count - rowsInView;
        if (folded <= 2)
        {
            return TableOf(_rows);
        }

        return Html.Of($"""
            <div>{TableOf(_rows.Take(rowsInView))}
            <details><summary>{folded:N0} more</summary>{TableOf(_rows.Skip(rowsInView))}</details></div>
            """);
    }

    private Html TableOf(IEnumerable<Html> rows) => Html.Of($"""
        <div class="scrolls"><table>
        <thead><tr>{CellsOf("th", headings)}</tr></thead>
        <tbody>{rows}</tbody>
        </table></div>
        """);

    private Html CellsOf(string tag, object[] cells)
    {
        Html CellOf(object cell, int column) => column < nameColumns
            ? Html.Of($"<{tag} class=\"name\">{cell}</{tag}>")
            : Html.Of($"<{tag}>{cell}</{tag}>");

        return Html.Join(cells.Select(CellOf), "");
    }
}
