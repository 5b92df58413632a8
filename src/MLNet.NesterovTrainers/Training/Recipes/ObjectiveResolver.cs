using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Optimization;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Training;

/// <summary>The one place where options and rows become an <see cref="ObjectiveFamily"/>.</summary>
internal static class ObjectiveResolver
{
    /// <param name="context">The fit.</param>
    /// <param name="loss">The loss.</param>
    /// <param name="hasEarlierRows">
    /// Whether these are the rows of an update. A column that is constant in them may then have varied before.
    /// </param>
    public static ObjectiveFamily Resolve(FitContext context, NesterovLoss loss, bool hasEarlierRows = false)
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
        shape = context.Rules.Apply(shape, context.Data.Columns, statistics);
        foreach (FormattableString warning in context.Rules.Warnings)
        {
            context.Log.Warning(warning);
        }

        if (shape.AlwaysIn.Length > context.Setup.Budget)
        {
            throw new InvalidOperationException(
                $"FeatureRules keep {shape.AlwaysIn.Length} features in the model with a PenaltyFactor of 0, "
                + $"but MaximumNonZeroWeights is {context.Setup.Budget}. Raise it, or keep fewer in.");
        }

        return new ObjectiveFamily(rows, loss, shape, options.FitBias, statistics);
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
