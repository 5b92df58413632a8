using Microsoft.ML.Data;
using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Scorecards;

/// <summary>What each of the plain transforms makes of one slot.</summary>
internal static class SlotAlgebra
{
    // From here on, several integers are the same Double.
    private const double FirstInexactInteger = 1L << 53;

    /// <summary>(slot − offset) · scale.</summary>
    public static SlotMeaning Rescale(SlotMeaning slot, double offset, double scale) => slot switch
    {
        ValueSlot value when scale == 0 =>
            new SumSlot(0, []) { MayBeMissing = InputValues.IsMissing(value.Replacement) },
        ValueSlot value => value with { Origin = value.Origin + (offset / value.Scale), Scale = value.Scale * scale },
        SumSlot sum => sum with
        {
            Constant = (sum.Constant - offset) * scale,
            Terms = Array.ConvertAll(sum.Terms, term => term with { Weight = term.Weight * scale }),
        },
        _ => throw new ArgumentOutOfRangeException(nameof(slot)),
    };

    /// <summary>The slot with a number in place of NaN; null if no card can say that.</summary>
    public static SlotMeaning? ReplaceMissing(SlotMeaning slot, double replacement) => slot switch
    {
        ValueSlot value when InputValues.IsMissing(value.Replacement) =>
            value with { Replacement = Cell.Of(value.Origin + (replacement / value.Scale)) },
        SumSlot { MayBeMissing: true } sum => replacement == sum.Constant ? sum with { MayBeMissing = false } : null,
        _ => slot,
    };

    /// <summary>The key of a slot's value.</summary>
    /// <param name="slot">The slot.</param>
    /// <param name="vocabulary">The slot's value for each key.</param>
    /// <param name="column">The slot's column, for errors.</param>
    public static KeySlot MapToKey(SlotMeaning slot, Cell[] vocabulary, string column) => slot switch
    {
        ValueSlot { IsRescaled: false } value => new KeySlot(value, vocabulary),
        KeySlot key =>
            key with { Vocabulary = Array.ConvertAll(vocabulary, inner => key.Vocabulary[(int)inner.Number - 1]) },
        _ => throw Refusal.Because(
            $"OneHotEncoding or MapValueToKey reads column '{column}' after a normaliser or an encoding has made it. "
            + "Give it the column as it was."),
    };

    /// <summary>1 where a slot of keys has one key, which counts from 1.</summary>
    public static DraftTerm Indicator(SlotMeaning keys, int key)
    {
        (ValueSlot value, Cell category) = keys is KeySlot mapped
            ? (mapped.Value, mapped.Vocabulary[key - 1])
            : ((ValueSlot)keys, Cell.Of(key));
        string label = value.Source.ItemType switch
        {
            TextDataViewType => category.Text,
            BooleanDataViewType => Cell.Of(category.Number != 0).Text,
            _ => ValueText.Exact(category.Number, new TermInput(value.Source.Name, value.Source.ItemType)),
        };
        return new DraftTerm($"{value.Source.Name} = {label}", [OfCategories(value, Formula.OneOf([category]))]);
    }

    /// <summary>A factor that tells the categories of a value apart.</summary>
    public static DraftFactor OfCategories(ValueSlot value, Formula formula)
    {
        Type type = value.Source.ItemType.RawType;
        bool isInteger = type != typeof(float) && type != typeof(double);
        if (isInteger && formula.Numbers.Any(number => Math.Abs(number) >= FirstInexactInteger))
        {
            throw Refusal.Because(
                $"OneHotEncoding or MapValueToKey takes dates or very long integers of '{value.Source.Name}' as "
                + "categories, and a scorecard's Doubles cannot tell those apart. Load the column as text.");
        }

        return Of(value, formula) with { IsCategory = true };
    }

    /// <summary>A formula of a slot that is not rescaled, as a factor of its source.</summary>
    public static DraftFactor Of(ValueSlot value, Formula formula) =>
        new(value.Source, formula with { WhereMissing = formula.ValueAt(value.Replacement) });

    /// <summary>A slot that a trainer reads, which is a Single.</summary>
    public static SumSlot AsSum(SlotMeaning feature)
    {
        if (feature is not ValueSlot value)
        {
            return (SumSlot)feature;
        }

        var line = new Formula(ScorecardFactorKind.Line) { Low = value.Origin, WhereMissing = double.NaN };
        return new SumSlot(0, [new DraftTerm(value.Source.Name, [Of(value, line)], value.Scale)]);
    }
}
