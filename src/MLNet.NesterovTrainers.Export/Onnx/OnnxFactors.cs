using System.Diagnostics;
using MLNet.NesterovTrainers.Export.Cards;
using DataType = Onnx.TensorProto.Types.DataType;

namespace MLNet.NesterovTrainers.Export.Onnx;

/// <summary>Prints factors as nodes. Each gives a column of doubles, with a value for each row.</summary>
internal sealed class OnnxFactors
{
    private readonly Scorecard _card;
    private readonly OnnxGraph _graph;
    private readonly OnnxInputs _inputs;
    private readonly ILookup<ScorecardInput, ScorecardFactor> _ofInputs;
    private readonly Dictionary<ScorecardInput, OnnxCategories> _categories = [];
    private readonly Dictionary<ScorecardFactor, string> _ramps;

    public OnnxFactors(Scorecard card, OnnxGraph graph, OnnxInputs inputs)
    {
        _card = card;
        _graph = graph;
        _inputs = inputs;
        _ofInputs = card.Terms.Factors().ToLookup(card.InputOf);

        // Many pairs have the same ramp, which is then computed once.
        IGrouping<object, ScorecardFactor>[] alike =
        [
            .. card.Terms.Factors()
                .Where(factor => factor.Kind == ScorecardFactorKind.Ramp)
                .GroupBy(ramp => (object)(ramp.InputIndex, ramp.Low, ramp.High, ramp.PlainWhereMissing())),
        ];
        string[] columns = alike.Length == 0 ? [] : Ramps([.. alike.Select(ramps => ramps.First())]);
        _ramps = alike.SelectMany((ramps, k) => ramps.Distinct().Select(ramp => (ramp, columns[k]))).ToDictionary();
    }

    public string Print(ScorecardFactor factor)
    {
        ScorecardInput input = _card.InputOf(factor);
        string plain = factor.Kind switch
        {
            ScorecardFactorKind.Ramp => _ramps[factor],
            ScorecardFactorKind.Line => Line(factor, input),
            ScorecardFactorKind.Missing when input.Is<string>() => CategoriesOf(input).Plain(factor),
            ScorecardFactorKind.Missing when factor.CountsMissing() => ToDouble(_inputs.IsMissing(input)),
            ScorecardFactorKind.Missing => Zeros(input),
            ScorecardFactorKind.Number => AnyNumber(factor, input),
            ScorecardFactorKind.Text => CategoriesOf(input).Plain(factor),
            ScorecardFactorKind.Weekday or ScorecardFactorKind.Hour => InPeriod(factor, input),
            _ => throw Unsupported.Kind(factor, "ONNX"),
        };
        return factor.IsOpposite ? _graph.Node("Sub", _graph.Scalar(1.0), plain) : plain;
    }

    public OnnxCategories CategoriesOf(ScorecardInput input)
    {
        if (!_categories.TryGetValue(input, out OnnxCategories? categories))
        {
            categories = _categories[input] = new OnnxCategories(_graph, _inputs, input, _ofInputs[input]);
        }

        return categories;
    }

    /// <summary>Most factors are ramps. As one matrix, they need a few nodes in all, and not five each.</summary>
    private string[] Ramps(ScorecardFactor[] ramps)
    {
        string x = _graph.Concat(ramps.Select(ramp => _inputs.Number(_card.InputOf(ramp))));
        string fromLow = _graph.Node("Sub", x, _graph.Vector(ramps.Select(ramp => ramp.Low)));
        string share = _graph.Node("Div", fromLow, _graph.Vector(ramps.Select(ramp => ramp.High - ramp.Low)));
        string bounded = _graph.Node("Clip", share, _graph.Scalar(0.0), _graph.Scalar(1.0));
        string whereMissing = _graph.Vector(ramps.Select(ramp => ramp.PlainWhereMissing()));
        return _graph.Split(_graph.Node("Where", _graph.Node("IsNaN", x), whereMissing, bounded), ramps.Length);
    }

    private string Line(ScorecardFactor line, ScorecardInput input)
    {
        string x = _inputs.Number(input);
        string value = line.Low == 0 ? x : _graph.Node("Sub", x, _graph.Scalar(line.Low));
        return double.IsNaN(line.WhereMissing)
            ? value
            : _graph.Node("Where", _inputs.IsMissing(input), _graph.Scalar(line.WhereMissing), value);
    }

    private string AnyNumber(ScorecardFactor factor, ScorecardInput input)
    {
        Debug.Assert(factor.Numbers.Count > 0, "Without numbers the kind is Missing, so no tensor here is empty.");
        string equal = _graph.Node("Equal", _inputs.Number(input), _graph.Vector(factor.Numbers));
        string matches = ToDouble(factor.CountsMissing() ? _graph.Node("Or", equal, _inputs.IsMissing(input)) : equal);
        return factor.Numbers.Count == 1 ? matches : _graph.RowMaximum(matches);
    }

    private string InPeriod(ScorecardFactor factor, ScorecardInput input)
    {
        // The ticks pass through a double, because the pipeline's do.
        (long ticks, int count) = factor.Period()!.Value;
        string rounded = _graph.Cast(ToDouble(_inputs.Raw(input)), DataType.Int64);
        string part = _graph.Node("Mod", _graph.Node("Div", rounded, _graph.Scalar(ticks)), _graph.Scalar((long)count));

        string afterFirst = _graph.Node("GreaterOrEqual", part, _graph.Scalar((long)factor.Low));
        string beforeLast = _graph.Node("LessOrEqual", part, _graph.Scalar((long)factor.High));
        string within = ToDouble(_graph.Node("And", afterFirst, beforeLast));
        return _graph.Node("Where", _inputs.IsMissing(input), _graph.Scalar(factor.PlainWhereMissing()), within);
    }

    private string Zeros(ScorecardInput input) =>
        _graph.Node("Mul", ToDouble(_inputs.IsMissing(input)), _graph.Scalar(0.0));

    private string ToDouble(string tensor) => _graph.Cast(tensor, DataType.Double);
}
