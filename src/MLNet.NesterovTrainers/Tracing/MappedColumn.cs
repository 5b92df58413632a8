using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Transforms;
using MLNet.NesterovTrainers.Interop;
using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Tracing;

/// <summary>A column that any transform but Concatenate and FeaturizeTable made, most often from one other.</summary>
/// <param name="column">The column.</param>
/// <param name="step">The transformer, or the view if ML.NET does not tell.</param>
/// <param name="origins">The columns that it depends on.</param>
/// <param name="schema">The schema that it is in.</param>
internal sealed class MappedColumn(
    DataViewSchema.Column column, object step, TracedColumn[] origins, DataViewSchema schema) : TracedColumn(column)
{
    // The transforms that make each slot from the same slot of their input.
    private static readonly HashSet<string> SlotBySlot =
    [
        "ColumnCopyingTransformer", "ExpressionTransformer", "HashingTransformer", "KeyToValueMappingTransformer",
        "MissingValueIndicatorTransformer", "MissingValueReplacingTransformer", "NormalizingTransformer",
        "TypeConvertingTransformer", "ValueToKeyMappingTransformer",
    ];

    public object Step => step;

    public override bool HasOwnNames => IsUsersCode && IsVector;

    public override IEnumerable<TracedTerm> Terms
    {
        get
        {
            if (!KeepsSlots && step is not LpNormNormalizingTransformer)
            {
                return [];
            }

            // A term of a table is never missing, so there is nothing to replace.
            if (step is ColumnCopyingTransformer or MissingValueReplacingTransformer)
            {
                return origins[0].Terms;
            }

            var maps = step is NormalizingTransformer normalizer ? StockParameters.LinearMaps(normalizer, Pair) : null;
            return origins[0].Terms.Select(term =>
            {
                (double offset, double scale) = maps?.Invoke(term.Slot) ?? (0, double.NaN);
                return term with { Constant = (term.Constant - offset) * scale, Scale = term.Scale * scale };
            });
        }
    }

    /// <summary>Whether each slot comes from the same slot of the only origin.</summary>
    public bool KeepsSlots => origins is [var only] && only.Size == Size && SlotBySlot.Contains(step.GetType().Name);

    public IReadOnlyList<TracedColumn> AllOrigins => origins;

    protected override IEnumerable<TracedColumn> Origins => origins;

    private bool IsUsersCode => step.GetType().Name.Contains("CustomMapping", StringComparison.Ordinal);

    /// <summary>The place of this column among those that its transformer makes.</summary>
    private int Pair =>
        Array.FindLastIndex(StockParameters.ColumnsOf((OneToOneTransformerBase)step), pair => pair.Output == Name);

    protected override List<Reach> FromEarlier(string source)
    {
        List<Reach> reaches = [.. origins.SelectMany(origin => origin.From(source))];
        if (reaches.Count == 0)
        {
            return reaches;
        }

        if (origins is [var only] && ReachSteps.Follow(reaches, only, this) is { } followed)
        {
            return followed;
        }

        if (HasOwnNames && Slots.NamedAfter(source, schema) is [_, ..] named)
        {
            return named;
        }

        return [Reach.Mixture(Size, IsUsersCode || reaches.TrueForAll(reach => reach.Descent == Descent.Possible))];
    }

    protected override ColumnMeaning ReadMeaning()
    {
        if (step is not OneToOneTransformerBase)
        {
            throw Refusal.OfStep(step, Name);
        }

        // The earliest step that is not known is the one to name: it is FeaturizeText, not the normaliser after it.
        TracedColumn origin = origins[0];
        ColumnMeaning before = origin.Meaning;
        switch (step)
        {
            case ColumnCopyingTransformer:
                return before;

            case NormalizingTransformer normalizer:
                var maps = StockParameters.LinearMaps(normalizer, Pair)
                    ?? throw Refusal.OfNormalizer(normalizer.GetNormalizerModelParameters(Pair), Name);
                return slot => SlotAlgebra.Rescale(before(slot), maps(slot).Offset, maps(slot).Scale);

            case MissingValueReplacingTransformer replacing:
                var values = StockParameters.Replacements(replacing, Pair) ?? throw Refusal.OfStep(step, Name);
                return slot => SlotAlgebra.ReplaceMissing(before(slot), values(slot)) ?? throw Refusal.OfStep(step, Name);

            case ValueToKeyMappingTransformer mapping when origin.Column.Type.ItemType() is not RowIdDataViewType:
                var reader = new TermInput(origin.Name, origin.Column.Type);
                Cell[] vocabulary = Array.ConvertAll(
                    StockParameters.Vocabulary(mapping, Pair), value => CellReading.ReadStored(reader, value));
                return slot => SlotAlgebra.MapToKey(before(slot), vocabulary, origin.Name);

            case KeyToVectorMappingTransformer:
                return OfIndicators(origin);

            default:
                throw Refusal.OfStep(step, Name);
        }
    }

    private ColumnMeaning OfIndicators(TracedColumn keys)
    {
        int count = (int)((KeyDataViewType)keys.Column.Type.ItemType()).Count;
        if (Size == (long)count * keys.Size)
        {
            return slot => new SumSlot(0, [SlotAlgebra.Indicator(keys.Meaning(slot / count), (slot % count) + 1)]);
        }

        // A bag counts each key over all the slots of its input.
        SlotMeaning[] counted = [.. Enumerable.Range(0, keys.Size).Select(slot => keys.Meaning(slot))];
        return slot => new SumSlot(0, Array.ConvertAll(counted, each => SlotAlgebra.Indicator(each, slot + 1)));
    }
}
