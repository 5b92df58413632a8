using Microsoft.ML;
using Microsoft.ML.Data;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Optimization;
using MLNet.NesterovTrainers.Tables;
using MLNet.NesterovTrainers.Tracing;

namespace MLNet.NesterovTrainers.Training;

/// <summary>
/// The feature rules of a fit, with their names resolved to slots. It applies those that bind every class, and
/// <see cref="ForClass"/> gives the set that adds those of one class.
/// </summary>
internal sealed class RuleSet
{
    // The bound needs every weight to have some penalty. One that is to have none gets this L2, in units of its
    // column's deviation.
    private const double SlightRidge = 1e-6;

    // The rules of all classes in the user's order, and those of them that this set applies.
    private readonly List<(Reach Slots, FeatureRule Rule)> _all = [];
    private readonly List<(Reach Slots, FeatureRule Rule)> _rules;
    private readonly List<FormattableString> _warnings = [];
    private readonly float _minimum;

    public RuleSet(NesterovTrainerOptions options, IDataView view, DataViewSchema.Column features)
    {
        _minimum = options.EnforceNonNegativity ? 0 : float.NegativeInfinity;
        if (options.FeatureRules is [_, ..] rules)
        {
            var finder = new FeatureFinder(view, features, options.CancellationToken);
            foreach (FeatureRule rule in rules)
            {
                Add(rule, finder.Find(rule.Feature), finder.Names);
            }

            WarnOfCancelledRules(rules);
            WarnOfLostLineage(rules, finder);
        }

        _rules = _all.FindAll(each => each.Rule.ClassName is null);
    }

    private RuleSet(RuleSet source, string className)
    {
        _minimum = source._minimum;
        _all = source._all;
        _rules = _all.FindAll(each => each.Rule.ClassName is null || each.Rule.ClassName == className);
    }

    /// <summary>
    /// Whether a limit of any class is neither zero nor infinite, so that multiplying the weights could break it.
    /// </summary>
    public bool LimitsSizes => _all.Exists(each => IsSize(each.Rule.Minimum) || IsSize(each.Rule.Maximum));

    /// <summary>Where a rule may not do what its author expects.</summary>
    public IReadOnlyList<FormattableString> Warnings => _warnings;

    public bool HasRulesOfClass(string className) => _all.Exists(each => each.Rule.ClassName == className);

    /// <summary>The rules that bind one class: its own, and those for every class.</summary>
    public RuleSet ForClass(string className) => new(this, className);

    /// <summary>Adds the rules to the shape of a penalty.</summary>
    public PenaltyShape Apply(PenaltyShape shape, ColumnMap columns, ColumnStatistics statistics)
    {
        if (_rules.Count == 0 && _minimum != 0)
        {
            return shape;
        }

        if (_rules.Count == 0 && shape.IsUniform)
        {
            return PenaltyShape.Uniform(shape.Width, Apply(WeightRule.None, shape[0], square: 0));
        }

        WeightRule[] ruleOf = RulesOf(shape.Width, columns.ColumnsBelow);
        return shape.Map((j, column) =>
        {
            double variance = statistics.CentredSquare[j];
            return Apply(ruleOf[j], column, variance > 0 ? variance : Math.Max(1, statistics.MeanSquare[j]));
        });
    }

    /// <summary>
    /// Some weights, each moved to the nearest within its limits. An update needs that for the features that its rows
    /// do not have.
    /// </summary>
    public VBuffer<float> Project(VBuffer<float> weights)
    {
        if (_rules.Count == 0 && _minimum != 0)
        {
            return weights;
        }

        float[] values = weights.GetValues().ToArray();
        int[]? features = weights.IsDense ? null : weights.GetIndices().ToArray();
        WeightRule[] ruleOf = RulesOf(values.Length, feature => ColumnMap.CountBelow(features, feature));
        for (int k = 0; k < values.Length; k++)
        {
            values[k] = (float)Apply(ruleOf[k], ColumnShape.Plain, square: 0).At(Penalty.None).Project(values[k]) + 0f;
        }

        return new VBuffer<float>(weights.Length, values.Length, values, features);
    }

    private static bool IsSize(float limit) => limit != 0 && float.IsFinite(limit);

    private static bool Binds(FeatureRule rule) =>
        float.IsPositiveInfinity(rule.PenaltyFactor) || float.IsFinite(rule.Minimum) || float.IsFinite(rule.Maximum);

    private void WarnOfCancelledRules(IEnumerable<FeatureRule> rules)
    {
        var cancelled = rules.Select(rule => rule.ClassName).Prepend(null).Distinct()
            .Select(name => _all.FindAll(each => each.Rule.ClassName is null || each.Rule.ClassName == name))
            .SelectMany(CancelledRules.In);
        foreach ((FeatureRule keepOut, FeatureRule later) in cancelled.Distinct())
        {
            string cause = $"the later rule for '{later.Feature}' replaces that";
            _warnings.Add($"'{keepOut.Feature}' is to be kept out, but {cause} and lets it in. Put the keep-out last.");
        }
    }

