using System.Diagnostics;
using System.Globalization;
using Microsoft.ML;
using Microsoft.ML.Data;
using MLNet.NesterovTrainers.Interop;
using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Featurizing;

/// <summary>Makes the features of categories from stock parts.</summary>
/// <remarks>
/// ML.NET's one-hot encoding gives an unknown value no feature, so this goes a longer way. Each value becomes its place
/// in its column's vocabulary, 0 if it is unknown; then a number of its own; then its feature's name; and then a 1 in a
/// sparse vector.
/// </remarks>
internal sealed class CategoryFeatures
{
    private readonly ChainBuilder _chain;
    private readonly SimpleTerm[] _features;
    private readonly Dictionary<TermInput, Vocabulary> _vocabularies = [];

    // Stands for the empty text, which ML.NET cannot map to a key. It is no category of the table.
    private readonly string _missing = "(missing 5f0c1e7b)";

    /// <summary>Replaces each category, in its working column, by a number that no other column has.</summary>
    /// <param name="chain">Where the transformers go.</param>
    /// <param name="sources">The working copy of each column.</param>
    /// <param name="terms">All terms. No category makes two of those that have one factor 1.</param>
    public CategoryFeatures(ChainBuilder chain, IReadOnlyDictionary<string, string> sources, IReadOnlyList<Term> terms)
    {
        _chain = chain;
        _features = [.. terms.OfType<SimpleTerm>().Where(term => !term.Input.IsQuantity)];
        int numbers = 0;
        IEnumerable<SimpleTerm> factors = terms.SelectMany(term => term.Factors).Where(term => !term.Input.IsQuantity);
        foreach (IGrouping<TermInput, SimpleTerm> ofInput in factors.GroupBy(term => term.Input))
        {
            string[] categories = [.. ofInput.SelectMany(CategoriesOf).Distinct()];
            _vocabularies[ofInput.Key] = new Vocabulary(ofInput.Key, sources[ofInput.Key.Column], categories, numbers);
            numbers += 1 + categories.Length;
        }

        while (_vocabularies.Values.Any(vocabulary => vocabulary.Categories.Contains(_missing)))
        {
            _missing += "'";
        }

        if (_vocabularies.Count > 0)
        {
            MapToWords();
            MapToNumbers();
        }
    }

    /// <summary>The same feature as a term of a number: the working column has the number of this category.</summary>
    public ValueTerm AsValue(CategoryTerm term) =>
        new(_vocabularies[term.Input].Numbers, _vocabularies[term.Input].NumberOf[term.Category]);

    /// <summary>Adds the block of features, if there are any. The working columns are used up.</summary>
    public FeatureBlock[] Add()
    {
        if (_features.Length == 0)
        {
            return [];
        }

        // A number that is not listed gets no name, and so no feature.
        string[] sources = [.. _features.Select(term => _vocabularies[term.Input].Source).Distinct()];
        string[] names = StockChain.UniqueNames(_features);
        (float Number, string Name)[] named =
            [.. _features.SelectMany((term, slot) => NumbersOf(term).Select(number => ((float)number, names[slot])))];
        Debug.Assert(named.DistinctBy(each => each.Number).Count() == named.Length, "No category has two features.");
        var nameOfNumber = new SmallView(
            ("Key", NumberDataViewType.Single, Array.ConvertAll(named, each => each.Number)),
            SmallView.TextColumn("Value", Array.ConvertAll(named, each => each.Name)));
        _chain.Add(InternalTransformers.MapValues(_chain.Environment, sources, nameOfNumber));

        string block = _chain.NewName();
        _chain.Add(_chain.Catalog.Concatenate(block, sources));
        _chain.MapToKeys((block, names));
        _chain.Add(_chain.Catalog.Conversion.MapKeyToVector(block, outputCountVector: true));
        return [new FeatureBlock(block, _features)];
    }

    /// <summary>The categories that a term must tell from all others.</summary>
    private static IEnumerable<string> CategoriesOf(SimpleTerm term) => term switch
    {
        CategoryTerm category => [category.Category],
        OtherTerm other => other.ProbePoints(step: 1).Select(cell => cell.Text),
        _ => throw new NotSupportedException($"'{term.Name}' is of no known kind of category."),
    };

