using System.Diagnostics;
using MLNet.NesterovTrainers.Export.Cards;
using MLNet.NesterovTrainers.Export.Text;
using MLNet.NesterovTrainers.Scorecards;
using Onnx;
using static MLNet.NesterovTrainers.Scorecards.ScoreExpression;
using DataType = Onnx.TensorProto.Types.DataType;

namespace MLNet.NesterovTrainers.Export.Onnx;

/// <summary>Puts the model of WriteOnnx together. Every tensor has a row for each row of the input.</summary>
internal sealed class OnnxModel
{
    private static readonly Dictionary<Type, DataType> Types = new()
    {
        [typeof(string)] = DataType.String,
        [typeof(bool)] = DataType.Bool,
        [typeof(float)] = DataType.Float,
        [typeof(double)] = DataType.Double,
        [typeof(sbyte)] = DataType.Int8,
        [typeof(short)] = DataType.Int16,
        [typeof(int)] = DataType.Int32,
        [typeof(long)] = DataType.Int64,
        [typeof(byte)] = DataType.Uint8,
        [typeof(ushort)] = DataType.Uint16,
        [typeof(uint)] = DataType.Uint32,
        [typeof(ulong)] = DataType.Uint64,
        [typeof(DateTime)] = DataType.Int64,
        [typeof(DateTimeOffset)] = DataType.Int64,
        [typeof(TimeSpan)] = DataType.Int64,
    };

    private static readonly Dictionary<char, string> Operations =
        new() { ['+'] = "Add", ['-'] = "Sub", ['*'] = "Mul", ['/'] = "Div" };

    private readonly Scorecard _card;
    private readonly OnnxGraph _graph;
    private readonly Dictionary<string, string> _inputs;

    public OnnxModel(Scorecard card)
    {
        _card = card;
        HashSet<string> taken = ["Score", "PredictedLabel", "Probability"];
        string[] columns = [.. card.Columns().Select(column => column.ColumnName)];
        _inputs = columns.Zip(Names.Distinct(columns, InputName, taken)).ToDictionary();
        _graph = new OnnxGraph(taken);
    }

    public ModelProto Build()
    {
        foreach (ScorecardInput column in _card.Columns())
        {
            string name = _inputs[column.ColumnName];
            string description = name == column.ColumnName ? "" : Names.ThroughUtf8(column.ColumnName);
            _graph.Input(name, Types[column.ValueType], column.VectorSize ?? 1, description);
        }

        string scores = new OnnxScores(_card, _graph, new OnnxInputs(_graph, _inputs)).Print();
        int width = _card.Biases.Count;
        _graph.Output("Score", _graph.Cast(scores, DataType.Float), DataType.Float, width);
        _graph.Output("PredictedLabel", Label(scores), _card.IsMulticlass() ? DataType.String : DataType.Bool, 1);
        if (ProbabilityTree.Of(_card) is { } tree)
        {
            string probabilities = _card.IsMulticlass() ? Shares(Print(tree, scores)) : Print(tree, scores);
            _graph.Output("Probability", _graph.Cast(probabilities, DataType.Float), DataType.Float, width);
        }

        return _graph.ToModel();
    }

    /// <summary>Runtimes take names as C strings in UTF-8.</summary>
    private static string InputName(string column) => Names.ThroughUtf8(column).Replace('\0', '_');

    private string Label(string scores)
    {
        if (!_card.IsMulticlass())
        {
            return _graph.Node("Greater", scores, _graph.Scalar(_card.Threshold));
        }

        IReadOnlyList<string> classes = _card.Classes;
        string best = _graph.Node("ArgMax", OnnxGraph.Attribute("axis", 1), scores);
        if (!_card.Terms.CanBeUndefined())
        {
            return _graph.Node("Gather", _graph.Vector(classes), best);
        }

        // Where a score is NaN, the label is the empty text.
        string undefined = _graph.RowMaximum(_graph.Cast(_graph.Node("IsNaN", scores), DataType.Float));
        string index = _graph.Node("Where", _graph.Cast(undefined, DataType.Bool), _graph.Scalar(classes.Count), best);
        return _graph.Node("Gather", _graph.Vector([.. classes, ""]), index);
    }

    private string Shares(string parts)
    {
        string sum = _graph.Node("ReduceSum", parts, _graph.Vector(1));
        string isZero = _graph.Node("Equal", sum, _graph.Scalar(0.0));
        return _graph.Node("Where", isZero, parts, _graph.Node("Div", parts, sum));
    }

    private string Print(ScoreExpression tree, string scores) => tree switch
    {
        Constant constant => _graph.Scalar(constant.Value),
        OwnScore => scores,
        HighestScore => _graph.RowMaximum(scores),
        Arithmetic node => _graph.Node(Operations[node.Operator], Print(node.Left, scores), Print(node.Right, scores)),
        Exponential node => _graph.Node("Exp", Print(node.Power, scores)),

        // A runtime's own Sigmoid may round small results to zero, which loses the ratios between them.
        Sigmoid node => Print(node.Expand(), scores),
        _ => throw new UnreachableException(),
    };
}
