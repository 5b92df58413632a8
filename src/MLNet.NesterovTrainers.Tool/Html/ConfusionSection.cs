namespace MLNet.NesterovTrainers.Tool;

/// <summary>Which classes are taken for which.</summary>
internal static class ConfusionSection
{
    // A table of every class against every other cannot be read beyond this many.
    private const int MostInAMatrix = 7;
    private const int MostMistakes = 50;
    private const int RowsInView = 10;

    public static Html Of(Judgement judgement)
    {
        string[] classes = judgement.Classes;
        Confusion confusion = judgement.Confusion();
        if (classes.Length == 2)
        {
            return Html.Of($"<h2>Which mistakes does it make?</h2>{MatrixOf(classes, confusion)}");
        }

        return Html.Of($"""
            <h2>Which classes are confused?</h2>
            {(classes.Length <= MostInAMatrix ? MatrixOf(classes, confusion) : MistakesOf(classes, confusion))}
            <h3>Each class, from the hardest to the easiest</h3>
            {ClassesOf(classes, confusion)}
            """);
    }

    private static Html MatrixOf(string[] classes, Confusion confusion)
    {
        const string Corner = "Really\u00a0\u2193 Predicted\u00a0\u2192";
        var table = new HtmlTable(nameColumns: 1, [Corner, .. classes.Select(Html.Name)]);
        for (int actual = 0; actual < classes.Length; actual++)
        {
            double rows = confusion.OutcomeOf(actual).Positives;
            Html CellOf(int predicted)
            {
                double weight = confusion[actual, predicted];
                Ink shade = (predicted == actual ? Ink.Less : Ink.More).Thinned(weight > 0 ? 0.55 * weight / rows : 0);
                return Html.Of($"<span class=\"shade\" style=\"background:{shade}\">{Wording.Amount(weight)}</span>");
            }

            table.Add([Html.Name(classes[actual]), .. Enumerable.Range(0, classes.Length).Select(CellOf)]);
        }

        return Html.Of($"""
            <p>Each line is a true class, and each column is what the model predicted.
            Blue is right, and red is wrong.</p>
            {table.ToHtml()}
            """);
    }

    private static Html MistakesOf(string[] classes, Confusion confusion)
    {
        ConfusionCell[] mistakes = [.. confusion.Mistakes.Take(MostMistakes)];
        if (mistakes.Length == 0)
        {
            return Html.Of($"<p>None: every prediction was right.</p>");
        }

        var table = new HtmlTable(nameColumns: 2, "Really", "Taken for", "Rows", "Share of the class");
        foreach ((int actual, int predicted, double weight) in mistakes)
        {
            Html share = HtmlTable.Meter(weight / confusion.OutcomeOf(actual).Positives);
            table.Add(Html.Name(classes[actual]), Html.Name(classes[predicted]), Wording.Amount(weight), share);
        }

        return Html.Of($"<p>These are the commonest mistakes.</p>{table.ToHtml(RowsInView)}");
    }

    private static Html ClassesOf(string[] classes, Confusion confusion)
    {
        // A class that no row has is neither hard nor easy, and comes last.
        IEnumerable<(string, Outcome)> hardestFirst = classes
            .Select((name, place) => (Name: name, Outcome: confusion.OutcomeOf(place)))
            .OrderBy(each => each.Outcome.Positives == 0)
            .ThenBy(each => each.Outcome.Recall);

        var table = new HtmlTable(nameColumns: 1, "Class", "Rows", "Found", "Right when predicted");
        foreach ((string name, Outcome outcome) in hardestFirst)
        {
            string rows = Wording.Amount(outcome.Positives);
            table.Add(Html.Name(name), rows, HtmlTable.Meter(outcome.Recall), Excerpt.Percent(outcome.Precision));
        }

        return table.ToHtml(RowsInView);
    }
}
