using MLNet.NesterovTrainers.Tables;
using MLNet.NesterovTrainers.Tracing;
using MLNet.NesterovTrainers.Training;

namespace MLNet.NesterovTrainers.Scorecards;

/// <summary>
/// Sums a model's weights on FeaturizeTable's terms into a curve for each input, and one sum for each pair of inputs.
/// </summary>
internal static class CurveReader
{
    public static FeatureCurveCollection Read(LinearPredictor model)
    {
        // A line is a raw number of a compact pipeline. As in the full one, it adds to the score beside the curves.
        TracedTerm[] terms = [.. model.Trace().Terms.Where(each => !double.IsNaN(each.Scale) && each.Term is not LineTerm)];
        if (terms.Length == 0)
        {
            throw new ArgumentException(
                $"Column '{model.Features.Name}' does not come from FeaturizeTable through steps that keep its curves. "
                + "Concatenate, CopyColumns and linear normalisers do, if they are part of the model.",
                nameof(model));
        }

        // Words have no curve either.
        terms = Array.FindAll(terms, each => each.Term is not WordTerm);
        string[]? classes = model.Classes();
        List<FeatureCurve> curves = [];
        List<FeaturePair> pairs = [];
        for (int k = 0; k < model.Models.Length; k++)
        {
            int? classIndex = classes is null ? null : k;
            TermSum[] sums = SumsOf(terms, model.Models[k], classIndex, classes?[k]);
            ILookup<int, TermSum> byInputs = sums.ToLookup(sum => sum.Inputs.Length);
            curves.AddRange(byInputs[1].Select(CurveOf).OrderByDescending(curve => curve.Importance));
            pairs.AddRange(byInputs[2].Select(PairOf).OrderByDescending(pair => pair.Importance));
        }

        // What a normaliser adds to a feature is the same for every row, so it is part of the bias.
        float BiasOf(FeatureModel model) =>
            (float)(model.Bias + terms.Sum(each => model.Weights.GetItemOrDefault(each.Slot) * each.Constant));

        return new FeatureCurveCollection(curves, pairs, Array.ConvertAll(model.Models, BiasOf));
    }

    /// <summary>A sum for each input, and for each two inputs, that have a weight.</summary>
    private static TermSum[] SumsOf(TracedTerm[] terms, FeatureModel model, int? classIndex, string? className)
    {
        WeightedTerm Weigh(TracedTerm traced)
        {
            float weight = (float)(model.Weights.GetItemOrDefault(traced.Slot) * traced.Scale);
            return new WeightedTerm(traced.Term, new(traced.Slot, traced.Name, weight, classIndex, className));
        }

        return
        [
            .. terms.Select(Weigh)
                .GroupBy(each => InputsOf(each.Term))
                .Where(group => group.Any(each => each.Weight != 0))
                .Select(group => new TermSum([.. group])),
        ];
    }

    /// <summary>What tells a term's inputs from others', in whichever order its factors are.</summary>
    private static object InputsOf(Term term)
    {
        var inputs = term.Factors.Select(factor => factor.Input.Identity)
            .OrderBy(input => input.Column, StringComparer.Ordinal)
            .ThenBy(input => input.Slot)
            .ToArray();
        return (inputs[0], inputs[^1]);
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
            .Where(term => term.Label.Length > 0)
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
