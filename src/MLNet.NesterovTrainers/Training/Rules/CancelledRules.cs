using MLNet.NesterovTrainers.Tracing;

namespace MLNet.NesterovTrainers.Training;

/// <summary>
/// Finds each rule that keeps features out, and that a later rule undoes. A later rule on only some of those features
/// is an exception that the user meant.
/// </summary>
internal static class CancelledRules
{
    /// <param name="rules">The rules that bind one set of weights, in their order.</param>
    public static IEnumerable<(FeatureRule KeepOut, FeatureRule Later)> In(List<(Reach Slots, FeatureRule Rule)> rules)
    {
        if (!rules.Exists(each => KeepsOut(each.Rule)))
        {
            return [];
        }

        // A vector may have billions of slots, so they are taken in the runs between the ends of the rules.
        int[] ends = [.. rules.SelectMany(each => new[] { each.Slots.Start, each.Slots.End }).Distinct().Order()];
        Dictionary<FeatureRule, HashSet<(int Run, int Factor)>> partsOf = [];
        Dictionary<(int Run, int Factor), FeatureRule> lastKeepOut = [];
        Dictionary<(int Run, int Factor), FeatureRule> last = [];
        foreach ((Reach slots, FeatureRule rule) in rules.Where(each => KeepsOut(each.Rule) || !each.Slots.IsShared))
        {
            partsOf.TryAdd(rule, []);
            foreach ((int, int) part in PartsOf(slots, ends))
            {
                partsOf[rule].Add(part);
                last[part] = rule;
                if (KeepsOut(rule))
                {
                    lastKeepOut[part] = rule;
                }
            }
        }

        bool IsException(FeatureRule keepOut, FeatureRule later) => later.ClassName != keepOut.ClassName
            ? later.ClassName is not null && partsOf[later].IsSubsetOf(partsOf[keepOut])
            : partsOf[later].IsProperSubsetOf(partsOf[keepOut]);

        return lastKeepOut.Select(each => (KeepOut: each.Value, Later: last[each.Key]))
            .Distinct()
            .Where(two => !KeepsOut(two.Later) && !IsException(two.KeepOut, two.Later));
    }

    private static bool KeepsOut(FeatureRule rule) => float.IsPositiveInfinity(rule.PenaltyFactor);

    /// <summary>Each factor of a pair has a rule of its own.</summary>
    private static IEnumerable<(int Run, int Factor)> PartsOf(Reach slots, int[] ends)
    {
        int first = Array.BinarySearch(ends, slots.Start);
        int[] factors = slots.Factor is int only ? [only] : [0, 1];
        return Enumerable.Range(first, Array.BinarySearch(ends, slots.End) - first)
            .SelectMany(_ => factors, (run, factor) => (run, factor));
    }
}
