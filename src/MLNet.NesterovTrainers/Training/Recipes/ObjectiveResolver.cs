using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Optimization;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Training;

/// <summary>The one place where options and rows become an <see cref="ObjectiveFamily"/>.</summary>
internal static class ObjectiveResolver
{
    /// <summary>The objectives of a Boolean label.</summary>
    /// <param name="context">The fit.</param>
    /// <param name="loss">The loss.</param>
    /// <param name="hasEarlierRows">
    /// Whether these are the rows of an update. A column that is constant in them may then have varied before.
    /// </param>
    public static ObjectiveFamily Resolve(FitContext context, NesterovLoss loss, bool hasEarlierRows = false)
    {
        ObjectiveFamily free = WithoutRules(context, loss, hasEarlierRows);
        PenaltyShape shape = context.Rules.Apply(free.Shape, context.Data.Columns, free.Statistics);
        CheckBudget(shape, "the model", context);
        return free with { Shape = shape };
    }

    /// <summary>The objectives of each class of a key against the rest, under the rules that bind that class.</summary>
    /// <param name="context">The fit.</param>
    /// <param name="loss">The loss.</param>
    /// <param name="names">The names of the classes.</param>
    /// <param name="hasEarlierRows">As for <see cref="Resolve"/>.</param>
    public static ClassObjectives ResolveClasses(
        FitContext context, NesterovLoss loss, string[] names, bool hasEarlierRows = false)
    {
        ObjectiveFamily free = WithoutRules(context, loss, hasEarlierRows);
        RuleSet rules = context.Rules;
        PenaltyShape Under(RuleSet set) => set.Apply(free.Shape, context.Data.Columns, free.Statistics);

        // A shape takes memory for each column. So most classes share one, and the others' are made when needed.
        PenaltyShape common = Under(rules);
        PenaltyShape ShapeOf(int k) => rules.HasRulesOfClass(names[k]) ? Under(rules.ForClass(names[k])) : common;

        for (int k = 0; k < names.Length; k++)
        {
            CheckBudget(ShapeOf(k), $"the model of class '{names[k]}'", context);
        }

        return ClassObjectives.OneVersusRest(free with { Shape = common }, ShapeOf, context.Data);
    }

    private static ObjectiveFamily WithoutRules(FitContext context, NesterovLoss loss, bool hasEarlierRows)
    {
        NesterovTrainerOptions options = context.Options;
        RowSet rows = WithClassWeights(context);
        PenaltyShape shape = PenaltyShape.Uniform(rows.Width, ColumnShape.Plain);
        if (options.StandardizeFeatures)
        {
            shape = StandardUnits.Measure(context.Data, excludesConstant: !hasEarlierRows, context.Workers);
        }

        // A standard deviation counts the outliers. The steps must then count them too, or they do not suit the
        // penalty.
        var statistics = new ColumnStatistics(
            rows, options.FitBias, skipsOutliers: !options.StandardizeFeatures, context.Arena, context.Workers);
        return new ObjectiveFamily(rows, loss, shape, options.FitBias, statistics);
    }

    private static void CheckBudget(PenaltyShape shape, string model, FitContext context)
    {
        if (shape.AlwaysIn.Length > context.Setup.Budget)
        {
            throw new InvalidOperationException(
                $"FeatureRules keep {shape.AlwaysIn.Length} features in {model} with a PenaltyFactor of 0, "
                + $"but MaximumNonZeroWeights is {context.Setup.Budget}. Raise it, or keep fewer in.");
        }
    }

    private static RowSet WithClassWeights(FitContext context)
    {
        TrainingData data = context.Data;
        NesterovTrainerOptions options = context.Options;
        if (data.Source.ClassCount == 0)
        {
            return data.Rows.With(new ClassWeighting(options.PositiveInstanceWeight, options.BalanceClasses));
        }

        return options.BalanceClasses ? BalanceManyClasses(data, context.Arena) : data.Rows;
    }

    /// <summary>A copy of the rows in which all classes that have rows share the total weight equally.</summary>
    private static RowSet BalanceManyClasses(TrainingData data, Arena arena)
    {
        RowSet rows = data.Rows;
        double[] classWeights = new double[data.Source.ClassCount];
        for (int i = 0; i < rows.Count; i++)
        {
            classWeights[data.Classes[i]] += rows.Examples[i].SignedWeight;
        }

        double each = classWeights.Sum() / classWeights.Count(weight => weight > 0);
        Buffer<Example> balanced = arena.Allocate<Example>(rows.Count);
        for (int i = 0; i < rows.Count; i++)
        {
            double weight = rows.Examples[i].SignedWeight * each / classWeights[data.Classes[i]];
            float stored = (float)Math.Clamp(weight, float.Epsilon, float.MaxValue);
            balanced[i] = rows.Examples[i] with { SignedWeight = stored };
        }

        return new RowSet(rows.Store, balanced, rows.Width, ClassWeighting.None);
    }
}
