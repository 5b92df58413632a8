using Microsoft.ML;
using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Training;

/// <summary>
/// Sums a model's weights on FeaturizeTable's terms into a curve for each input, and one sum for each pair of inputs.
/// </summary>
internal static class CurveReader
{
    public static FeatureCurveCollection Read(ITransformer model, DataViewSchema inputSchema, LinearPredictor linear)
    {
        TracedTerm?[] terms = linear.Terms(model, inputSchema) ?? throw new ArgumentException(
            $"Column '{linear.Features.Name}' does not come straight from FeaturizeTable. Only Concatenate may stand "
            + "between that and the trainer; a normaliser is not needed.",
            nameof(model));
        string[]? classes = linear.Classes();
        List<FeatureCurve> curves = [];
        List<FeaturePair> pairs = [];
        for (int k = 0; k < linear.Models.Length; k++)
        {
            int? classIndex = classes is null ? null : k;
            TermSum[] sums = SumsOf(terms, [.. linear.Models[k].Weights.DenseValues()], classIndex, classes?[k]);
            ILookup<int, TermSum> byInputs = sums.ToLookup(sum => sum.Inputs.Length);
            curves.AddRange(byInputs[1].Select(CurveOf).OrderByDescending(curve => curve.Importance));
            pairs.AddRange(byInputs[2].Select(PairOf).OrderByDescending(pair => pair.Importance));
        }

        return new FeatureCurveCollection(curves, pairs, Array.ConvertAll(linear.Models, each => each.Bias));
    }

    /// <summary>A sum for each input, and for each two inputs, that have a weight.</summary>
    private static TermSum[] SumsOf(TracedTerm?[] terms, float[] weights, int? classIndex, string? className)
    {
        List<WeightedTerm> weighted = [];
        for (int slot = 0; slot < terms.Length; slot++)
        {
            if (terms[slot] is { } traced)
            {
                var weight = new FeatureWeight(slot, traced.Name, weights[slot], classIndex, className);
                weighted.Add(new WeightedTerm(traced.Term, weight));
            }
        }

        return
        [
            .. weighted.GroupBy(each => InputsOf(each.Term))
                .Where(group => group.Any(each => each.Weight != 0))
                .Select(group => new TermSum([.. group])),
        ];
    }

    /// <summary>What tells a term's inputs from others', in whichever order its factors are.</summary>
    private static (TermSum.InputKey, TermSum.InputKey) InputsOf(Term term)
    {
        TermSum.InputKey[] keys =
        [
            .. term.Factors.Select(factor => TermSum.KeyOf(factor.Input))
                .OrderBy(key => key.Column, StringComparer.Ordinal)
                .ThenBy(key => key.Slot),
        ];
        return (keys[0], keys[^1]);
    }

    private static FeatureCurve CurveOf(TermSum sum)
    {
        TermInput input = sum.Inputs[0];
        TermSum ramps = sum.Where(term => term is RampTerm);
        TermSum steady = sum.Where(term => term is not (CalendarTerm or PairTerm));
        CurvePoint[] points =
        [
            .. ramps.Used.Select(each => (RampTerm)each.Term)
                .OrderBy(ramp => ramp.High - ramp.Low)
                .SelectMany(ramp => new[] { (Value: ramp.Low, Ramp: ramp), (Value: ramp.High, Ramp: ramp) })
                .DistinctBy(end => end.Value)
                .OrderBy(end => end.Value)
                .Select(end => new CurvePoint(end.Value, end.Ramp.Spell(end.Value), ramps.At(Cell.Of(end.Value)))),
        ];
        CurvePoint[] specialValues =
        [
            .. sum.Used.Select(each => each.Term).OfType<ValueTerm>().Select(term => term.Value).Distinct().Order()
                .Select(value => new CurvePoint(value, ValueText.Exact(value, input), sum.At(Cell.Of(value)))),
        ];
        Dictionary<string, double> categories = sum.Terms.Select(each => each.Term).OfType<CategoryTerm>()
            .Where(term => term.Category.Length > 0)
            .DistinctBy(term => term.Label)
            .ToDictionary(term => term.Label, term => sum.At(Cell.Of(term.Category)));

        TermSum calendar = sum.Where(term => term is CalendarTerm or PairTerm);
        return new FeatureCurve(input.Name, value => sum.At(sum.Read(input, value)))
        {
            Points = points.AsReadOnly(),
            SpecialValues = specialValues.AsReadOnly(),
            CalendarTerms = calendar.Weights(),
            Categories = categories.AsReadOnly(),
            Other = sum.Terms.Where(each => each.Term is OtherTerm).Sum(each => each.Weight),
            Missing = sum.At(Cell.Missing),
            Importance = steady.Range() + calendar.Range(),
            ClassIndex = sum.Terms[0].Feature.ClassIndex,
            ClassName = sum.Terms[0].Feature.ClassName,
        };
    }

    private static FeaturePair PairOf(TermSum sum)
    {
        TermInput first = sum.Inputs[0];
        TermInput second = sum.Inputs[1];
        return new FeaturePair(
            first.Name, second.Name, (one, other) => sum.At(sum.Read(first, one), sum.Read(second, other)))
        {
            Terms = sum.Weights(),
            Importance = sum.Range(),
            ClassIndex = sum.Terms[0].Feature.ClassIndex,
            ClassName = sum.Terms[0].Feature.ClassName,
        };
    }
}
