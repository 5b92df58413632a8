using Spectre.Console;

namespace MLNet.NesterovTrainers.Tool;

/// <summary>Prints what was learnt.</summary>
internal sealed class Report(IAnsiConsole console, LabelledTable table)
{
    private const int ColumnsShown = 12;
    private const int TermsShown = 20;
    private const int PairsShown = 6;
    private const int TermsShownOfAPair = 4;
    private const int LongestTerm = 200;

    public void Grades(Grade[] grades)
    {
        Table printed = new Table().AddColumns("cross-validated", "accuracy", "AUC", "weights");
        foreach (Grade grade in grades)
        {
            printed.AddRow(grade.Trainer, $"{100 * grade.Accuracy:F1}%", $"{grade.Auc:F3}", $"{grade.Weights:F0}");
        }

        console.Write(printed);
    }

    /// <param name="columns">The most important first.</param>
    public void Columns(RankedColumn[] columns)
    {
        console.WriteLine($"The model of all rows uses {columns.Length} of {table.Inputs.Length} columns.");
        if (columns.Length == 0)
        {
            return;
        }

        Table printed = new Table().AddColumns("most important columns", "mean size of its reason");
        foreach (RankedColumn column in columns.Take(ColumnsShown))
        {
            printed.AddRow(Markup.Escape(Excerpt.Of(column.Name)), $"{column.MeanReason:F3}");
        }

        console.Write(printed);
    }

    /// <summary>The terms of one column. Those of two are left to <see cref="Pairs"/>.</summary>
    public void Terms(IReadOnlyList<FeatureWeight> weights, IEnumerable<FeaturePair> pairs)
    {
        HashSet<int> ofPairs = [.. pairs.SelectMany(pair => pair.Terms).Select(term => term.Index)];
        FeatureWeight[] single = [.. weights.Where(term => !ofPairs.Contains(term.Index))];
        console.WriteLine($"It has {weights.Count} terms, {single.Length} of them of one column.");
        if (single.Length > 0)
        {
            IEnumerable<FeatureWeight> largest = single.OrderByDescending(term => Math.Abs(term.Weight));
            console.Write(WithTerms(NewTermTable("largest terms of one column"), largest.Take(TermsShown)));
        }
    }

    /// <param name="pairs">The strongest first.</param>
    public void Pairs(FeaturePair[] pairs)
    {
        if (pairs.Length == 0)
        {
            return;
        }

        console.WriteLine($"Pairs of columns that matter together: {pairs.Length}. The strongest come first.");
        Table printed = NewTermTable("largest terms of each pair");
        foreach (FeaturePair pair in pairs.Take(PairsShown))
        {
            if (printed.Rows.Count > 0)
            {
                printed.AddEmptyRow();
            }

            WithTerms(printed, pair.Terms.Take(TermsShownOfAPair));
        }

        console.Write(printed);
    }

    private static Table NewTermTable(string heading) => new Table().AddColumns(heading, "weight", "for");

    private Table WithTerms(Table printed, IEnumerable<FeatureWeight> terms)
    {
        foreach (FeatureWeight term in terms)
        {
            string name = Excerpt.Of(term.Name, LongestTerm);
            string className = Excerpt.Of(term.ClassName ?? table.Classes[0]);
            printed.AddRow(Markup.Escape(name), $"{term.Weight:+0.00;-0.00}", Markup.Escape(className));
        }

        return printed;
    }
}
