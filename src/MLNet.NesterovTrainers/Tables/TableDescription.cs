using Microsoft.ML;
using Microsoft.ML.Data;
using MLNet.NesterovTrainers.Data;

namespace MLNet.NesterovTrainers.Tables;

/// <summary>Finds the terms of a column that FeaturizeTable made.</summary>
/// <remarks>
/// A saved pipeline may hold stock parts only. So the terms travel as the key values of a small column beside the
/// features, one line of text for each. Words are the name of that column's one slot instead, because ML.NET saves
/// key values twice.
/// </remarks>
internal static class TableDescription
{
    private const string Suffix = ".Terms";

    // A key needs a value, so this is the only line of a table that has nothing but words.
    private const string OnlyWords = "words";

    // What the text of the words starts with. The slot has another name in a table without them.
    private const string WordsMark = "words\u001F";

    /// <summary>The column that describes a feature column.</summary>
    public static string ColumnFor(string features) => features + Suffix;

    /// <summary>The key values of the description.</summary>
    public static string[] LinesOf(IEnumerable<Term> terms) =>
        TermLines.Write([.. terms.Where(term => term is not WordTerm)]) is [_, ..] lines ? lines : [OnlyWords];

    /// <summary>The slot name of the description of a table with words.</summary>
    public static string SlotNameOf(IEnumerable<Term> terms) => WordsMark + WordLines.Write(terms.OfType<WordTerm>());

    /// <summary>The term of each slot of a column, or null if no description of its size stands beside it.</summary>
    public static Term[]? Find(DataViewSchema schema, DataViewSchema.Column features)
    {
        if (schema.GetColumnOrNull(ColumnFor(features.Name)) is not { } description || !description.HasKeyValues())
        {
            return null;
        }

        VBuffer<ReadOnlyMemory<char>> keyValues = default;
        description.GetKeyValues(ref keyValues);
        string[] lines = [.. keyValues.DenseValues().Select(line => line.ToString()).Where(line => line != OnlyWords)];
        string? slotName = description.Type is VectorDataViewType ? new FeatureNames(description).Given(0) : null;
        bool hasWords = slotName?.StartsWith(WordsMark, StringComparison.Ordinal) == true;
        WordTerm[] words = hasWords ? [.. WordLines.Read(slotName![WordsMark.Length..])] : [];
        if (lines.Length + words.Length != (features.Type as VectorDataViewType)?.Size)
        {
            return null;
        }

        Dictionary<string, DataViewSchema.Column> inputs = InputsIn(schema, features);
        Term[] others = lines is [var first, ..] && !TermLines.IsOfThisFormat(first)
            ? Format2TermLines.Read(lines, inputs)
            : TermLines.Read(lines, inputs);
        return [.. OtherTerm.WithKnownCategories(others), .. words];
    }

    /// <summary>
    /// For rows that were featurised beforehand, whether the schema shows that the column has been replaced since, as
    /// by a normaliser.
    /// </summary>
    public static bool ShowsChange(DataViewSchema schema, DataViewSchema.Column features, Term[] terms)
    {
        // A hidden column of the same name and type is either the table's input, or its output before a change.
        int alike =
            schema.Count(each => each.IsHidden && each.Name == features.Name && each.Type.Equals(features.Type));
        bool inputIsAlike = Array.Exists(
            Term.InputsOf(terms), input => input.Column == features.Name && input.Type.Equals(features.Type));

        // The scales of a table with words are a normaliser of its own.
        return (features.IsNormalized() && Array.TrueForAll(terms, term => term.Scale == 1))
            || alike > (inputIsAlike ? 1 : 0);
    }

    /// <summary>The newest column of each name. Of the output's own name it is the one that the output hides.</summary>
    private static Dictionary<string, DataViewSchema.Column> InputsIn(
        DataViewSchema schema, DataViewSchema.Column features)
    {
        Dictionary<string, DataViewSchema.Column> columns = [];
        foreach (DataViewSchema.Column column in schema.Where(column => column.Index != features.Index))
        {
            columns[column.Name] = column;
        }

        return columns;
    }
}
