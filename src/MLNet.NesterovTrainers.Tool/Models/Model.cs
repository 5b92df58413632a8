namespace MLNet.NesterovTrainers.Tool;

/// <summary>All that a model file holds.</summary>
/// <param name="Card">It has probabilities, and its reasons are measured from the average training row.</param>
/// <param name="Classes">In the file's spelling and the card's order. Of two, the positive one is first.</param>
/// <param name="Format">How the training file was read. Its inputs are only those that the card reads.</param>
/// <param name="Summaries">One for each of those inputs.</param>
internal sealed record Model(Scorecard Card, string[] Classes, FileFormat Format, ColumnSummary[] Summaries)
{
    /// <summary>The probability above which the positive class is predicted, if one was chosen.</summary>
    public double? Threshold { get; init; }

    /// <summary>How many false alarms are as bad as one miss, if that was given.</summary>
    public double? CostOfMiss { get; init; }

    /// <summary>The model of a card that was learnt from a table.</summary>
    public static Model Of(Scorecard card, LabelledTable table)
    {
        HashSet<string> read = [.. card.Inputs.Select(input => input.ColumnName)];
        ColumnFormat[] inputs =
        [
            .. table.Format.Inputs.Where(input => read.Contains(input.InputName))
                .Select(input => WithFewSpellings(input, table.InputNamed(input.InputName), card)),
        ];
        ColumnSummary[] summaries =
            Array.ConvertAll(inputs, input => ColumnSummary.Of(table.InputNamed(input.InputName), input.Spellings));
        FileFormat format = table.Format with { Inputs = inputs };
        return new Model(card.RelativeTo(AverageRows(table)), table.Classes, format, summaries);
    }

    /// <summary>RelativeTo counts each row alike, so rows with weights are drawn in proportion to those.</summary>
    private static ColumnsView AverageRows(LabelledTable table)
    {
        if (table.Weights is null)
        {
            return table.ToView();
        }

        const int LeastDraws = 20_000;
        int rows = table.Labels.Length;
        int[] drawn = table.DrawByWeight(Enumerable.Range(0, rows), Math.Max(rows, LeastDraws));
        return table.Subset(drawn).ToView();
    }

    /// <summary>
    /// Keeps a column of IDs out of the file. All categories that the card does not name score alike, so their
    /// spelling cannot matter, unless it also spells a missing value.
    /// </summary>
    private static ColumnFormat WithFewSpellings(ColumnFormat format, Column column, Scorecard card)
    {
        if (format.Spellings is not { Length: > TableFeatures.MostCategories } spellings)
        {
            return format;
        }

        IEnumerable<string> named = card.Terms.SelectMany(term => term.Factors)
            .Where(factor => card.Inputs[factor.InputIndex].ColumnName == column.Name)
            .SelectMany(factor => factor.Texts);
        IEnumerable<string> common = column.Cast<string>().GroupBy(category => category)
            .Where(same => same.Count() > 1)
            .OrderByDescending(same => same.Count())
            .Take(TableFeatures.MostCategories)
            .Select(same => same.Key);
        HashSet<string> kept = [.. named, .. common, .. spellings.Where(MissingMarks.IsUsual)];
        return format with { Spellings = Array.FindAll(spellings, kept.Contains) };
    }
}