    /// <summary>The numbers at which a term is 1.</summary>
    private IEnumerable<int> NumbersOf(SimpleTerm term)
    {
        Vocabulary vocabulary = _vocabularies[term.Input];
        if (term is CategoryTerm category)
        {
            return [vocabulary.NumberOf[category.Category]];
        }

        return vocabulary.NumberOf.Where(each => term.ValueAt(Cell.Of(each.Key)) == 1)
            .Select(each => each.Value)
            .Prepend(vocabulary.NumberOfUnknown);
    }

    private string[] WordsOf(Vocabulary vocabulary) =>
        Array.ConvertAll(vocabulary.Categories, category => category.Length == 0 ? _missing : category);

    /// <summary>Spells keys, and missing values, as the vocabularies do.</summary>
    private void MapToWords()
    {
        ILookup<bool, Vocabulary> byIsKey =
            _vocabularies.Values.ToLookup(vocabulary => vocabulary.Input.Kind == InputKind.Key);
        string[] withMissing =
            [.. byIsKey[false].Where(each => each.Categories.Contains("")).Select(each => each.Source)];
        _chain.Apply($"x => len(x) == 0 ? \"{_missing}\" : x", withMissing);

        string[] words = [.. byIsKey[true].SelectMany(WordsOf).Distinct()];
        if (words.Length > 0)
        {
            ulong[] keys =
                Array.ConvertAll(words, word => word == _missing ? 0 : ulong.Parse(word, CultureInfo.InvariantCulture));
            var wordOfKey =
                new SmallView(("Key", NumberDataViewType.UInt64, keys), SmallView.TextColumn("Value", words));
            string[] keyColumns = [.. byIsKey[true].Select(each => each.Source)];
            _chain.Add(InternalTransformers.MapValues(_chain.Environment, keyColumns, wordOfKey));
        }
    }

    private void MapToNumbers()
    {
        Vocabulary[] all = [.. _vocabularies.Values];
        string[] sources = Array.ConvertAll(all, vocabulary => vocabulary.Source);
        _chain.MapToKeys(Array.ConvertAll(all, vocabulary => (vocabulary.Source, WordsOf(vocabulary))));

        // ConvertType does not turn a key into a number.
        uint[] keys = [.. Enumerable.Range(0, 1 + all.Max(each => each.Categories.Length)).Select(key => (uint)key)];
        float[] places = Array.ConvertAll(keys, key => (float)key);
        var placeOfKey =
            new SmallView(("Key", NumberDataViewType.UInt32, keys), ("Value", NumberDataViewType.Single, places));
        _chain.Add(InternalTransformers.MapValues(_chain.Environment, sources, placeOfKey));

        // A min-max normaliser that has seen −n and 1 − n adds n.
        var ends = new SmallView([.. all.Select(each => (each.Source, (DataViewType)NumberDataViewType.Single, each.Ends))]);
        InputOutputColumnPair[] inPlace = Array.ConvertAll(sources, source => new InputOutputColumnPair(source));
        _chain.Add(_chain.Catalog.NormalizeMinMax(inPlace, fixZero: false).Fit(ends));
    }

    /// <param name="Input">The input.</param>
    /// <param name="Source">Its working column.</param>
    /// <param name="Categories">Its categories.</param>
    /// <param name="NumberOfUnknown">The number of any other category. Those of the categories follow it.</param>
    private sealed record Vocabulary(TermInput Input, string Source, string[] Categories, int NumberOfUnknown)
    {
        /// <summary>The working column, once it has the numbers.</summary>
        public TermInput Numbers { get; } = new(Source, NumberDataViewType.Single);

        public Dictionary<string, int> NumberOf { get; } =
            Categories.Select((category, place) => (category, NumberOfUnknown + 1 + place)).ToDictionary();

        public Array Ends => new float[] { -NumberOfUnknown, 1 - NumberOfUnknown };
    }
}
