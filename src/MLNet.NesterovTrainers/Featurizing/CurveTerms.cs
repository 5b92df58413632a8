using MLNet.NesterovTrainers.Tables;
using MLNet.NesterovTrainers.Training;

namespace MLNet.NesterovTrainers.Featurizing;

/// <summary>Chooses the terms of each input from its own summary. Their weighted sum is the input's curve.</summary>
internal static class CurveTerms
{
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
                terms.AddRange(OfQuantity(inputs[place], numbers, intervals));
            }
            else
            {
                terms.AddRange(OfCategory(inputs[place], summary.Categories[place]!, summary.Rows, log));
            }
        }

        return terms;
    }

    private static List<Term> OfQuantity(TermInput input, NumberSummary numbers, int intervals)
    {
        input = input.With(Cell.Of(numbers.Median));
        List<Term> terms = [.. RampsOf(input, numbers.Knots(intervals))];

        // A constant column gets its flag too, so that every column has a feature.
        if (numbers.HasMissing || terms.Count == 0)
        {
            terms.Add(new MissingTerm(input));
        }

        return terms;
    }

    /// <summary>
    /// One ramp over the whole range, and two for each inner knot: up to it, and from it on.
    /// So one weight makes a line, or a line with one bend.
    /// </summary>
    private static IEnumerable<RampTerm> RampsOf(TermInput input, double[] knots)
    {
        if (knots.Length == 0)
        {
            yield break;
        }

        yield return new RampTerm(input, knots[0], knots[^1]);
        foreach (double knot in knots[1..^1])
        {
            yield return new RampTerm(input, knots[0], knot);
            yield return new RampTerm(input, knot, knots[^1]);
        }
    }

    private static List<Term> OfCategory(TermInput input, CategorySummary categories, long rows, TrainingLog log)
    {
        if (categories.IsNearlyUnique)
        {
            log.Warning(
                $"Column '{input.Name}' is left out, because nearly every row has its own value. If it is free text, use FeaturizeText; if it holds numbers or dates, load it as those.");
            return [];
        }

        input = input.With(Cell.Of(categories.Commonest));

        // A vocabulary must not be empty.
        string[] common = [.. categories.Common(rows).DefaultIfEmpty("")];
        return [new OtherTerm(input, common.ToHashSet()), .. common.Select(category => CategoryOf(input, category))];
    }

    private static CategoryTerm CategoryOf(TermInput input, string category)
    {
        var term = new CategoryTerm(input, category);
        if (input.Keys is { } keys && category.Length > 0)
        {
            return term with { Label = keys.LabelOf(ulong.Parse(category, System.Globalization.CultureInfo.InvariantCulture)) };
        }

        return term;
    }

    private static void WarnOfSparseVectors(TermInput[] inputs, TableSummary summary, TrainingLog log)
    {
        foreach (IGrouping<string, int> places in Enumerable.Range(0, inputs.Length).GroupBy(place => inputs[place].Column))
        {
            int width = places.Count();
            if (width >= SparseWidth && places.Sum(place => summary.Numbers[place]!.NonZeros) < SparseShare * summary.Rows * width)
            {
                log.Warning(
                    $"Column '{places.Key}' is sparse, and its ramps are dense, which costs time and memory. {InputColumns.JoinItYourself}");
            }
        }
    }
}
