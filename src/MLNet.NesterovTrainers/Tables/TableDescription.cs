using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.NesterovTrainers.Tables;

/// <summary>Finds the terms of a column that FeaturizeTable made.</summary>
/// <remarks>
/// A saved pipeline may hold stock parts only. So the terms travel as the key values of a small column beside the
/// features, one line of text for each.
/// </remarks>
internal static class TableDescription
{
    private const string Suffix = ".Terms";

    /// <summary>The column that describes a feature column.</summary>
    public static string ColumnFor(string features) => features + Suffix;

    /// <summary>The term of each slot of a column, or null if no description of its size stands beside it.</summary>
    public static Term[]? Find(DataViewSchema schema, DataViewSchema.Column features)
    {
        if (schema.GetColumnOrNull(ColumnFor(features.Name)) is not { } description || !description.HasKeyValues())
        {
            return null;
        }

        VBuffer<ReadOnlyMemory<char>> keyValues = default;
        description.GetKeyValues(ref keyValues);
        if (keyValues.Length != (features.Type as VectorDataViewType)?.Size)
        {
            return null;
        }

        string[] lines = [.. keyValues.DenseValues().Select(line => line.ToString())];
        Dictionary<string, DataViewSchema.Column> inputs = InputsIn(schema, features);
        return OtherTerm.WithKnownCategories(
            TermLines.IsOfThisFormat(lines[0]) ? TermLines.Read(lines, inputs) : Format2TermLines.Read(lines, inputs));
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
        return features.IsNormalized() || alike > (inputIsAlike ? 1 : 0);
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
