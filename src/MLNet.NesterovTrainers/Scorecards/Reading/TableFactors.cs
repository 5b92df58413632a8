using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Scorecards;

/// <summary>Turns a factor of FeaturizeTable into one of the pipeline's input.</summary>
internal static class TableFactors
{
    /// <param name="term">The factor.</param>
    /// <param name="input">What the slot that it reads holds.</param>
    public static DraftFactor Of(SimpleTerm term, SlotMeaning input)
    {
        if (term is OppositeTerm opposite)
        {
            DraftFactor factor = Of(opposite.Of, input);
            return factor with { Formula = factor.Formula.Opposite() };
        }

        Cell? typical = term.Input.Typical is { } stored ? InputValues.FromTable(stored, term.Input.Kind) : null;
        return input switch
        {
            ValueSlot { IsRescaled: false } value when term.Input.IsQuantity =>
                SlotAlgebra.Of(value, OfQuantity(term)) with { Typical = typical },
            ValueSlot { IsRescaled: false } value =>
                SlotAlgebra.OfCategories(value, OfCategory(term)) with { Typical = typical },
            KeySlot key => OfMappedKey(term, key, typical),
            SumSlot { Constant: 0, Terms: [{ Weight: 1, Factors: [{ IsCategory: true } indicator] }] } =>
                OfIndicator(term, indicator),
            _ => throw AlreadyFeaturized(term),
        };
    }

    private static Formula OfQuantity(SimpleTerm term)
    {
        Formula formula = term switch
        {
            RampTerm ramp => new Formula(ScorecardFactorKind.Ramp) { Low = ramp.Low, High = ramp.High },
            MissingTerm => new Formula(ScorecardFactorKind.Missing),
            ValueTerm value => Formula.OneOf([Cell.Of(value.Value)]),
            CalendarTerm { Part: DatePart.Weekday } days =>
                new Formula(ScorecardFactorKind.Weekday) { Low = days.First, High = days.Last },
            CalendarTerm { Part: DatePart.Hour } hours =>
                new Formula(ScorecardFactorKind.Hour) { Low = hours.First, High = hours.Last },
            _ => throw new ArgumentOutOfRangeException(nameof(term)),
        };
        return formula with { WhereMissing = term.ValueAt(Cell.Missing) };
    }

    private static Formula OfCategory(SimpleTerm term)
    {
        IEnumerable<string?> named = term switch
        {
            CategoryTerm category => [category.Category, category.Synonym],
            OtherTerm other => other.Known.Order(StringComparer.Ordinal),
            _ => throw new ArgumentOutOfRangeException(nameof(term)),
        };
        Cell[] categories =
        [
            .. named.Where(text => !string.IsNullOrEmpty(text))
                .Select(text => InputValues.FromTable(Cell.Of(text), term.Input.Kind)),
        ];
        return Formula.OneOf(categories) with
        {
            IsOpposite = term is OtherTerm,
            WhereMissing = term.ValueAt(Cell.Missing),
        };
    }

    /// <summary>A term of the keys that MapValueToKey makes. To the table, a value without a key is missing.</summary>
    private static DraftFactor OfMappedKey(SimpleTerm term, KeySlot key, Cell? typicalKey)
    {
        double withoutKey = term.ValueAt(Cell.Missing);
        bool IsException(int place) => term.ValueAt(Cell.OfKey((ulong)place + 1)) != withoutKey;

        Cell[] exceptions = [.. key.Vocabulary.Where((_, place) => IsException(place))];
        Formula formula = withoutKey == 0 ? Formula.OneOf(exceptions) : Formula.OneOf(exceptions).Opposite();
        return SlotAlgebra.OfCategories(key.Value, formula) with
        {
            Typical = typicalKey is { Number: > 0 } known ? key.Vocabulary[(int)known.Number - 1] : typicalKey,
        };
    }

    /// <summary>A term of a slot that OneHotEncoding makes, which is 0 or 1.</summary>
    private static DraftFactor OfIndicator(SimpleTerm term, DraftFactor indicator) => indicator with
    {
        Formula = (term.ValueAt(Cell.Of(0)), term.ValueAt(Cell.Of(1))) switch
        {
            (0, 1) => indicator.Formula,
            (1, 0) => indicator.Formula.Opposite(),
            (0, 0) => Formula.OneOf([]),
            (1, 1) => Formula.OneOf([]).Opposite(),
            _ => throw AlreadyFeaturized(term),
        },
    };

    // A ramp or an exact value would have to follow the normaliser's rounding.
    private static ArgumentException AlreadyFeaturized(SimpleTerm term) => Refusal.Because(
        $"FeaturizeTable reads '{term.Input.Name}' after a NormalizingTransformer, a count of categories or another "
        + "FeaturizeTable has made it. It needs none of those: give it the column as it was.");
}
