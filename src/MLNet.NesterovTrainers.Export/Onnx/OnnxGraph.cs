using Google.Protobuf;
using MLNet.NesterovTrainers.Export.Text;
using Onnx;
using AttributeType = Onnx.AttributeProto.Types.AttributeType;
using DataType = Onnx.TensorProto.Types.DataType;

namespace MLNet.NesterovTrainers.Export.Onnx;

/// <summary>
/// Collects the nodes of a graph. A tensor goes by its name, and each method returns that of its result.
/// </summary>
/// <param name="takenNames">The names of the inputs and the outputs.</param>
internal sealed class OnnxGraph(IReadOnlySet<string> takenNames)
{
    private const string MachineLearningDomain = "ai.onnx.ml";

    private readonly GraphProto _graph = new() { Name = "scorecard" };
    private readonly Dictionary<TensorProto, string> _constants = [];
    private readonly Dictionary<NodeProto, string> _results = [];
    private int _names;

    public static AttributeProto Attribute(string name, long value) =>
        new() { Name = name, Type = AttributeType.Int, I = value };

    public void Input(string name, DataType type, int width, string description) =>
        _graph.Input.Add(Describe(name, type, width, description));

    public void Output(string name, string tensor, DataType type, int width)
    {
        _graph.Node.Add(new NodeProto { OpType = "Identity", Input = { tensor }, Output = { name } });
        _graph.Output.Add(Describe(name, type, width, ""));
    }

    public string Node(string operation, params string[] inputs) =>
        Add(new NodeProto { OpType = operation, Input = { inputs } });

    public string Node(string operation, AttributeProto attribute, params string[] inputs) =>
        Add(new NodeProto { OpType = operation, Input = { inputs }, Attribute = { attribute } });

    public string Cast(string tensor, DataType type) => Node("Cast", Attribute("to", (long)type), tensor);

    /// <summary>Columns side by side.</summary>
    public string Concat(IEnumerable<string> columns) => Node("Concat", Attribute("axis", 1), [.. columns]);

    /// <summary>Each column of a matrix.</summary>
    public string[] Split(string matrix, int width)
    {
        string[] columns = [.. Enumerable.Range(0, width).Select(_ => NewName())];
        var split = new NodeProto { OpType = "Split", Input = { matrix }, Output = { columns } };
        split.Attribute.Add(Attribute("axis", 1));
        _graph.Node.Add(split);
        return columns;
    }

    /// <summary>The largest value of each row, as a column.</summary>
    public string RowMaximum(string matrix) =>
        Node("ReduceMax", new AttributeProto { Name = "axes", Type = AttributeType.Ints, Ints = { 1 } }, matrix);

    /// <summary>The code of each row's text, as an Int64.</summary>
    public string Encode(string column, IReadOnlyList<(string Text, int Code)> known, int otherwise)
    {
        var keys = new AttributeProto { Name = "keys_strings", Type = AttributeType.Strings };
        var values = new AttributeProto { Name = "values_int64s", Type = AttributeType.Ints };
        keys.Strings.Add(known.Select(each => ByteString.CopyFromUtf8(each.Text)));
        values.Ints.Add(known.Select(each => (long)each.Code));
        return Add(new NodeProto
        {
            OpType = "LabelEncoder",
            Domain = MachineLearningDomain,
            Input = { column },
            Attribute = { keys, values, Attribute("default_int64", otherwise) },
        });
    }

    public string Scalar(double value) => Add(Doubles([value]));

    public string Scalar(long value) => Add(new TensorProto { DataType = (int)DataType.Int64, Int64Data = { value } });

    public string Vector(IEnumerable<double> values) => Add(Doubles([.. values], dimensions: [values.Count()]));

    public string Vector(long value) =>
        Add(new TensorProto { DataType = (int)DataType.Int64, Dims = { 1 }, Int64Data = { value } });

    public string Vector(IReadOnlyList<string> texts) => Add(new TensorProto
    {
        DataType = (int)DataType.String,
        Dims = { texts.Count },
        StringData = { texts.Select(ByteString.CopyFromUtf8) },
    });

    /// <summary>A matrix of one column.</summary>
    public string Column(double[] values) => Matrix(values, width: 1);

    /// <summary>A matrix whose values are given row by row.</summary>
    public string Matrix(double[] values, int width) =>
        Add(Doubles(values, dimensions: [values.Length / width, width]));

    /// <summary>Opset 13 and IR version 7 are from 2020. ONNX Runtime computes our ramps from version 1.15.</summary>
    public ModelProto ToModel()
    {
        var model = new ModelProto { IrVersion = 7, ProducerName = "MLNet.NesterovTrainers.Export", Graph = _graph };
        model.OpsetImport.Add(new OperatorSetIdProto { Domain = "", Version = 13 });
        if (_graph.Node.Any(node => node.Domain == MachineLearningDomain))
        {
            model.OpsetImport.Add(new OperatorSetIdProto { Domain = MachineLearningDomain, Version = 2 });
        }

        return model;
    }

    private static TensorProto Doubles(double[] values, params long[] dimensions) =>
        new() { DataType = (int)DataType.Double, Dims = { dimensions }, DoubleData = { values } };

    private static ValueInfoProto Describe(string name, DataType type, int width, string description)
    {
        var shape = new TensorShapeProto();
        shape.Dim.Add(new TensorShapeProto.Types.Dimension { DimParam = "N" });
        shape.Dim.Add(new TensorShapeProto.Types.Dimension { DimValue = width });
        var tensor = new TypeProto.Types.Tensor { ElemType = (int)type, Shape = shape };
        return new ValueInfoProto { Name = name, Type = new() { TensorType = tensor }, DocString = description };
    }

    /// <summary>Adds a node, unless the graph has an equal one.</summary>
    private string Add(NodeProto node)
    {
        if (!_results.TryGetValue(node, out string? name))
        {
            name = _results[node.Clone()] = NewName();
            node.Output.Add(name);

            // ONNX Runtime names the nodes that it fuses after their parts, and refuses two of one name.
            node.Name = name;
            _graph.Node.Add(node);
        }

        return name;
    }

    /// <summary>Adds a constant, unless the graph has an equal one.</summary>
    private string Add(TensorProto constant)
    {
        if (!_constants.TryGetValue(constant, out string? name))
        {
            name = _constants[constant.Clone()] = NewName();
            constant.Name = name;
            _graph.Initializer.Add(constant);
        }

        return name;
    }

    private string NewName()
    {
        string name;
        do
        {
            name = $"t{Digits.Of(_names++)}";
        }
        while (takenNames.Contains(name));
        return name;
    }
}
