using MLNet.NesterovTrainers.Export.Formulas;
using MLNet.NesterovTrainers.Export.Text;
using Onnx;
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

    private readonly Formula _formula;
    private readonly OnnxGraph _graph;
    private readonly Dictionary<string, string> _inputs;

    public OnnxModel(Formula formula)
    {
        _formula = formula;
        HashSet<string> taken = ["Score", "PredictedLabel", "Probability"];
        string[] columns = [.. formula.Columns.Select(column => column.ColumnName)];
        _inputs = columns.Zip(Names.Distinct(columns, InputName, taken)).ToDictionary();
        _graph = new OnnxGraph(taken);
    }

    public ModelProto Build()
    {
        foreach (ScorecardInput column in _formula.Columns)
        {
            string name = _inputs[column.ColumnName];
            string description = name == column.ColumnName ? "" : Names.ThroughUtf8(column.ColumnName);
            _graph.Input(name, Types[column.ValueType], column.VectorSize ?? 1, description);
        }

        string scores = Scores();
        int width = _formula.Scores.Count;
        _graph.Output("Score", _graph.Cast(scores, DataType.Float), DataType.Float, width);
        _graph.Output("PredictedLabel", Label(scores), _formula.IsMulticlass ? DataType.String : DataType.Bool, 1);
        if (_formula.HasProbabilities)
        {
            _graph.Output("Probability", _graph.Cast(Probabilities(scores), DataType.Float), DataType.Float, width);
        }

        return _graph.ToModel();
    }

    /// <summary>Runtimes take names as C strings in UTF-8.</summary>
    private static string InputName(string column) => Names.ThroughUtf8(column).Replace('\0', '_');

    /// <summary>Each score multiplies only its own terms, because a weight of zero times NaN would be NaN.</summary>
    private string Scores()
    {
        var factors = new OnnxFactors(_formula, _graph, _inputs);
        string?[] sums = [.. _formula.Scores.Select(score => score.Products.Count == 0 ? null : Terms(score, factors))];
        string all = _graph.Concat(sums.Select(sum => sum ?? Zeros(sums.FirstOrDefault(other => other is not null))));
        return _graph.Node("Add", all, _graph.Vector(_formula.Scores.Select(score => score.Bias)));
    }

    private string Terms(Sum score, OnnxFactors factors)
    {
        IEnumerable<string> terms = score.Products.Select(
            product => product.Factors.Select(factors.Print).Aggregate((f, g) => _graph.Node("Mul", f, g)));
        string weights = _graph.Column([.. score.Products.Select(product => product.Weight)]);
        return _graph.Node("MatMul", _graph.Concat(terms), weights);
    }

    /// <summary>A column of zeros as long as another. A model with no terms has no input, and gives one row.</summary>
    private string Zeros(string? column) =>
        column is null ? _graph.Column([0]) : _graph.Node("Expand", _graph.Scalar(0.0), _graph.Node("Shape", column));

    private string Label(string scores)
    {
        if (!_formula.IsMulticlass)
        {
            return _graph.Node("Greater", scores, _graph.Scalar(_formula.Card.Threshold));
        }

        IReadOnlyList<string> classes = _formula.Card.Classes;
        string best = _graph.Node("ArgMax", OnnxGraph.Attribute("axis", 1), scores);
        if (!_formula.CanBeUndefined)
        {
            return _graph.Node("Gather", _graph.Vector(classes), best);
        }

        // Where a score is NaN, the label is the empty text.
        string undefined = _graph.RowMaximum(_graph.Cast(_graph.Node("IsNaN", scores), DataType.Float));
        string index = _graph.Node("Where", _graph.Cast(undefined, DataType.Bool), _graph.Scalar(classes.Count), best);
        return _graph.Node("Gather", _graph.Vector([.. classes, ""]), index);
    }

    private string Probabilities(string scores)
    {
        Scorecard card = _formula.Card;
        if (card.Probability == ScorecardProbability.Softmax)
        {
            return _graph.Node("Softmax", scores);
        }

        if (card.Probability == ScorecardProbability.Logistic)
        {
            string scaled = _graph.Node("Mul", scores, _graph.Scalar(card.ProbabilitySlope));
            return Logistic(_graph.Node("Add", scaled, _graph.Scalar(card.ProbabilityOffset)));
        }

        string each = Logistic(scores);
        string sum = _graph.Node("ReduceSum", each, _graph.Vector(1));
        string isZero = _graph.Node("Equal", sum, _graph.Scalar(0.0));
        return _graph.Node("Where", isZero, each, _graph.Node("Div", each, sum));
    }

    /// <summary>A runtime's own Sigmoid may round small results to zero, which loses the ratios between them.</summary>
    private string Logistic(string z)
    {
        string one = _graph.Scalar(1.0);
        return _graph.Node("Div", one, _graph.Node("Add", one, _graph.Node("Exp", _graph.Node("Neg", z))));
    }
}
