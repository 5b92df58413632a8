using System.Globalization;

namespace MLNet.NesterovTrainers.Tool;

/// <summary>Writes the report: one page that needs no other file, no script and no network.</summary>
internal static class HtmlReport
{
    private const int LongestNote = 1000;

    /// <param name="writer">Must write UTF-8, which the page declares.</param>
    /// <param name="content">What to report.</param>
    public static void Write(TextWriter writer, ReportContent content)
    {
        // The page is in English, and a decimal comma would also break the numbers of its SVG.
        CultureInfo culture = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        try
        {
            writer.Write(PageOf(content).ToString());
        }
        finally
        {
            CultureInfo.CurrentCulture = culture;
        }
    }

    private static Html PageOf(ReportContent content)
    {
        // A table on its own takes its rarer class for the positive one, which need not be the model's.
        var plots = new ModelPlots(content.Card, content.Rows with { Classes = content.Judgement.Classes });
        return Html.Of($"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
            <title>{content.Title}</title>
            {Html.Style}
            </head>
            <body>
            <h1>{Html.Name(content.Title)}</h1>
            {SummarySection.Of(content)}
            {NotesOf(content.Notes)}
            {ThresholdSection.Of(content)}
            {ConfusionSection.Of(content.Judgement)}
            {CalibrationSection.Of(content.Judgement)}
            {ColumnSection.Of(plots)}
            {PairSection.Of(plots)}
            </body>
            </html>

            """);
    }

    private static Html NotesOf(IReadOnlyList<string> notes)
    {
        IEnumerable<Html> items = notes.Select(note => Html.Of($"<li>{Excerpt.Of(note, LongestNote)}</li>"));
        return notes.Count == 0 ? Html.Empty : Html.Of($"<aside><b>Keep in mind</b><ul>{items}</ul></aside>");
    }
}
