using System.Runtime.CompilerServices;
using Microsoft.ML.Data;
using MLNet.NesterovTrainers.Platform;
using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Featurizing;

/// <summary>
/// Computes a table's features from a row, to the same bits as its stock chain. One serves one cursor.
/// </summary>
/// <remarks>As in the chain, the terms of quantities come first, then the pairs, and then the categories.</remarks>
internal sealed class FeatureValues
{
    private readonly TableRow _row;
    private readonly int _width;
    private readonly int _firstPair;
    private readonly int _firstCategory;
    private readonly QuantityValues _quantities;
    private readonly QuantityValues _quantityFactors;
    private readonly CategorySlots[] _categories;
    private readonly (FactorSource First, FactorSource Second)[] _pairs;
    private readonly float[] _singles;
    private readonly float[] _values;
    private readonly float[] _factorValues;

    // Null if the features are dense. Otherwise the last of them are the slots of the row's categories.
    private readonly int[]? _indices;

    /// <param name="terms">The term of each slot.</param>
    /// <param name="inputs">Their inputs.</param>
    /// <param name="row">Reads those inputs.</param>
    public FeatureValues(IReadOnlyList<Term> terms, TermInput[] inputs, TableRow row)
    {
        Dictionary<TermInput, int> placeOf = inputs.Select((input, place) => (input, place)).ToDictionary();
        SimpleTerm[] quantities = [.. terms.OfType<SimpleTerm>().Where(term => term.Input.IsQuantity)];
        PairTerm[] pairs = [.. terms.OfType<PairTerm>()];
        _row = row;
        _width = terms.Count;
        _firstPair = quantities.Length;
        _firstCategory = _firstPair + pairs.Length;
        _quantities = new QuantityValues(quantities, input => placeOf[input]);
        _categories =
        [
            .. Enumerable.Range(_firstCategory, _width - _firstCategory)
                .GroupBy(slot => terms[slot].Factors[0].Input)
                .Select(slots => new CategorySlots(placeOf[slots.Key], slots, terms)),
        ];

        // The values of the factors are those of some quantities' terms, and then those of the table's categories.
        SimpleTerm[] factors =
        [
            .. pairs.SelectMany(pair => pair.Factors).Select(term => term.Plain())
                .Where(term => term.Input.IsQuantity)
                .Distinct()
                .OrderBy(QuantityValues.RankOf),
        ];
        Dictionary<SimpleTerm, int> factorPlaces = factors.Select((term, place) => (term, place)).ToDictionary();
        FactorSource FactorOf(SimpleTerm term)
        {
            if (term is not CategoryTerm category)
            {
                return new FactorSource(factorPlaces[term.Plain()], Category: null, Slot: 0, term.IsOpposite);
            }

            CategorySlots slots = _categories.Single(each => each.Place == placeOf[category.Input]);
            return new FactorSource(Place: 0, slots, slots.SlotOf(category.Category.AsMemory()), term.IsOpposite);
        }

        _quantityFactors = new QuantityValues(factors, input => placeOf[input]);
        _pairs = Array.ConvertAll(pairs, pair => (FactorOf(pair.First), FactorOf(pair.Second)));
        _factorValues = new float[factors.Length];
        _singles = new float[inputs.Length];

        // Concatenate has the same rule.
        int stored = _firstCategory + _categories.Length;
        _indices = stored <= _width / 2 ? [.. Enumerable.Range(0, stored)] : null;
        _values = new float[_indices is null ? _width : stored];
    }

    /// <summary>The features of the cursor's present row. The next call writes over them.</summary>
    [MethodImpl(Jit.Hot)]
    public void Get(ref VBuffer<float> features)
    {
        _row.Read();
        double[] numbers = _row.Numbers;
        for (int place = 0; place < numbers.Length; place++)
        {
            _singles[place] = (float)numbers[place];
        }

        _quantities.Compute(numbers, _singles, _values);
        ComputeCategories();
        if (_pairs.Length > 0)
        {
            _quantityFactors.Compute(numbers, _singles, _factorValues);
            ComputePairs();
        }

        features = new VBuffer<float>(_width, _values.Length, _values, _indices);
    }

    [MethodImpl(Jit.Hot)]
    private void ComputeCategories()
    {
        _values.AsSpan(_firstCategory).Clear();
        for (int k = 0; k < _categories.Length; k++)
        {
            CategorySlots slots = _categories[k];
            slots.Present = slots.SlotOf(_row.Texts[slots.Place]);
            if (_indices is null)
            {
                _values[slots.Present] = 1;
            }
            else
            {
                _indices[_firstCategory + k] = slots.Present;
                _values[_firstCategory + k] = 1;
            }
        }
    }

    [MethodImpl(Jit.Hot)]
    private void ComputePairs()
    {
        for (int k = 0; k < _pairs.Length; k++)
        {
            _values[_firstPair + k] = PairFeatures.Product(ValueOf(_pairs[k].First), ValueOf(_pairs[k].Second));
        }
    }

    [MethodImpl(Jit.Inline)]
    private float ValueOf(FactorSource factor)
    {
        float value = factor.Category is { } slots
            ? Convert.ToInt32(slots.Present == factor.Slot)
            : _factorValues[factor.Place];
        return factor.IsOpposite ? 1 - value : value;
    }

    /// <summary>A place among the values of the factors, or else a slot of a category.</summary>
    private readonly record struct FactorSource(int Place, CategorySlots? Category, int Slot, bool IsOpposite);

    /// <summary>The slots of one input's categories.</summary>
    private sealed class CategorySlots
    {
        private readonly Dictionary<ReadOnlyMemory<char>, int> _known = new(new TextComparer());
        private readonly int _other;

        public CategorySlots(int place, IEnumerable<int> slots, IReadOnlyList<Term> terms)
        {
            Place = place;
            foreach (int slot in slots)
            {
                switch (terms[slot])
                {
                    case CategoryTerm term:
                        _known.Add(term.Category.AsMemory(), slot);
                        break;
                    case OtherTerm:
                        _other = slot;
                        break;
                    default:
                        throw new NotSupportedException($"'{terms[slot].Name}' is of no known kind of category.");
                }
            }
        }

        /// <summary>The place of the input in a row.</summary>
        public int Place { get; }

        /// <summary>The slot that is 1 in the present row.</summary>
        public int Present { get; set; }

        public int SlotOf(ReadOnlyMemory<char> category) => _known.TryGetValue(category, out int slot) ? slot : _other;
    }
}
