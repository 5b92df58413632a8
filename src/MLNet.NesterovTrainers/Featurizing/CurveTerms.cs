using MLNet.NesterovTrainers.Tables;
using MLNet.NesterovTrainers.Training;

namespace MLNet.NesterovTrainers.Featurizing;

/// <summary>Chooses the terms of each input from its own summary. Their weighted sum is the input's curve.</summary>
internal static class CurveTerms
{
    private const int MostCategories = 1000;

    // A column is nearly unique if under this share of its values occur more than once. Fewer values cannot show that.
    private const double RepeatedShare = 0.1;
    private const int FewValues = 10;

    // A vector of at least this many slots, with fewer than this share of them non-zero, is sparse.
    private const int SparseWidth = 100;
    private const double SparseShare = 0.1;

    /// <summary>The terms, input by input. Their inputs are copies that know their typical values.</summary>
    public static List<Term> Choose(TermInput[] inputs, TableSummary summary, TrainingLog log)
    {
        WarnOfSparseVectors(inputs, summary, log);
        int intervals = summary.Intervals;
        List<Term> terms = [];
        for (int place = 0; place < inputs.Length; place++)
        {
            if (summary.Numbers[place] is { } numbers)
            {
                CountedValue[] values = numbers.Counts(summary.RowsPerWeight);
                terms.AddRange(OfQuantity(inputs[place], values, numbers.HasMissing, summary.Rows, intervals));
            }
            else
            {
                CountedCategory[] categories = summary.Categories[place]!.Counts(summary.RowsPerWeight);
                terms.AddRange(OfCategory(inputs[place], categories, summary.Rows, log));
            }
        }

        return terms;
    }

    private static List<Term> OfQuantity(
        TermInput input, CountedValue[] values, bool hasMissing, double rows, int intervals)
    {
        double commonRows = WeightedRows.Common(rows);
        CountedValue[] moderate = Knots.Moderate(input, values);
        CountedValue[] ordinary = Codes.Ordinary(moderate, commonRows);
        double[] knots = Knots.Of(input, ordinary, intervals);

        input = input.With(Cell.Of(Knots.Median(moderate)));
        var codes = new CodeRamps(input, moderate, Codes.Choose(values, ordinary, knots, commonRows));
        IEnumerable<(double Low, double High)> ramps = RampsOf(knots)
            .Union(Knots.Steps(input, ordinary, intervals))
            .Union(codes.Ramps);
        List<Term> terms = [.. ramps.Select(ramp => new RampTerm(input, ramp.Low, ramp.High))];
        terms.AddRange(codes.OwnTerms.Select(value => new ValueTerm(input, value)));

        // A constant column gets its flag too, so that every column has a feature.
        if (hasMissing || terms.Count == 0)
        {
            terms.Add(new MissingTerm(input));
        }

        return terms;
    }

    /// <summary>
    /// One ramp over the whole range, and two for each inner knot: up to it, and from it on.
    /// So one weight makes a line, or a line with one bend.
    /// </summary>
    private static IEnumerable<(double Low, double High)> RampsOf(double[] knots)
    {
        if (knots.Length == 0)
        {
            yield break;
        }

        yield return (knots[0], knots[^1]);
        foreach (double knot in knots[1..^1])
        {
            yield return (knots[0], knot);
            yield return (knot, knots[^1]);
        }
    }

    /// <param name="input">The input.</param>
    /// <param name="counts">Its categories, the commonest first.</param>
    /// <param name="rows">The table's rows.</param>
    /// <param name="log">Where the warnings go.</param>
    private static List<Term> OfCategory(TermInput input, CountedCategory[] counts, double rows, TrainingLog log)
    {
        input = input.With(Cell.Of(counts[0].Category));
        if (input.Kind == InputKind.Boolean)
        {
            return [new CategoryTerm(input, bool.FalseString), new CategoryTerm(input, bool.TrueString)];
        }

        double commonRows = WeightedRows.Common(rows);
        List<string> common = [.. counts.Where(count => count.Rows >= commonRows).Select(count => count.Category)];
        bool isNearlyUnique = IsNearlyUnique(counts, rows);
        if (isNearlyUnique)
        {
            common.RemoveAll(category => category.Length > 0);
            string outcome = common.Count == 0 ? "is left out" : "is left out but for whether it is empty";
            log.Warning(
                $"Column '{input.Name}' {outcome}, because nearly every row has its own value. If it is free text, list it in TextColumnNames; if it holds numbers or dates, load it as those.");
            if (common.Count == 0)
            {
                return [];
            }
        }

        if (common.Find(CannotBeSaved) is { } broken)
        {
            common.RemoveAll(CannotBeSaved);
            log.Warning(
                $"Column '{input.Name}' has a category with half of a surrogate pair, such as half an emoji: '{ValueText.AsSaved(broken)}'. A saved model cannot hold that, so it counts as (other).");
        }

        // A vocabulary must not be empty.
        string[] kept = [.. common.Take(MostCategories).Order(StringComparer.Ordinal).DefaultIfEmpty("")];
        var other = new OtherTerm(input, kept.Select(Cell.Of).ToHashSet());
        double knownRows = counts.Where(count => other.Known.Contains(Cell.Of(count.Category))).Sum(count => count.Rows);
        if (!isNearlyUnique && rows >= FewValues && knownRows < rows / 2)
        {
            string cause = "have a category that is too rare for a feature of its own, so they all count as (other)";
            string advice = "If it is free text, list it in TextColumnNames; otherwise group them, or use OneHotEncoding";
            log.Warning($"Most rows of column '{input.Name}' {cause}. {advice}.");
        }

        return [other, .. kept.Select(category => CategoryTerm.Of(input, category))];
    }

    private static bool IsNearlyUnique(CountedCategory[] counts, double rows)
    {
        double withValue = rows - counts.Single(count => count.Category.Length == 0).Rows;
        double repeated = counts.Where(count => count.Category.Length > 0 && count.Rows >= WeightedRows.Repeated)
            .Sum(count => count.Rows);
        return withValue >= FewValues && repeated < RepeatedShare * withValue;
    }

    private static bool CannotBeSaved(string category) => ValueText.AsSaved(category) != category;

    private static void WarnOfSparseVectors(TermInput[] inputs, TableSummary summary, TrainingLog log)
    {
        var placesByColumn = Enumerable.Range(0, inputs.Length).GroupBy(place => inputs[place].Column);
        foreach (IGrouping<string, int> places in placesByColumn)
        {
            int width = places.Count();
            double fewNonZeros = SparseShare * summary.RowsRead * width;
            if (width >= SparseWidth && places.Sum(place => summary.Numbers[place]!.NonZeros) < fewNonZeros)
            {
                log.Warning(
                    $"Column '{places.Key}' is sparse, and its ramps are dense, which costs time and memory. {InputColumns.JoinItYourself}");
            }
        }
    }
}
