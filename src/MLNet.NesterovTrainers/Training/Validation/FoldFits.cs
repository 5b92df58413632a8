using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Optimization;
using MLNet.NesterovTrainers.Optimization.Blocks;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Training;

/// <summary>Fits each class's objective without each of the fit's folds.</summary>
internal sealed class FoldFits
{
    private readonly ClassObjectives _objectives;
    private readonly Recipe _recipe;
    private readonly FitContext _fit;
    private readonly int[][] _trainingRows;
    private readonly int[][] _heldOutRows;

    public FoldFits(ClassObjectives objectives, Recipe recipe, FitContext fit)
    {
        _objectives = objectives;
        _recipe = recipe;
        _fit = fit;
        _trainingRows = [.. Enumerable.Range(0, fit.Folds.Count).Select(fit.Folds.TrainingRowsOf)];
        _heldOutRows = [.. Enumerable.Range(0, fit.Folds.Count).Select(fit.Folds.RowsOf)];
    }

    /// <summary>Takes a fold's solution at one of its strengths. Several threads may call it at once.</summary>
    public delegate void SolutionUser(FoldJob job, int step, Solution solution);

    /// <summary>Solves every fold at each of its strengths in turn. Each solve starts from the one before.</summary>
    /// <param name="strengthsOf">The strengths of a class. All classes have equally many.</param>
    /// <param name="use">Takes each solution.</param>
    public void Run(Func<int, Penalty[]> strengthsOf, SolutionUser use)
    {
        // The folds of a class are neighbours, because in one block they move the same rows and the same weights.
        (int Positive, int Fold)[] problems = [.. Problems()];
        Penalty first = strengthsOf(_objectives.Positives[0])[0];
        if (BlockChoice.Suits(problems.Length, _objectives.Whole, first, _fit))
        {
            BlockFit.RunAll(problems.Length, first, _fit, (number, arena, context) =>
            {
                FoldJob job = JobOf(problems[number], arena, context);
                return new BlockMember(
                    new SharedProblem(job.Training, _trainingRows[job.Fold]),
                    strengthsOf(job.Positive),
                    context.Log,
                    (step, solution) => use(job, step, solution));
            });
            return;
        }

        _fit.SideBySide(problems.Length, (number, context) =>
        {
            using var arena = new Arena();
            FoldJob job = JobOf(problems[number], arena, context);
            Penalty[] path = strengthsOf(job.Positive);
            using var solver = new ObjectiveSolver(context);
            for (int step = 0; step < path.Length; step++)
            {
                use(job, step, solver.Solve(job.Training.At(path[step])));
            }

            return number;
        });
    }

    /// <summary>One of many classes is passed over in a fold that holds out all of its rows.</summary>
    private IEnumerable<(int Positive, int Fold)> Problems()
    {
        HashSet<int> ClassesIn(int[] rows) =>
            _objectives.IsBinary ? [.. _objectives.Positives] : [.. rows.Select(row => _objectives.ClassOf[row])];

        HashSet<int>[] trained = Array.ConvertAll(_trainingRows, ClassesIn);
        return from positive in _objectives.Positives
               from fold in Enumerable.Range(0, trained.Length)
               where trained[fold].Contains(positive)
               select (positive, fold);
    }

    private FoldJob JobOf((int Positive, int Fold) problem, Arena arena, FitContext context)
    {
        (int positive, int fold) = problem;
        ObjectiveFamily whole = _objectives.Of(positive, arena);
        ObjectiveFamily training = whole with { Rows = Subset(whole.Rows, _trainingRows[fold], arena) };
        training = _recipe.ChooseColumns(training, context);
        RowSet heldOut = Subset(whole.Rows, _heldOutRows[fold], arena);
        return new FoldJob(fold, positive, whole.Rows, training, heldOut, _heldOutRows[fold], context.Workers);
    }

    [MethodImpl(Jit.Hot)]
    private static RowSet Subset(RowSet rows, int[] numbers, Arena arena)
    {
        Buffer<Example> kept = arena.Allocate<Example>(numbers.Length);
        for (int k = 0; k < numbers.Length; k++)
        {
            kept[k] = rows.Examples[numbers[k]];
        }

        return new RowSet(rows.Store, kept, rows.Width, rows.Weighting);
    }
}
