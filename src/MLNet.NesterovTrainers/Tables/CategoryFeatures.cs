using System.Globalization;
using Microsoft.ML;
using Microsoft.ML.Data;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Interop;

namespace MLNet.NesterovTrainers.Tables;

/// <summary>
/// Makes the features of categories. ML.NET's one-hot encoding gives an unknown value no feature, so this goes a longer way: each value becomes
/// its place in its column's vocabulary, 0 if it is unknown; then the number of its feature; then that feature's name; then a 1 in a sparse vector.
/// </summary>
internal static class CategoryFeatures
{
    public static FeatureBlock? Add(ChainBuilder chain, TableColumn[] columns, long rows)
    {
        if (columns.Length == 0)
        {
            return null;
        }

        // A vocabulary must not be empty.
        string[][] vocabularies = Array.ConvertAll(columns, column => column.Categories.Common(rows).DefaultIfEmpty(CategorySummary.Missing).ToArray());
        List<TableFeature> features = [];
        List<int> firstFeatures = [];
        foreach ((TableColumn column, string[] vocabulary) in columns.Zip(vocabularies))
        {
            firstFeatures.Add(features.Count);
            features.Add(new TableFeature(TableFeatureKind.Other, column.Name));
            features.AddRange(vocabulary.Select(category => new TableFeature(TableFeatureKind.Category, column.Name) { Category = column.Spell(category) }));
        }

        MapToText(chain, columns, vocabularies);
        string[] sources = Array.ConvertAll(columns, column => column.Source);
        MapToNumbers(chain, sources, vocabularies, firstFeatures);

        string[] names = [.. UniqueNames(features)];
        float[] numbers = [.. names.Select((_, number) => (float)number)];
        chain.Add(InternalTransformers.MapValues(chain.Environment, sources, new SmallView(("Key", NumberDataViewType.Single, numbers), SmallView.TextColumn("Value", names))));

        string block = chain.NewName();
        chain.Add(chain.Catalog.Concatenate(block, sources));
        chain.MapToKeys((block, names));
        chain.Add(chain.Catalog.Conversion.MapKeyToVector(block, outputCountVector: true));
        return new FeatureBlock(block, features);
    }

    /// <summary>Spells keys, and missing values, as the vocabularies do.</summary>
    private static void MapToText(ChainBuilder chain, TableColumn[] columns, string[][] vocabularies)
    {
        string[] withMissing = [.. columns.Where((column, c) => !column.IsKey && vocabularies[c].Contains(CategorySummary.Missing)).Select(column => column.Source)];
        chain.Apply($"x => len(x) == 0 ? \"{CategorySummary.Missing}\" : x", withMissing);

        string[] keyColumns = [.. columns.Where(column => column.IsKey).Select(column => column.Source)];
        string[] words = [.. vocabularies.Where((_, c) => columns[c].IsKey).SelectMany(vocabulary => vocabulary).Distinct()];
        if (keyColumns.Length > 0)
        {
            ulong[] keys = Array.ConvertAll(words, word => word == CategorySummary.Missing ? 0 : ulong.Parse(word, CultureInfo.InvariantCulture));
            var table = new SmallView(("Key", NumberDataViewType.UInt64, keys), SmallView.TextColumn("Value", words));
            chain.Add(InternalTransformers.MapValues(chain.Environment, keyColumns, table));
        }
    }

    /// <summary>Replaces each text by the number of its feature.</summary>
    private static void MapToNumbers(ChainBuilder chain, string[] sources, string[][] vocabularies, List<int> firstFeatures)
    {
        chain.MapToKeys([.. sources.Zip(vocabularies)]);

        // ConvertType does not turn a key into a number.
        uint[] keys = [.. Enumerable.Range(0, 1 + vocabularies.Max(vocabulary => vocabulary.Length)).Select(key => (uint)key)];
        var table = new SmallView(("Key", NumberDataViewType.UInt32, keys), ("Value", NumberDataViewType.Single, Array.ConvertAll(keys, key => (float)key)));
        chain.Add(InternalTransformers.MapValues(chain.Environment, sources, table));

        // A min-max normaliser that has seen −n and 1 − n adds n.
        var ends = new SmallView([.. sources.Zip(firstFeatures, (source, first) => (source, (DataViewType)NumberDataViewType.Single, (Array)new float[] { -first, 1 - first }))]);
        chain.Add(chain.Catalog.NormalizeMinMax(Array.ConvertAll(sources, source => new InputOutputColumnPair(source)), fixZero: false).Fit(ends));
    }

    /// <summary>Two features may have one name, as a category called "(other)" does. They must not get one key.</summary>
    private static IEnumerable<string> UniqueNames(List<TableFeature> features)
    {
        HashSet<string> taken = [];
        foreach (TableFeature feature in features)
        {
            string name = feature.Name;
            while (!taken.Add(name))
            {
                name += "'";
            }

            yield return name;
        }
    }
}
