using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Tracing;

/// <summary>Turns a factor of FeaturizeTable into one of the pipeline's input.</summary>
internal static class TableFactors
{
    /// <param name="term">The factor.</param>
    /// <param name="input">What the slot that it reads holds.</param>
    public static DraftFactor Of(SimpleTerm term, SlotMeaning input) => input switch
    {
        // Booleans that were concatenated reach the table as the numbers 0 and 1.
        ValueSlot { Source.Kind: InputKind.Boolean } value when term.Input.IsQuantity =>
            OfIndicator(term, SlotAlgebra.OfCategories(value, new CategoryTerm(value.Source, bool.TrueString))) with
            {
                Typical = term.Input.Typical is { } typical ? value.Source.CellOf(typical.Number) : null,
            },
        ValueSlot { IsRescaled: false } value when term.Input.IsQuantity =>
            SlotAlgebra.Of(value, term) with { Typical = term.Input.Typical },
        ValueSlot { IsRescaled: false } value =>
            SlotAlgebra.OfCategories(value, term) with { Typical = term.Input.Typical },
        KeySlot key => OfMappedKey(term, key),
        SumSlot { Constant: 0, Terms: [{ Weight: 1, Factors: [{ IsCategory: true } indicator] }] } =>
            OfIndicator(term, indicator),
        _ => throw AlreadyFeaturized(term),
    };

    /// <summary>A term of the keys that MapValueToKey makes. To the table, a value without a key is missing.</summary>
    private static DraftFactor OfMappedKey(SimpleTerm term, KeySlot key)
    {
        double withoutKey = term.ValueAt(Cell.Missing);
        bool IsException(int place) => term.ValueAt(Cell.OfKey((ulong)place + 1)) != withoutKey;

        SimpleTerm exceptions =
            TermKinds.OneOf(key.Value.Source, [.. key.Vocabulary.Where((_, place) => IsException(place))]);
        return SlotAlgebra.OfCategories(key.Value, withoutKey == 0 ? exceptions : exceptions.Opposite()) with
        {
            Typical = term.Input.Typical is { } typical ? key.ValueOf(typical) : null,
        };
    }

    /// <summary>A term of a slot that is 0 or 1, as those of OneHotEncoding are.</summary>
    private static DraftFactor OfIndicator(SimpleTerm term, DraftFactor indicator) => indicator with
    {
        Term = (term.ValueAt(Cell.Of(0)), term.ValueAt(Cell.Of(1))) switch
        {
            (0, 1) => indicator.Term,
            (1, 0) => indicator.Term.Opposite(),
            (0, 0) => TermKinds.OneOf(indicator.Term.Input, []),
            (1, 1) => TermKinds.OneOf(indicator.Term.Input, []).Opposite(),
            _ => throw AlreadyFeaturized(term),
        },
    };

    // A ramp or an exact value would have to follow the normaliser's rounding.
    private static ArgumentException AlreadyFeaturized(SimpleTerm term) => Refusal.Because(
        $"FeaturizeTable reads '{term.Input.Name}' after a NormalizingTransformer, a count of categories or another "
        + "FeaturizeTable has made it. It needs none of those: give it the column as it was.");
}
