using Microsoft.ML.Data;
using Microsoft.ML.Transforms;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Interop;
using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Tracing;

/// <summary>What each transform of one column does to the slots that come from a source.</summary>
internal static class ReachSteps
{
    /// <summary>The slots after the transform; null if they get mixed with the origin's other slots.</summary>
    public static List<Reach>? Follow(List<Reach> reaches, TracedColumn origin, MappedColumn made)
    {
        if (made.KeepsSlots)
        {
            return reaches.ConvertAll(reach => reach.After(OrderingOf(origin, made)));
        }

        // NormalizeLpNorm and NormalizeGlobalContrast scale each slot by the length of the whole row.
        if (made.Step is LpNormNormalizingTransformer)
        {
            bool isMixedIn = reaches.Exists(reach => reach.IsOfColumn) && !Reach.Cover(reaches, origin.Size);
            bool isPossible = reaches.TrueForAll(reach => reach.Descent == Descent.Possible);

            // Even a column that stands alone changes that length, so its features may fall as it rises.
            return isMixedIn
                ? [.. reaches, Reach.Mixture(made.Size, isPossible)]
                : reaches.ConvertAll(reach => reach.After(Ordering.Unknown));
        }

        var keys = origin.Column.Type.ItemType() as KeyDataViewType;
        if (made.Step is KeyToVectorMappingTransformer && (ulong)made.Size == (ulong)origin.Size * keys?.Count)
        {
            return [.. reaches.SelectMany(reach => OneHot(reach, origin, made.Size / Math.Max(1, origin.Size)))];
        }

        bool dropsSlots = made.Step.GetType().Name == "SlotsDroppingTransformer" && origin.IsVector && made.IsVector;
        if (dropsSlots && made.Slots.Find(reaches, origin.Slots, prefix: "") is { } kept)
        {
            return kept;
        }

        if (!Reach.Cover(reaches, origin.Size))
        {
            return null;
        }

        var whole = new Reach(0, made.Size)
        {
            Descent = reaches.Max(reach => reach.Descent),
            Ordering = reaches.Max(reach => reach.Ordering),
            IsOfColumn = reaches.Exists(reach => reach.IsOfColumn),
        };
        return [whole.After(Ordering.Unknown)];
    }

    /// <summary>What a transform that works slot by slot does to the order of values.</summary>
    private static Ordering OrderingOf(TracedColumn origin, MappedColumn made)
    {
        // The key values of a Boolean tell which key is true.
        if (IsBoolean(origin) && made.Step is ValueToKeyMappingTransformer)
        {
            return Ordering.Kept;
        }

        if (TermInput.KindOf(made.Column.Type) is InputKind.Text or InputKind.Key)
        {
            return Ordering.Lost;
        }

        return made.Step is ExpressionTransformer ? Ordering.Unknown : Ordering.Kept;
    }

    /// <summary>The indicators of some keys. That of a Boolean's false falls as the Boolean grows.</summary>
    private static IEnumerable<Reach> OneHot(Reach reach, TracedColumn keys, int count)
    {
        // OneHotEncoding stores its key values as text, so they do not tell what was mapped to them.
        bool isOfBoolean = keys is MappedColumn { AllOrigins: [var mapped] } && IsBoolean(mapped);
        if (!isOfBoolean || ClassNames.Values(keys.Column) is not { } labels)
        {
            return [reach with { Start = reach.Start * count, End = reach.End * count }];
        }

        Trend TrendOf(int slot) => labels[slot % count] is "False" or "0" ? Trend.Falling : Trend.Rising;

        return Enumerable.Range(reach.Start * count, (reach.End - reach.Start) * count)
            .Select(slot => reach.At(slot) with { Trend = SimpleTerm.Compose(reach.Trend, TrendOf(slot)) });
    }

    private static bool IsBoolean(TracedColumn column) => column.Column.Type.ItemType() is BooleanDataViewType;
}
