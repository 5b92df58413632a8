using Microsoft.ML.Data;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Optimization;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Training;

/// <summary>Moves a model towards the one that its earlier rows and some new ones would give together. Weights are by the new rows' columns.</summary>
internal sealed class ModelUpdate(FitScope fit, Recipe recipe, RowSet rows, float[] weights, float bias, long earlierRows)
{
    private const int MostDefaultPasses = 1000;

    // An update gains about (columns / earlier rows) of F. A solve to the usual tolerance would often not move at all.
    private const double AimShare = 10;
    private const double LeastAim = 1e-6;

    // One loss for every batch. The hinge would need the earlier rows to tell whether it collapses.
    private NesterovLoss Loss => recipe.FixedLoss ?? NesterovLoss.SquaredHinge;

    private double RowsSeen => earlierRows + rows.EffectiveCount;

    /// <summary>Refuses the options that an update cannot honour.</summary>
    public static void Check(Recipe recipe, VBuffer<float> earlierWeights, float earlierBias)
    {
        int count = ScanKernels.CountNonZeros(earlierWeights.GetValues());
        string? fault = recipe.Options switch
        {
            { RegularizationSearch: not RegularizationSearch.None } => "use RegularizationSearch, which needs all the rows. Leave it unset, or set the regularization that the first fit's report gives",
            { Method: NesterovMethod.Stochastic, StandardizeFeatures: true } => "use StandardizeFeatures with NesterovMethod.Stochastic, whose steps would change their units with each batch. Use NesterovMethod.Certified",
            { FitBias: false } when earlierBias != 0 => "keep the model's bias, because FitBias is false",
            _ when count > recipe.Budget => $"keep MaximumNonZeroWeights, which is {recipe.Budget}: the model has {count} weights",
            _ => null,
        };
        if (fault is not null)
        {
            throw new InvalidOperationException($"Update cannot {fault}.");
        }
    }

    public Solution Run()
    {
        if (rows.Count == 0)
        {
            return new Solution(Loss, Penalty.None, weights, bias, 0, default, 1, Converged: true);
        }

        if (earlierRows == 0)
        {
            return FitAfresh();
        }

        if (fit.Settings.Method == NesterovMethod.Stochastic)
        {
            return ContinueSteps();
        }

        return SolveWithPull();
    }

    private Solution FitAfresh()
    {
        using Problem problem = recipe.Prepare(new Problem(rows, Loss, fit.ContextFor(rows), (weights, bias)));
        return recipe.Solve(problem, null);
    }

    private Solution ContinueSteps()
    {
        // Half of the range leaves room to count on.
        long steps = 1 + (Math.Min(earlierRows - 1, long.MaxValue / 2) / fit.Settings.BatchSize);
        ProblemContext context = fit.ContextFor(rows, fit.Settings with { StepsTaken = steps, MostPasses = fit.Settings.MostPasses ?? 1 });
        using var problem = new Problem(rows, Loss, context with { RowsSeen = RowsSeen }, (weights, bias));
        return problem.Solve(recipe.PenaltyFor(problem));
    }

    private Solution SolveWithPull()
    {
        bool fitBias = fit.Settings.FitBias;
        (int[] columns, double[] centres, double centreScore) = ChooseColumns();
        RowSet centred = CentredRows.Copy(rows, columns, centres, fitBias, fit.NewStore(), fit.Workers.Cancellation);
        float[] start = new float[centred.Width];
        for (int place = 0; place < start.Length; place++)
        {
            if (place < columns.Length)
            {
                start[place] = weights[columns[place]];
            }
            else if (fitBias)
            {
                start[place] = (float)(bias + centreScore);
            }
            else
            {
                start[place] = 0;
            }
        }

        SolverSettings settings = fit.Settings with
        {
            FitBias = false,
            MostPasses = fit.Settings.MostPasses ?? MostDefaultPasses,
            Aim = Math.Min(fit.Settings.Tolerance, Math.Max(LeastAim, AimShare * fit.Settings.Tolerance * centred.Width / RowsSeen)),
        };
        ProblemContext context = fit.ContextFor(centred, settings);
        Penalty after = PenaltyFor(centred, context, RowsSeen);
        var memory = new EarlierRows(earlierRows, rows.EffectiveCount, PenaltyFor(centred, context, earlierRows), after);
        (double[] spreads, double[] units) = MeasureSizes(context.Columns, columns.Length);
        using Problem problem = new Problem(centred, Loss, context with { StatedPenalty = after }, (start, 0)).With(memory.Correlation(start, spreads, units));
        Solution solved = problem.Solve(Penalty.ElasticNet(after.L1Regularization > 0 ? 1 : 0, 1));

        float[] moved = [.. weights];
        double biasMove = fitBias ? (double)solved.Weights[^1] - start[^1] : 0;
        for (int place = 0; place < columns.Length; place++)
        {
            moved[columns[place]] = solved.Weights[place];
            biasMove -= centres[place] * ((double)solved.Weights[place] - start[place]);
        }

        return solved with { Weights = moved, Bias = fitBias ? (float)Iterate.Round(bias + biasMove) : 0 };
    }

    /// <summary>The columns that the new rows tell something about and a budget allows, the centre of each, and what the centres and the other columns add to every score.</summary>
    private (int[] Columns, double[] Centres, double CentreScore) ChooseColumns()
    {
        using var arena = new Arena();
        var statistics = new ColumnStatistics(rows, fit.Settings.FitBias, arena, fit.Workers);

        // A few rows say little about a column's spread. Some of its offset stays in, which only makes its weight move less.
        double trust = 1 - (1 / ((double)rows.Count * rows.Count));
        List<int> columns = [];
        List<double> centres = [];
        double score = 0;
        for (int j = 0; j < rows.Width; j++)
        {
            bool isConstant = statistics.MeanSquare[j] == 0 || (rows.Count > 1 && statistics.CentredSquare[j] == 0 && Math.Abs(statistics.MeanSquare[j] - statistics.UsualSquare(j)) <= 1e-9 * statistics.MeanSquare[j]);
            score += (isConstant ? 1 : trust) * statistics.Centre[j] * weights[j];
            if (!isConstant && (recipe.Budget is null || weights[j] != 0))
            {
                columns.Add(j);
                centres.Add(trust * statistics.Centre[j]);
            }
        }

        return ([.. columns], [.. centres], score);
    }

    private (double[] Spreads, double[] Units) MeasureSizes(ColumnFacts facts, int featureCount)
    {
        double[] spreads = new double[facts.Statistics.Width];
        double[] units = new double[facts.Statistics.Width];
        bool standardised = fit.Options.StandardizeFeatures;

        // One more row of the typical size keeps a column that happens to be small in these rows from moving freely.
        double least = standardised ? 1e-200 : facts.Typical.Size * facts.Typical.Size / rows.Count;
        for (int j = 0; j < spreads.Length; j++)
        {
            spreads[j] = j < featureCount ? facts.Statistics.CentredSquare[j] + least : 1;
            if (j >= featureCount)
            {
                units[j] = 0;
            }
            else if (standardised)
            {
                units[j] = spreads[j];
            }
            else
            {
                units[j] = 1;
            }
        }

        return (spreads, units);
    }

    private Penalty PenaltyFor(RowSet centred, ProblemContext context, double rowsSeen)
    {
        using var problem = new Problem(centred, Loss, context with { RowsSeen = rowsSeen });
        return recipe.PenaltyFor(problem);
    }
}
