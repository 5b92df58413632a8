using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using System.Xml.Linq;

namespace MLNet.NesterovTrainers.Tool.Tests;

/// <summary>The report says what the figures say, and nothing in a user's file can break it.</summary>
public sealed partial class HtmlReportTests
{
    [Fact]
    public void TheFiguresAreThoseOfTheJudgement()
    {
        // Of four rows that are "yes", the threshold catches three, and it raises two false alarms.
        double[] positive = [0.95, 0.85, 0.45, 0.15, 0.65, 0.35, 0.12, 0.08, 0.08, 0.02];
        var judgement = new Judgement(
            ["yes", "no"],
            [0, 0, 0, 0, 1, 1, 1, 1, 1, 1],
            Array.ConvertAll(positive, each => each > 0.25 ? 0 : 1),
            Array.ConvertAll(positive, each => new[] { each, 1 - each }),
            Weights: null);
        ReportContent content = ContentOf(PlottedModel.Calls);
        XElement page = PageOf(content with { Judgement = judgement, Threshold = 0.25, CostOfMiss = 3 });
        string[] rows = RowsOf(page);

        IEnumerable<XElement> tiles = page.Descendants("div").Single(each => ClassOf(each) == "tiles").Descendants("b");
        Assert.Equal(["70.0%", "60.0%", "75.0%", "60.0%", "0.875"], tiles.Select(tile => tile.Value));
        Assert.Contains("10% | 7 | 4 | 100.0% | 0 | 3 | 57.1% | 3", rows);
        Assert.Contains("25% (in\u00a0use) | 5 | 3 | 75.0% | 1 | 2 | 60.0% | 5", rows);
        Assert.Contains("yes | 3 | 1", rows);
        Assert.Contains("no | 2 | 4", rows);
        Assert.Contains("37.0% | 40.0% | 10", rows);
        Assert.Contains("25.0% fewer mistakes", page.Value, StringComparison.Ordinal);
    }

    [Fact]
    public void TheThresholdInUseIsReadFromTheCard()
    {
        PlottedModel model = PlottedModel.Calls with { Card = PlottedModel.Calls.Card.WithProbabilityThreshold(0.3) };
        IEnumerable<string> thresholds = RowsOf(PageOf(ContentOf(model))).Select(row => row.Split(" | ")[0]);
        Assert.Equal(["20%", "30% (in\u00a0use)", "40%"], thresholds.Skip(2).Take(3));
    }

    [Fact]
    public void ThePlotsNameTheModelsPositiveClassWhicheverIsRarer()
    {
        ReportContent content = ContentOf(PlottedModel.Calls);
        Assert.Equal(HtmlOf(content), HtmlOf(content with { Rows = content.Rows with { Classes = ["no", "yes"] } }));
    }

    [Fact]
    public void UsersTextStaysText()
    {
        const string Markup = "</svg></title><img src=x>&amp'{0}";
        string RowOf(int row) => row % 2 == 0 ? $"a{Markup},yes{Markup}" : $"b{Markup},no{Markup}";
        ReportContent content = ContentOf(PlottedModel.Of(Csv.Of($"x{Markup},y{Markup}", 60, RowOf))) with
        {
            Title = $"title{Markup}\"\ud800\0",
            HowJudged = $"how{Markup}",
            Notes = [$"note{Markup}\u202e"],
        };
        XElement page = PageOf(content);

        Assert.Empty(page.Descendants("img"));
        Assert.DoesNotContain('\u202e', page.Value);
        Assert.All(
            ["a", "b", "yes", "no", "x", "y", "title", "how", "note"],
            start => Assert.Contains(start + Markup, page.Value, StringComparison.Ordinal));
    }

    [Fact]
    public void ThePageRefersToNothingOutsideItself()
    {
        string html = HtmlOf(ContentOf(PlottedModel.Calls));
        Assert.Contains("<svg", html, StringComparison.Ordinal);
        Assert.DoesNotMatch("<script|<link|src=|href=|url\\(|@import|http:|https:", html);
    }

