namespace MLNet.NesterovTrainers.Tool;

/// <summary>Which columns matter, and what each does.</summary>
internal static class ColumnSection
{
    private const int MostRanked = 200;
    private const int RowsInView = 10;
    private const int MostPanels = 48;
    private const int MostClassesOfAColumn = 3;
    private const int WordsOfAClass = 6;

    public static Html Of(ModelPlots plots)
    {
        if (plots.Columns.Length == 0)
        {
            string why = plots.Sample.Card.Inputs.Count == 0
                ? "The model reads no column, so it gives every row the same answer."
                : "None of the rows has a score, so there is nothing to show.";
            return Html.Of($"<h2>What does each column do?</h2><p>{why}</p>");
        }

        int panelsOfAColumn = Math.Min(plots.Sample.Card.Biases.Count, MostClassesOfAColumn);
        RankedColumn[] drawn = [.. plots.Columns.Take(MostPanels / panelsOfAColumn)];
        ICurvePanel[] panels = [.. drawn.SelectMany(column => plots.PanelsOf(column, MostClassesOfAColumn))];
        string limit = drawn.Length < plots.Columns.Length ? $"Only the first {drawn.Length} columns are drawn." : "";
        return Html.Of($"""
            {RankingOf(plots.Columns)}
            <h2>What does each column do?</h2>
            {ExplanationOf(plots.Sample)}
            <p class="small">Effects include what a column does together with others, and all plots share one scale.
            Grey bars count the rows: trust a part with few rows less. The plots show what the model has learnt, not
            what causes what. {limit}</p>
            {Svg.GridOf(ModelPlots.OnOneScale(panels))}
            {drawn.Select(column => WordsOfEachClass(plots, column))}
            """);
    }

    private static Html RankingOf(RankedColumn[] columns)
    {
        double total = columns.Sum(column => column.MeanReason);
        if (columns.Length == 1 || total == 0)
        {
            return Html.Empty;
        }

        var table = new HtmlTable(nameColumns: 1, "Column", "Share of the influence");
        foreach (RankedColumn column in columns.Take(MostRanked))
        {
            table.Add(Html.Name(column.Name), HtmlTable.Meter(column.MeanReason / total));
        }

        return Html.Of($"""
            <h2>Which columns matter?</h2>
            <p>The model uses {columns.Length:N0} columns. A column's influence is how far it moves a row's score away
            from that of the average row.</p>
            {table.ToHtml(RowsInView)}
            """);
    }

    private static Html ExplanationOf(ScoredSample sample)
    {
        bool IsText(int input) => sample.FactorsOf(input).Any(FactorFormula.IsOfWords);

        bool[] areTexts = [.. sample.Card.Inputs.Select((_, input) => IsText(input))];
        Html answer = sample.Unit.IsProbability
            ? Html.Of($"chance of {Html.Quoted(sample.Table.Classes[0])}")
            : Html.Of($"score for a class");

        List<Html> sentences = [];
        if (areTexts.Contains(false))
        {
            sentences.Add(Html.Of($"""
                A plot shows how the average {answer} would change if every row had one value in that column, and kept
                its other values.
                """));
        }

        if (areTexts.Contains(true))
        {
            sentences.Add(Html.Of($"A text's plot shows what a word adds to the {answer}, in the rows that have it."));
        }

        if (!sample.Unit.IsProbability)
        {
            sentences.Add(Html.Of($"A higher score speaks for the class."));
        }

        if (sample.Card.Classes.Count > MostClassesOfAColumn)
        {
            sentences.Add(Html.Of($"Each column is drawn for the {MostClassesOfAColumn} classes that it moves most."));
        }

        return Html.Of($"<p>{sentences}</p>");
    }

    /// <summary>Only a few classes get a plot of a text, so this lists the words of all.</summary>
    private static Html WordsOfEachClass(ModelPlots plots, RankedColumn column)
    {
        IReadOnlyList<string> classes = plots.Sample.Card.Classes;
        if (classes.Count <= MostClassesOfAColumn || plots.WordsOf(column).Count == 0)
        {
            return Html.Empty;
        }

        var table = new HtmlTable(nameColumns: 2, "Class", "Its strongest words");
        IEnumerable<int> places = Enumerable.Range(0, classes.Count);
        foreach (int place in places.OrderBy(k => classes[k], StringComparer.OrdinalIgnoreCase))
        {
            NamedEffect[] words = [.. plots.WordsOf(column)[place].Where(word => word.Effect > 0).Take(WordsOfAClass)];
            Html list = words.Length > 0
                ? Html.Join(words.Select(word => Html.Name(word.Name)), ", ")
                : Html.Of($"<span class=\"small\">none in the sample</span>");
            table.Add(Html.Name(classes[place]), list);
        }

        return Html.Of($"""
            <h3>The words in {Html.Quoted(column.Name)} that speak for each class</h3>
            {table.ToHtml(RowsInView)}
            """);
    }
}
