using Microsoft.ML;
using Microsoft.ML.Data;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Optimization;

namespace MLNet.NesterovTrainers.Training;

/// <summary>The feature rules of a fit, with their names resolved to slots.</summary>
internal sealed class RuleSet
{
    // The bound needs every weight to have some penalty. One that is to have none gets this L2, in units of its column's deviation.
    private const double SlightRidge = 1e-6;

    private static readonly FeatureRule NoRule = new("");

    private readonly List<(Range Slots, FeatureRule Rule)> _rules = [];
    private readonly float _minimum;

    public RuleSet(NesterovTrainerOptions options, IDataView view, DataViewSchema.Column features)
    {
        _minimum = options.EnforceNonNegativity ? 0 : float.NegativeInfinity;
        var finder = new FeatureFinder(view, features);
        foreach (FeatureRule rule in options.FeatureRules ?? [])
        {
            _rules.AddRange(finder.Find(rule.Feature).Select(slots => (slots, rule)));
        }
    }

    /// <summary>Whether a limit is neither zero nor infinite, so that multiplying the weights could break it.</summary>
    public bool LimitsSizes => _rules.Exists(each => IsSize(each.Rule.Minimum) || IsSize(each.Rule.Maximum));

    /// <summary>Adds the rules to the shape of a penalty.</summary>
    public PenaltyShape Apply(PenaltyShape shape, ColumnMap columns, ColumnStatistics statistics)
    {
        if (_rules.Count == 0 && _minimum != 0)
        {
            return shape;
        }

        if (_rules.Count == 0 && shape.IsUniform)
        {
            return PenaltyShape.Uniform(shape.Width, Apply(NoRule, shape[0], square: 0));
        }

        FeatureRule?[] ruleOf = RulesOf(shape.Width, columns.ColumnsBelow);
        return shape.Map((j, column) =>
        {
            double square = statistics.CentredSquare[j] > 0 ? statistics.CentredSquare[j] : Math.Max(1, statistics.MeanSquare[j]);
            return Apply(ruleOf[j] ?? NoRule, column, square);
        });
    }

    /// <summary>Some weights, each moved to the nearest within its limits. An update needs that for the features that its rows do not have.</summary>
    public VBuffer<float> Project(VBuffer<float> weights)
    {
        if (_rules.Count == 0 && _minimum != 0)
        {
            return weights;
        }

        float[] values = weights.GetValues().ToArray();
        int[]? features = weights.IsDense ? null : weights.GetIndices().ToArray();
        FeatureRule?[] ruleOf = RulesOf(values.Length, feature => ColumnMap.CountBelow(features, feature));
        for (int k = 0; k < values.Length; k++)
        {
            values[k] = (float)Apply(ruleOf[k] ?? NoRule, ColumnShape.Plain, square: 0).At(Penalty.None).Project(values[k]) + 0f;
        }

        return new VBuffer<float>(weights.Length, values.Length, values, features);
    }

    private static bool IsSize(float limit) => limit != 0 && float.IsFinite(limit);

    /// <summary>The last rule for each of some features, which are in rising order.</summary>
    private FeatureRule?[] RulesOf(int count, Func<int, int> countBelow)
    {
        var ruleOf = new FeatureRule?[count];
        foreach ((Range slots, FeatureRule rule) in _rules)
        {
            int start = countBelow(slots.Start.Value);
            Array.Fill(ruleOf, rule, start, countBelow(slots.End.Value) - start);
        }

        return ruleOf;
    }

    private ColumnShape Apply(FeatureRule rule, ColumnShape column, double square)
    {
        if (column.IsExcluded || float.IsPositiveInfinity(rule.PenaltyFactor))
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
