using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Optimization;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Training;

/// <summary>Moves a model towards the one that its earlier rows and some new ones would give together.</summary>
/// <param name="recipe">Chooses the strengths and the columns.</param>
/// <param name="context">The fit, which holds the new rows.</param>
/// <param name="earlier">The model.</param>
/// <param name="earlierRows">N, the rows that it has seen.</param>
internal sealed class ModelUpdate(Recipe recipe, FitContext context, FeatureModel earlier, long earlierRows)
{
    private const int MostDefaultPasses = 1000;

    // An update gains about (columns / earlier rows) of F. A solve to the usual tolerance would often not move at all.
    private const double ToleranceFactor = 10;
    private const double LeastTolerance = 1e-6;

    // Fewer rows of other classes cannot stand in for the earlier ones.
    private const int LeastStandIns = 50;

    private readonly LinearModel _start = earlier.ToColumns(context.Data.Columns);

    /// <summary>Whether this is one of many classes, and none of the earlier rows were of it.</summary>
    public bool IsNewClass { get; init; }

    /// <summary>Refuses the options that an update cannot honour.</summary>
    public static void Check(Recipe recipe, FeatureModel earlier)
    {
        string? fault = recipe.Options switch
        {
            { RegularizationSearch: not RegularizationSearch.None } =>
                "use RegularizationSearch, which needs all the rows. "
                + "Leave it unset, or set the regularization that the first fit's report gives",
            { Method: NesterovMethod.Stochastic, StandardizeFeatures: true } =>
                "use StandardizeFeatures with NesterovMethod.Stochastic, whose steps would change their units with "
                + "each batch. Use NesterovMethod.Certified",
            { FitBias: false } when earlier.Bias != 0 => "keep the model's bias, because FitBias is false",
            _ when earlier.NonZeros > recipe.Budget =>
                $"keep MaximumNonZeroWeights, which is {recipe.Budget}: the model has {earlier.NonZeros} weights",
            _ => null,
        };
        if (fault is not null)
        {
            throw new InvalidOperationException($"Update cannot {fault}.");
        }
    }

    /// <param name="family">The objectives of the new rows alone, or null if there are none.</param>
    /// <param name="minorityRows">Those of them that are not of their commonest class.</param>
    public (FeatureModel Model, TrainingReport Report) Run(ObjectiveFamily? family, int minorityRows)
    {
        Solution solution = family is null
            ? Solution.Unchanged(_start, recipe.LossWithoutFallback)
            : Solve(family, minorityRows);
        ColumnMap columns = context.Data.Columns;
        bool forgets = earlierRows == 0 && family is not null;
        FeatureModel model = forgets
            ? FeatureModel.Of(solution.Model, columns)
            : new(columns.Overwrite(earlier.Weights, solution.Model.Weights), solution.Model.Bias);
        model = model with { Weights = context.Rules.Project(model.Weights) };
        TrainingReport report = (solution with { NonZeros = model.NonZeros }).Report(context.Data.SkippedRows);
        Diagnosis.DescribeUpdate(report, context);
        return (model, report);
    }

    private Solution Solve(ObjectiveFamily family, int minorityRows)
    {
        if (earlierRows == 0)
        {
            return recipe.Solve(recipe.ChooseColumns(family, context), context, searched: null, _start);
        }

        if (IsNewClass && family.Rows.CountOf(0) >= LeastStandIns)
        {
            return FitNewClass(family);
        }

        if (IsNewClass)
        {
            family = recipe.ChooseColumns(family, context);
        }
        else if (recipe.Budget is not null)
        {
            family = family.RestrictedTo(ColumnsWithinBudget(family.Shape));
        }

        return context.Settings.Method == NesterovMethod.Stochastic
            ? ContinueSteps(family)
            : SolveAnchored(family, minorityRows);
    }

    /// <summary>A budget keeps a model to the features that it has, and those that are always in.</summary>
    private IEnumerable<int> ColumnsWithinBudget(PenaltyShape shape)
    {
        int added = shape.AlwaysIn.Count(j => _start.Weights[j] == 0);
        if (earlier.NonZeros + added > recipe.Budget)
        {
            throw new InvalidOperationException(
                $"Update cannot keep MaximumNonZeroWeights, which is {recipe.Budget}: "
                + $"the model has {earlier.NonZeros} weights, and FeatureRules keep {added} more in.");
        }

        return Enumerable.Range(0, shape.Width).Where(j => _start.Weights[j] != 0 || shape[j].IsAlwaysIn);
    }

    /// <summary>
    /// A new class has no model to keep. The batch's other rows stand in for the earlier ones, which were all of other
    /// classes too.
    /// </summary>
    private Solution FitNewClass(ObjectiveFamily family)
    {
        RowSet rows = family.Rows;
        double others = rows.ShareOf(0) * rows.EffectiveCount;
        var standIns = new ClassWeighting(others / (others + earlierRows), Balance: false);
        family = recipe.ChooseColumns(family with { Rows = rows.With(standIns) }, context);
        float strength = recipe.StrengthOf(StrengthsFor(family, earlierRows + rows.EffectiveCount));
        return recipe.Solve(family, context, strength, start: null);
    }

    private Solution ContinueSteps(ObjectiveFamily family)
    {
        // Half of the range leaves room to count on.
        long steps = 1 + (Math.Min(earlierRows - 1, long.MaxValue / 2) / context.Settings.BatchSize);
        SolverSettings settings = context.Settings with { MostPasses = context.Settings.MostPasses ?? 1 };
        using var solver = new ObjectiveSolver(context with { Settings = settings }, _start) { EarlierSteps = steps };
        return solver.Solve(family.At(StrengthsFor(family, earlierRows + family.Rows.EffectiveCount)));
    }

    private Solution SolveAnchored(ObjectiveFamily family, int minorityRows)
    {
        double allRows = earlierRows + family.Rows.EffectiveCount;
        Penalty before = StrengthsFor(family, earlierRows);
        Penalty after = StrengthsFor(family, allRows);
        using var arena = new Arena();
        Objective anchored = new EarlierRows(family, _start, earlierRows, minorityRows).Anchor(before, after, arena);

        double tolerance = context.Settings.Tolerance;
        double movable = 1 + Math.Min(family.Rows.Width, family.Rows.ValueCount);
        SolverSettings settings = context.Settings with
        {
            MostPasses = context.Settings.MostPasses ?? MostDefaultPasses,
            Tolerance = Math.Min(tolerance, Math.Max(LeastTolerance, ToleranceFactor * tolerance * movable / allRows)),
        };
        using var solver = new ObjectiveSolver(context with { Settings = settings }, _start);
        Solution solution = solver.Solve(anchored);
        return solution with { Converged = solution.Certificate.IsWithin(tolerance) };
    }

    private Penalty StrengthsFor(ObjectiveFamily family, double rowCount) =>
        recipe.StrengthsFor(new DefaultStrengths(family, rowCount), context);
}
