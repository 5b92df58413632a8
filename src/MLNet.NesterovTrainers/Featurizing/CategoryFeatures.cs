using System.Globalization;
using Microsoft.ML;
using Microsoft.ML.Data;
using MLNet.NesterovTrainers.Interop;
using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Featurizing;

/// <summary>Makes the features of categories from stock parts.</summary>
/// <remarks>
/// ML.NET's one-hot encoding gives an unknown value no feature, so this goes a longer way. Each value becomes its place
/// in its column's vocabulary, 0 if it is unknown; then the number of its feature; then that feature's name; and then a
/// 1 in a sparse vector.
/// </remarks>
internal sealed class CategoryFeatures
{
    private readonly ChainBuilder _chain;
    private readonly List<SimpleTerm> _terms = [];
    private readonly List<Vocabulary> _vocabularies = [];

    // Stands for the empty text, which ML.NET cannot map to a key. It is no category of the table.
    private readonly string _missing = "(missing 5f0c1e7b)";

    /// <summary>Replaces each category, in its working column, by the number of its feature.</summary>
    /// <param name="chain">Where the transformers go.</param>
    /// <param name="sources">The working copy of each column.</param>
    /// <param name="terms">The terms. Each input has a category, and all but a Boolean have an OtherTerm.</param>
    public CategoryFeatures(ChainBuilder chain, IReadOnlyDictionary<string, string> sources, SimpleTerm[] terms)
    {
        if (Array.Find(terms, term => term is not (CategoryTerm or OtherTerm)) is { } unknown)
        {
            throw new NotSupportedException($"'{unknown.Name}' is of no known kind of category.");
        }

        _chain = chain;
        while (terms.OfType<CategoryTerm>().Any(term => term.Category == _missing))
        {
            _missing += "'";
        }

        foreach (IGrouping<TermInput, SimpleTerm> ofInput in terms.GroupBy(term => term.Input))
        {
            CategoryTerm[] categories = [.. ofInput.OfType<CategoryTerm>()];
            _terms.AddRange(ofInput.OfType<OtherTerm>());
            string[] words = Array.ConvertAll(categories, WordOf);
            _vocabularies.Add(
                new Vocabulary(ofInput.Key, sources[ofInput.Key.Column], words, NumberOfUnknown: _terms.Count - 1));
            _terms.AddRange(categories);
        }

        if (_terms.Count > 0)
        {
            MapToWords();
            MapToNumbers();
        }
    }

    /// <summary>The same feature as a term of a number: the working column has the number of this category.</summary>
    public ValueTerm AsValue(CategoryTerm term)
    {
        Vocabulary vocabulary = _vocabularies.Single(each => each.Input.Column == term.Input.Column);
        int place = Array.IndexOf(vocabulary.Words, WordOf(term));
        if (place < 0)
        {
            throw new ArgumentException($"'{term.Name}' is in a pair, but is no term of the table.", nameof(term));
        }

        return new ValueTerm(vocabulary.Numbers, vocabulary.NumberOfUnknown + 1 + place);
    }

    /// <summary>Adds the block of features, if there are any. The working columns are used up.</summary>
    public FeatureBlock[] Add()
    {
        if (_terms.Count == 0)
        {
            return [];
        }

        string[] sources = [.. _vocabularies.Select(vocabulary => vocabulary.Source)];
        string[] names = StockChain.UniqueNames(_terms);
        float[] numbers = [.. names.Select((_, number) => (float)number)];
        var nameOfNumber =
            new SmallView(("Key", NumberDataViewType.Single, numbers), SmallView.TextColumn("Value", names));
        _chain.Add(InternalTransformers.MapValues(_chain.Environment, sources, nameOfNumber));

        string block = _chain.NewName();
        _chain.Add(_chain.Catalog.Concatenate(block, sources));
        _chain.MapToKeys((block, names));
        _chain.Add(_chain.Catalog.Conversion.MapKeyToVector(block, outputCountVector: true));
        return [new FeatureBlock(block, _terms)];
    }

    private string WordOf(CategoryTerm term) => term.Category.Length == 0 ? _missing : term.Category;

    /// <summary>Spells keys, and missing values, as the vocabularies do.</summary>
    private void MapToWords()
    {
        ILookup<bool, Vocabulary> byIsKey =
            _vocabularies.ToLookup(vocabulary => vocabulary.Input.Kind == InputKind.Key);
        string[] withMissing =
            [.. byIsKey[false].Where(each => each.Words.Contains(_missing)).Select(each => each.Source)];
        _chain.Apply($"x => len(x) == 0 ? \"{_missing}\" : x", withMissing);

        string[] words = [.. byIsKey[true].SelectMany(vocabulary => vocabulary.Words).Distinct()];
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
        string[] sources = [.. _vocabularies.Select(vocabulary => vocabulary.Source)];
        _chain.MapToKeys([.. _vocabularies.Select(vocabulary => (vocabulary.Source, vocabulary.Words))]);

        // ConvertType does not turn a key into a number.
        uint[] keys =
            [.. Enumerable.Range(0, 1 + _vocabularies.Max(each => each.Words.Length)).Select(key => (uint)key)];
        float[] places = Array.ConvertAll(keys, key => (float)key);
        var placeOfKey =
            new SmallView(("Key", NumberDataViewType.UInt32, keys), ("Value", NumberDataViewType.Single, places));
        _chain.Add(InternalTransformers.MapValues(_chain.Environment, sources, placeOfKey));

        // A min-max normaliser that has seen −n and 1 − n adds n.
        var ends = new SmallView(
            [.. _vocabularies.Select(each => (each.Source, (DataViewType)NumberDataViewType.Single, each.Ends))]);
        InputOutputColumnPair[] inPlace = Array.ConvertAll(sources, source => new InputOutputColumnPair(source));
        _chain.Add(_chain.Catalog.NormalizeMinMax(inPlace, fixZero: false).Fit(ends));
    }

    /// <param name="Input">The input.</param>
    /// <param name="Source">Its working column.</param>
    /// <param name="Words">Its categories.</param>
    /// <param name="NumberOfUnknown">
    /// The number just before that of its first category. A Boolean never gets it.
    /// </param>
    private sealed record Vocabulary(TermInput Input, string Source, string[] Words, int NumberOfUnknown)
    {
        /// <summary>The working column, once it has the numbers of features.</summary>
        public TermInput Numbers { get; } = new(Source, NumberDataViewType.Single);

        public Array Ends => new float[] { -NumberOfUnknown, 1 - NumberOfUnknown };
    }
}
