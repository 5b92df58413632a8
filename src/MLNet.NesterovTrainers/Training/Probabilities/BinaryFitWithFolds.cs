using MLNet.NesterovTrainers.Optimization;

namespace MLNet.NesterovTrainers.Training;

/// <summary>
/// A <see cref="BinaryFit"/>, and the same without each fold, which gives the scores to fit probabilities on.
/// </summary>
internal sealed class BinaryFitWithFolds(ObjectiveFamily family, Recipe recipe)
{
    private Solution? _solution;

    // Each row's standard score by the fold that held it out.
    private double[]? _foldScores;

    /// <summary>After a run, the model's own score of each row.</summary>
    public double[] TrainingScores { get; private set; } = [];

    /// <returns>
    /// The model, and each row's score by a model that has not seen it. Without folds, the training scores have to do.
    /// </returns>
    public (Solution Solution, double[] Scores) Run(FitContext context)
    {
        if (EarlyStrengths(context) is { } strengths)
        {
            SolveModelBesideFolds(strengths, context);
        }

        Solution solution = _solution ?? SolveModel(context);
        double[]? foldScores = _foldScores ?? SolveFolds(solution.Loss, solution.Strengths, context);
        if (foldScores is null)
        {
            return (solution, TrainingScores);
        }

        var scale = ScoreScale.Of(TrainingScores, family.Rows, _ => true);
        return (solution, Array.ConvertAll(foldScores, scale.At));
    }

    /// <summary>
    /// One thread sweeps a block of folds, so another can solve the model meanwhile. That takes the model's strengths
    /// beforehand, which a search or a budget cannot give. Null if the folds are to wait for the model.
    /// </summary>
    private Penalty? EarlyStrengths(FitContext context)
    {
        if (context.Options.RegularizationSearch != RegularizationSearch.None || recipe.Budget is not null)
        {
            return null;
        }

        Penalty strengths = recipe.FinalStrengths(family, context, searched: null);
        return BlockChoice.Suits(context.Options.NumberOfFolds, family, strengths, context) ? strengths : null;
    }

    /// <summary>If the model falls back on another loss, the folds are given up, and leave no scores.</summary>
    private void SolveModelBesideFolds(Penalty strengths, FitContext context)
    {
        using var givenUp = CancellationTokenSource.CreateLinkedTokenSource(context.Workers.Cancellation);
        void Model(FitContext inner)
        {
            if (SolveModel(inner).Loss != family.LossKind)
            {
                givenUp.Cancel();
            }
        }

        void Folds(FitContext inner)
        {
            try
            {
                FitContext stoppable = inner with { Workers = inner.Workers.WithCancellation(givenUp.Token) };
                _foldScores = SolveFolds(family.LossKind, strengths, stoppable);
            }
            catch (OperationCanceledException) when (givenUp.IsCancellationRequested)
            {
                // If it was the user who cancelled, the next attempt at the folds throws.
            }
        }

        Action<FitContext>[] jobs = [Model, Folds];
        context.SideBySide(jobs.Length, BlockChoice.BytesOf(family.Rows, strengths), (k, inner) =>
        {
            jobs[k](inner);
            return k;
        });

        // The folds may have ended before the model fell back.
        _foldScores = givenUp.IsCancellationRequested ? null : _foldScores;
    }

    private Solution SolveModel(FitContext context)
    {
        _solution = BinaryFit.Run(family, recipe, context, start: null);
        TrainingScores = _solution.Model.Scores(family.Rows, context.Workers);
        return _solution;
    }

    /// <summary>Null if the rows allow no folds.</summary>
    private double[]? SolveFolds(NesterovLoss loss, Penalty strengths, FitContext context)
    {
        if (context.Folds.Count < 2)
        {
            return null;
        }

        double[] scores = new double[family.Rows.Count];
        var fits = new FoldFits(ClassObjectives.Binary(family with { LossKind = loss }), recipe, context);
        fits.Run(_ => [strengths], (job, _, solution) =>
        {
            double[] heldOut = ScoreScale.StandardScores(job, context.Folds, solution);
            for (int i = 0; i < heldOut.Length; i++)
            {
                scores[job.HeldOutRows[i]] = heldOut[i];
            }
        });
        return scores;
    }
}
