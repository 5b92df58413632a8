using Microsoft.ML;

namespace TextClassification;

/// <summary>A word, a pair, a symbol or a piece of a word such as "ref…", and its weight for a class.</summary>
internal sealed record DecidingWord(string Name, float Weight);

/// <summary>A model of one size that was trained on all the texts.</summary>
/// <param name="model">The pipeline. If it is binary, true is the first of the classes.</param>
/// <param name="schema">The schema of its training rows.</param>
/// <param name="classes">The classes of the corpus.</param>
internal sealed class ChosenModel(ITransformer model, DataViewSchema schema, string[] classes)
{
    // The name of every weight starts with that of its column, which says nothing where there is only one.
    private const string ColumnPrefix = $"{nameof(Message.Text)}: ";

    /// <summary>The words that speak for each class, the strongest first.</summary>
    public ILookup<string, DecidingWord> DecidingWords() => model.GetNonZeroWeights(schema)
        .Where(word => classes.Length == 2 || word.Weight > 0)
        .ToLookup(
            word => word.ClassName ?? classes[word.Weight > 0 ? 0 : 1],
            word => new DecidingWord(WithoutColumn(word.Name), Math.Abs(word.Weight)));

    /// <summary>Saves only the words that have a weight. ML.NET alone loads the file, and needs no label.</summary>
    public void SaveCompact(string path)
    {
        var ml = new MLContext(seed: 1);
        ml.Model.Save(ml.Model.Compact(model, schema), schema, path);
    }

    private static string WithoutColumn(string name) =>
        name.StartsWith(ColumnPrefix, StringComparison.Ordinal) ? name[ColumnPrefix.Length..] : name;
}
