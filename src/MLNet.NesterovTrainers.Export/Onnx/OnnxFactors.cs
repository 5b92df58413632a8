using System.Diagnostics;
using MLNet.NesterovTrainers.Export.Formulas;
using MLNet.NesterovTrainers.Export.Text;
using DataType = Onnx.TensorProto.Types.DataType;

namespace MLNet.NesterovTrainers.Export.Onnx;

/// <summary>Prints factors as nodes. Each gives a column of doubles, with a value for each row.</summary>
internal sealed class OnnxFactors
{
    private readonly OnnxGraph _graph;
    private readonly IReadOnlyDictionary<string, string> _inputs;
    private readonly Dictionary<Ramp, string> _ramps;

    /// <param name="formula">The model.</param>
    /// <param name="graph">Gains the nodes.</param>
    /// <param name="inputs">The graph's input for each column.</param>
    public OnnxFactors(Formula formula, OnnxGraph graph, IReadOnlyDictionary<string, string> inputs)
    {
        _graph = graph;
        _inputs = inputs;
        Ramp[] ramps = [.. formula.PlainFactors.OfType<Ramp>().Distinct()];
        _ramps = ramps.Length == 0 ? [] : ramps.Zip(PrintAll(ramps)).ToDictionary();
    }

    public string Print(Factor factor) => factor switch
    {
        Ramp ramp => _ramps[ramp],
        Line line => Print(line),
        NumberIn test => Print(test),
        Between test => Print(test),
        TextIn test => Print(test),
        Opposite opposite => _graph.Node("Sub", _graph.Scalar(1.0), Print(opposite.Factor)),
        _ => throw new UnreachableException(),
    };

    /// <summary>Most factors are ramps. As one matrix, they need a few nodes in all, and not five each.</summary>
    private string[] PrintAll(Ramp[] ramps)
    {
        string x = _graph.Concat(ramps.Select(ramp => Number(ramp.Of)));
        string fromLow = _graph.Node("Sub", x, _graph.Vector(ramps.Select(ramp => ramp.Low)));
        string share = _graph.Node("Div", fromLow, _graph.Vector(ramps.Select(ramp => ramp.High - ramp.Low)));
        string bounded = _graph.Node("Clip", share, _graph.Scalar(0.0), _graph.Scalar(1.0));
        string whereMissing = _graph.Vector(ramps.Select(ramp => ramp.WhereMissing));
        return _graph.Split(_graph.Node("Where", _graph.Node("IsNaN", x), whereMissing, bounded), ramps.Length);
    }

    private string Print(Line line)
    {
        string x = Number(line.Of);
        string value = line.Zero == 0 ? x : _graph.Node("Sub", x, _graph.Scalar(line.Zero));
        return double.IsNaN(line.WhereMissing)
            ? value
            : _graph.Node("Where", IsMissing(line.Of), _graph.Scalar(line.WhereMissing), value);
    }

    private string Print(NumberIn test)
    {
        if (test.Numbers.Count == 0)
        {
            return test.OrMissing ? ToDouble(IsMissing(test.Of)) : Zeros(test.Of);
        }

        string equal = _graph.Node("Equal", Number(test.Of), _graph.Vector(test.Numbers));
        string matches = ToDouble(test.OrMissing ? _graph.Node("Or", equal, IsMissing(test.Of)) : equal);
        return test.Numbers.Count == 1 ? matches : _graph.RowMaximum(matches);
    }

    private string Print(Between test)
    {
        // The ticks pass through a double, because the pipeline's do.
        (long ticks, int count) = test.Of.Period;
        string rounded = _graph.Cast(ToDouble(Raw(test.Of)), DataType.Int64);
        string part = _graph.Node("Mod", _graph.Node("Div", rounded, _graph.Scalar(ticks)), _graph.Scalar((long)count));

        string afterFirst = _graph.Node("GreaterOrEqual", part, _graph.Scalar((long)test.First));
        string beforeLast = _graph.Node("LessOrEqual", part, _graph.Scalar((long)test.Last));
        string within = ToDouble(_graph.Node("And", afterFirst, beforeLast));
        return _graph.Node("Where", IsMissing(test.Of), _graph.Scalar(test.OrMissing ? 1.0 : 0.0), within);
    }

    private string Print(TextIn test)
    {
        // ONNX's texts are UTF-8, so one that cannot be written in that never comes.
        string[] texts = [.. test.Texts.Where(text => Names.ThroughUtf8(text) == text)];
        return texts.Length == 0 ? Zeros(test.Of) : ToDouble(_graph.IsAnyOf(Raw(test.Of), texts));
    }

    private string Zeros(Variable variable)
    {
        string anyFlag = variable.IsText ? _graph.IsAnyOf(Raw(variable), [""]) : IsMissing(variable);
        return _graph.Node("Mul", ToDouble(anyFlag), _graph.Scalar(0.0));
    }

    private string IsMissing(Variable variable) => _graph.Node("IsNaN", Number(variable));

    /// <summary>The whole of an input, with NaN where it is missing.</summary>
    private string Number(Variable variable)
    {
        string number = ToDouble(Raw(variable));
        if (!variable.IsDate && !variable.Input.IsKey)
        {
            return number;
        }

        string isZero = _graph.Node("Equal", number, _graph.Scalar(0.0));
        return _graph.Node("Where", isZero, _graph.Scalar(double.NaN), number);
    }

    /// <summary>An input in its own type.</summary>
    private string Raw(Variable variable)
    {
        string column = _inputs[variable.Input.ColumnName];
        return variable.Input.Slot is int slot
            ? _graph.Node("Gather", OnnxGraph.Attribute("axis", 1), column, _graph.Vector(slot))
            : column;
    }

    private string ToDouble(string tensor) => _graph.Cast(tensor, DataType.Double);
}
