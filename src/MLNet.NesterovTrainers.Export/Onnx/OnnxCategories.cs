using System.Diagnostics;
using MLNet.NesterovTrainers.Export.Cards;
using MLNet.NesterovTrainers.Export.Text;
using DataType = Onnx.TensorProto.Types.DataType;

namespace MLNet.NesterovTrainers.Export.Onnx;

/// <summary>Gives each row the place of its category of one input, and looks values up by that place.</summary>
/// <remarks>
/// ONNX Runtime loads a graph in a time that grows with the square of its nodes, so a category gets none of its own.
/// </remarks>
internal sealed class OnnxCategories
{
    private const int OfUnknown = 0;
    private const int OfMissing = 1;
    private const int OfFirstKnown = 2;

    private readonly OnnxGraph _graph;

    /// <summary>The place of each known text or number.</summary>
    private readonly Dictionary<object, int> _places;

    /// <summary>A column with the place of each row.</summary>
    private readonly string _ofRows;

    public OnnxCategories(
        OnnxGraph graph, OnnxInputs inputs, ScorecardInput input, IEnumerable<ScorecardFactor> factors)
    {
        _graph = graph;
        object[] known = [.. factors.SelectMany(CategoriesOf).Distinct()];
        _places = known.Select((category, k) => (category, OfFirstKnown + k)).ToDictionary();
        if (input.Is<string>())
        {
            (string, int)[] texts = [("", OfMissing), .. known.Select(text => ((string)text, _places[text]))];
            _ofRows = graph.Encode(inputs.Raw(input), texts, OfUnknown);
            return;
        }

        // An encoder takes no doubles. A number equals at most one category, so the product is that one's place.
        string equal = graph.Node("Equal", inputs.Number(input), graph.Vector(known.Cast<double>()));
        string places = graph.Column([.. known.Select(number => (double)_places[number])]);
        string found = graph.Node("MatMul", graph.Cast(equal, DataType.Double), places);
        string orMissing = graph.Node("Where", inputs.IsMissing(input), graph.Scalar((double)OfMissing), found);
        _ofRows = graph.Cast(orMissing, DataType.Int64);
    }

    private int Count => OfFirstKnown + _places.Count;

    /// <summary>Whether a factor is 1 for some categories and 0 for the others.</summary>
    public static bool CanLookUp(ScorecardFactor factor) =>
        factor.Kind is ScorecardFactorKind.Text or ScorecardFactorKind.Number or ScorecardFactorKind.Missing;

    /// <summary>A column with the value of a factor, before IsOpposite is applied.</summary>
    public string Plain(ScorecardFactor factor)
    {
        int[] places = PlainPlaces(factor);
        if (places is [int only])
        {
            return _graph.Cast(_graph.Node("Equal", _ofRows, _graph.Scalar(only)), DataType.Double);
        }

        double[] flags = new double[Count];
        Array.ForEach(places, place => flags[place] = 1);
        return _graph.Node("Gather", _graph.Vector(flags), _ofRows);
    }

    /// <summary>What some terms add to the scores, as a matrix with a column for each score.</summary>
    public string Points(IEnumerable<ScorecardTerm> terms, int scores)
    {
        double[] table = new double[Count * scores];
        foreach (ScorecardTerm term in terms)
        {
            Debug.Assert(term.Factors.Count == 1, "The value of a pair does not follow from one category.");
            int[] plain = PlainPlaces(term.Factors[0]);
            foreach (int place in term.Factors[0].IsOpposite ? Enumerable.Range(0, Count).Except(plain) : plain)
            {
                for (int score = 0; score < scores; score++)
                {
                    table[(place * scores) + score] += term.Weights[score];
                }
            }
        }

        return _graph.Node("Gather", _graph.Matrix(table, scores), _graph.Node("Squeeze", _ofRows, _graph.Vector(1)));
    }

    // ONNX's texts are UTF-8, so one that cannot be written in that never comes.
    private static IEnumerable<object> CategoriesOf(ScorecardFactor factor) =>
        factor.Texts.Where(text => Names.ThroughUtf8(text) == text).Concat(factor.Numbers.Cast<object>());

    /// <summary>The places at which a factor is 1, before IsOpposite is applied.</summary>
    private int[] PlainPlaces(ScorecardFactor factor)
    {
        Debug.Assert(CanLookUp(factor), "Another kind of factor differs between values that have one place.");
        IEnumerable<int> known = CategoriesOf(factor).Select(category => _places[category]);
        return factor.CountsMissing() ? [OfMissing, .. known] : [.. known];
    }
}
