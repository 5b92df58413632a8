using Microsoft.ML;

namespace MLNet.NesterovTrainers.Tool;

/// <summary>The steps of a pipeline that come before its trainer.</summary>
internal static class TableFeatures
{
    /// <summary>FeaturizeTable gives no more categories a feature of their own.</summary>
    public const int MostCategories = 1000;

    private const int MostPairs = 500;

    /// <summary>Makes "Features" from a <see cref="LabelledTable.ToView"/>, and a key of many classes.</summary>
    public static IEstimator<ITransformer> Of(MLContext ml, LabelledTable table, bool searchesForPairs)
    {
        IEstimator<ITransformer> features = table.Format.Layout == FileLayout.LibSvm
            ? ml.Transforms.CopyColumns("Features", table.Inputs[0].Name)
            : OfTable(ml, table, searchesForPairs);
        if (table.Classes.Length == 2)
        {
            return features;
        }

        // The keys are given, so that every model has all the table's classes in the table's order.
        var classes = new Column("Label", ColumnKind.Category, [.. table.Classes]);
        var keys = new ColumnsView([classes], classes.Count);
        return ml.Transforms.Conversion.MapValueToKey("Label", keyData: keys).Append(features);
    }

    private static IEstimator<ITransformer> OfTable(MLContext ml, LabelledTable table, bool searchesForPairs)
    {
        Column[] texts = Array.FindAll(table.Inputs, column => column.Kind == ColumnKind.Text);

        // The search passes texts by, and would read all the rows to find that out.
        bool hasMoreThanText = texts.Length < table.Inputs.Length;
        var options = new FeaturizeTableOptions
        {
            MaximumNumberOfPairs = searchesForPairs && hasMoreThanText ? MostPairs : 0,
            TextColumnNames = Array.ConvertAll(texts, column => column.Name),
            ExampleWeightColumnName = table.Weights is null ? null : LabelledTable.WeightName,
        };
        return ml.Transforms.FeaturizeTable("Features", options, Array.ConvertAll(table.Inputs, column => column.Name));
    }
}
