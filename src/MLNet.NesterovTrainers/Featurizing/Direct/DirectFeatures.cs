using Microsoft.ML;
using Microsoft.ML.Data;
using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Featurizing;

/// <summary>What all cursors share that compute a table's features straight from its inputs.</summary>
/// <param name="terms">The term of each slot. Words come last.</param>
internal sealed class DirectFeatures(Term[] terms)
{
    public TermInput[] Inputs { get; } = Term.InputsOf(terms);

    /// <summary>The terms that are no words.</summary>
    public Term[] Others { get; } = Array.FindAll(terms, term => term is not WordTerm);

    public WordIndex[] Texts { get; } = WordIndex.AllOf(terms);

    /// <summary>The scale of each slot, rounded as the chain's normaliser holds it.</summary>
    public float[] Scales { get; } = Array.ConvertAll(terms, term => 1 / (1 / term.Scale));

    /// <summary>Whether each column has its type of training. Another type needs the chain's conversions.</summary>
    public bool Fits(DataViewSchema schema) =>
        Array.TrueForAll(Inputs, input => input.Type.Equals(schema.GetColumnOrNull(input.Column)?.Type));

    /// <summary>Without words, the next row's features are written over those of this one.</summary>
    public ValueGetter<VBuffer<float>> GetterOn(DataViewRow source)
    {
        var row = new TableRow(source, Inputs);
        return Texts.Length > 0 ? new TextTableValues(this, row).Get : new FeatureValues(terms, Inputs, row).Get;
    }
}
