using MLNet.NesterovTrainers.Export.Cards;
using DataType = Onnx.TensorProto.Types.DataType;

namespace MLNet.NesterovTrainers.Export.Onnx;

/// <summary>Reads a card's inputs from those of the graph. Each is a column, with a value for each row.</summary>
/// <param name="graph">Gains the nodes.</param>
/// <param name="names">The graph's input for each column.</param>
internal sealed class OnnxInputs(OnnxGraph graph, IReadOnlyDictionary<string, string> names)
{
    /// <summary>An input in its own type.</summary>
    public string Raw(ScorecardInput input)
    {
        string column = names[input.ColumnName];
        return input.Slot is int slot
            ? graph.Node("Gather", OnnxGraph.Attribute("axis", 1), column, graph.Vector(slot))
            : column;
    }

    /// <summary>An input as a double, with NaN where it is missing.</summary>
    public string Number(ScorecardInput input)
    {
        string number = graph.Cast(Raw(input), DataType.Double);
        if (!input.IsDate() && !input.IsKey)
        {
            return number;
        }

        string isZero = graph.Node("Equal", number, graph.Scalar(0.0));
        return graph.Node("Where", isZero, graph.Scalar(double.NaN), number);
    }

    public string IsMissing(ScorecardInput input) => graph.Node("IsNaN", Number(input));
}