    [Theory]
    [InlineData("de-DE")]
    [InlineData("ar-SA")]
    [InlineData("tr-TR")]
    public void ThePageIsTheSameInEveryCulture(string culture)
    {
        ReportContent content = ContentOf(PlottedModel.Calls) with { CostOfMiss = 2.5 };
        string expected = HtmlOf(content);
        CultureInfo before = CultureInfo.CurrentCulture;
        try
        {
            CultureInfo.CurrentCulture = new CultureInfo(culture);
            Assert.Equal(expected, HtmlOf(content));
            Assert.Equal(culture, CultureInfo.CurrentCulture.Name);
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    [Fact]
    public void ManyClassesListTheirMistakesAndWords()
    {
        static string WordOf(int k) => new((char)('a' + k), 5);
        string csv = Csv.Of("text,y", 240, row => $"about {WordOf(row % 20)},c{row % 20}");
        ReportContent content = ContentOf(PlottedModel.Of(csv, settings: new Settings { Texts = ["text"] }));
        int[] predicted = [.. content.Judgement.Actual];
        predicted[3] = predicted[23] = predicted[43] = predicted[7];
        string[] rows = RowsOf(PageOf(content with { Judgement = content.Judgement with { Predicted = predicted } }));

        Assert.Equal(["c3 | c7 | 3 | 25.0%", "c3 | 12 | 75.0% | 100.0%"], rows[..2]);
        Assert.Contains("c7 | 12 | 100.0% | 80.0%", rows);
        Assert.Contains(rows, row => row.StartsWith($"c19 | {WordOf(19)}", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(1, "yes")]
    [InlineData(1, "no")]
    [InlineData(40, "yes")]
    [InlineData(40, "no")]
    public void RowsOfOneClassSaySo(int count, string label)
    {
        LabelledTable table = PlottedModel.Calls.Table;
        int[] rows = [.. Enumerable.Range(0, table.Labels.Length).Where(row => table.Labels[row] == label).Take(count)];
        XElement page = PageOf(ContentOf(PlottedModel.Calls with { Table = table.Subset(rows) }));

        Assert.Contains("they say little of the model", page.Value, StringComparison.Ordinal);
        Assert.DoesNotContain("AUC", page.Value, StringComparison.Ordinal);
    }

    [Fact]
    public void AColumnThatIsNowAlwaysMissingIsStillDrawn()
    {
        LabelledTable table = PlottedModel.Calls.Table;
        static object MissingLike(object value) =>
            value switch { double => double.NaN, DateTime => default(DateTime), _ => "" };
        Column[] emptied = [.. table.Inputs.Select(column => column with { Values = [.. column.Select(MissingLike)] })];
        XElement page = PageOf(ContentOf(PlottedModel.Calls) with { Rows = table with { Inputs = emptied } });

        IEnumerable<string> labels = page.Descendants("text").Select(text => text.Value.Trim('\u2068', '\u2069'));
        Assert.Equal(table.Inputs.Length, labels.Count(label => label == "1,500 rows"));
    }

    [Fact]
    public void AModelWithoutProbabilitiesClaimsNone()
    {
        string csv = Csv.Of("x,y", 100, row => $"{row % 20},{(row % 20 > 12 ? "yes" : "no")}");
        string text = PageOf(ContentOf(PlottedModel.Of(csv, withProbabilities: false))).Element("body")!.Value;

        Assert.DoesNotMatch("[Pp]robabilit|threshold|[Cc]hance of", text);
        Assert.Contains("the score for \u201cyes\u201d", text, StringComparison.Ordinal);
    }

    [Fact]
    public void AModelThatLearntNothingSaysSo()
    {
        string text = PageOf(ContentOf(PlottedModel.Of(Csv.OfColumn("a", "b")))).Value;

        Assert.Contains("right no more often than always guessing", text, StringComparison.Ordinal);
        Assert.Contains("The model reads no column", text, StringComparison.Ordinal);
    }

    /// <summary>A report that judges the card on its own rows.</summary>
    private static ReportContent ContentOf(PlottedModel model)
    {
        (LabelledTable table, Scorecard card) = model;
        ScorecardResult[] results = [.. card.Score(table.ToView())];
        string[] classes = card.Classes.Count > 0 ? [.. card.Classes] : table.Classes;
        static double[] ProbabilitiesOf(ScorecardResult result) =>
            result.Probabilities is [double positive] ? [positive, 1 - positive] : [.. result.Probabilities];

        var judgement = new Judgement(
            classes,
            Array.ConvertAll(table.Labels, label => Array.IndexOf(classes, label)),
            Array.ConvertAll(results, result => result.ClassIndex ?? (result.IsPositive ? 0 : 1)),
            card.Probability == ScorecardProbability.None ? null : Array.ConvertAll(results, ProbabilitiesOf),
            table.Weights);
        return new ReportContent("A model", card, table, judgement, "It was judged on its own rows.", null, null, []);
    }

    private static string HtmlOf(ReportContent content)
    {
        using var writer = new StringWriter(CultureInfo.InvariantCulture);
        HtmlReport.Write(writer, content);
        return writer.ToString();
    }

    /// <summary>Every page must be valid Unicode, close its tags and hold only real numbers.</summary>
    private static XElement PageOf(ReportContent content)
    {
        string html = HtmlOf(content);
        _ = new UTF8Encoding(false, throwOnInvalidBytes: true).GetBytes(html);
        Assert.DoesNotMatch("NaN|Infinity|System\\.", html);
        return XElement.Parse(WhatXmlLacks().Replace(html, ""), LoadOptions.PreserveWhitespace);
    }

    private static string? ClassOf(XElement element) => element.Attribute("class")?.Value;

    private static string[] RowsOf(XElement page) =>
    [
        .. page.Descendants("tbody")
            .Elements("tr")
            .Select(row => string.Join(" | ", row.Elements().Select(cell => cell.Value))),
    ];

    [GeneratedRegex("<!DOCTYPE html>|<meta [^>]*>")]
    private static partial Regex WhatXmlLacks();
}