    private void WarnOfLostLineage(IEnumerable<FeatureRule> rules, FeatureFinder finder)
    {
        if (finder.LostColumn() is { } lost
            && rules.FirstOrDefault(each => Binds(each) && finder.MayBeColumn(each.Feature)) is { } rule)
        {
            string cause = $"Column '{lost}' was made before the rows were loaded, so its sources are not all known";
            string advice = "Put the transforms in the pipeline, or give each feature that comes from it a rule";
            _warnings.Add($"The rule for '{rule.Feature}' may not hold. {cause}. {advice}.");
        }
    }

    private void Add(FeatureRule rule, List<Reach> reaches, FeatureNames names)
    {
        bool keepsOut = float.IsPositiveInfinity(rule.PenaltyFactor);
        if (!keepsOut && (rule.Minimum == 0 || rule.Maximum == 0))
        {
            reaches = ForSign(rule, reaches, names);
        }

        foreach (Reach reach in reaches)
        {
            if (keepsOut ? reach.Descent != Descent.Possible : reach.Descent == Descent.Direct)
            {
                _all.Add((reach, rule));
            }
        }

        // A rule on one part of a mixture must not let in another part that is kept out.
        if (reaches.Exists(reach => reach.Descent == Descent.Mixed))
        {
            var keptOut =
                _all.FindAll(each => each.Slots.Descent == Descent.Mixed && each.Rule.Feature != rule.Feature);
            _all.AddRange(keptOut.Distinct());
        }

        if (reaches.Find(reach => reach.Descent == Descent.Mixed) is { } mixed && Binds(rule))
        {
            string outcome = keepsOut
                ? "It keeps those out too"
                : "Its limits cannot hold there; give those a rule of their own";
            string example = $"together with other columns, such as feature {names.Quoted(mixed.Start)}";
            _warnings.Add($"Some features are made from '{rule.Feature}' {example}, and it has a rule. {outcome}.");
        }

        if (reaches.Find(reach => reach.Descent == Descent.Possible) is { } possible && Binds(rule))
        {
            string advice = $"If it uses that to make features, such as feature {names.Quoted(possible.Start)}, "
                + "give those a rule of their own";
            _warnings.Add($"A custom mapping is given '{rule.Feature}', which has a rule. {advice}.");
        }
    }

    /// <summary>
    /// A sign on a number says that the score never rises with it, or never falls. The signs of the weights cannot
    /// ensure that for features that do not keep its order.
    /// </summary>
    private List<Reach> ForSign(FeatureRule rule, List<Reach> reaches, FeatureNames names)
    {
        List<Reach> direct = reaches.FindAll(reach => reach.Descent == Descent.Direct);
        if (direct.Find(reach => reach.Ordering == Ordering.Unknown) is { } formula)
        {
            string outcome = $"The sign binds the weights of what is made, such as feature "
                + $"{names.Quoted(formula.Start)}, so it holds for the score only if that step keeps the order of values";
            _warnings.Add($"'{rule.Feature}' has a rule with a sign, and goes through a formula or NormalizeLpNorm. {outcome}.");
        }

        if (direct.Find(reach => reach.Ordering == Ordering.Lost) is not { } category)
        {
            return reaches;
        }

        // A number that serves only as categories is a code, and the sign is meant for their weights.
        bool isCode = direct.TrueForAll(reach => reach.Ordering == Ordering.Lost);
        string example = $"is encoded as categories, such as feature {names.Quoted(category.Start)}";
        string effect = isCode
            ? "The sign binds the weight of each, so the score can still both rise and fall"
            : "Those are kept out, because they would make the score both rise and fall";
        _warnings.Add($"'{rule.Feature}' has a rule with a sign, and {example}. {effect}.");
        return isCode
            ? reaches
            : reaches.ConvertAll(reach => reach.Ordering == Ordering.Lost ? reach with { Trend = Trend.Bump } : reach);
    }

    /// <summary>
    /// The rule for each of some features, which are in rising order. For each factor, the last one counts.
    /// </summary>
    private WeightRule[] RulesOf(int count, Func<int, int> countBelow)
    {
        var first = new WeightRule[count];
        Array.Fill(first, WeightRule.None);
        WeightRule[] second = [.. first];
        foreach ((Reach slots, FeatureRule rule) in _rules)
        {
            int start = countBelow(slots.Start);
            int length = countBelow(slots.End) - start;
            var limits = WeightRule.Of(rule, slots.Trend);
            if (slots.IsShared)
            {
                // The rule of one word must not undo that of another, with which it shares a piece.
                for (int k = start; k < start + length; k++)
                {
                    first[k] = first[k].And(limits);
                }

                continue;
            }

            if (slots.Factor != 1)
            {
                Array.Fill(first, limits, start, length);
            }

            if (slots.Factor != 0)
            {
                Array.Fill(second, limits, start, length);
            }
        }

        return [.. first.Zip(second, (one, other) => one.And(other))];
    }

    private ColumnShape Apply(WeightRule rule, ColumnShape column, double square)
    {
        if (column.IsExcluded || rule.IsOut)
        {
            return ColumnShape.Excluded;
        }

        return column with
        {
            Factor = rule.PenaltyFactor,
            Ridge = rule.PenaltyFactor == 0 ? SlightRidge * square : 0,
            Minimum = Math.Max(_minimum, rule.Minimum),
            Maximum = rule.Maximum,
        };
    }
}
