using MLNet.NesterovTrainers.Optimization;
using MLNet.NesterovTrainers.Optimization.Blocks;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Training;

/// <summary>A class or a fold that is to be solved in a block.</summary>
/// <param name="Problem">Its objectives and rows.</param>
/// <param name="Path">Its strengths, to be solved in turn. All members of a block have equally many.</param>
/// <param name="Log">Its log.</param>
/// <param name="Use">Takes the number of each of those strengths, and its solution.</param>
internal sealed record BlockMember(SharedProblem Problem, Penalty[] Path, TrainingLog Log, Action<int, Solution> Use);

/// <summary>
/// Solves a block of classes or folds. One that lags goes on by itself from where it stands, through the rest of its
/// strengths too.
/// </summary>
/// <param name="members">The problems.</param>
/// <param name="context">The fit, with the block's share of the threads.</param>
internal sealed class BlockFit(BlockMember[] members, FitContext context) : ILossUser<IBlockSolver>
{
    /// <summary>Cuts some problems into blocks of even size, and gives each block to a thread.</summary>
    /// <param name="problems">The number of problems.</param>
    /// <param name="strengths">The first strengths of one of them, which tell how much memory a block takes.</param>
    /// <param name="context">The fit.</param>
    /// <param name="memberOf">Makes the problem of a number, in memory that lasts as long as its block.</param>
    public static void RunAll(
        int problems, Penalty strengths, FitContext context, Func<int, Arena, FitContext, BlockMember> memberOf)
    {
        int blocks = (problems + ProblemBlock.Size - 1) / ProblemBlock.Size;
        context.SideBySide(blocks, BlockChoice.BytesOf(context.Data.Rows, strengths), (block, inner) =>
        {
            using var arena = new Arena();
            (int start, int end) = Workers.Part(block, blocks, problems);
            var members = new BlockMember[end - start];
            inner.Workers.Run(members.Length, place => members[place] = memberOf(start + place, arena, inner));
            new BlockFit(members, inner).Run();
            return block;
        });
    }

    IBlockSolver ILossUser<IBlockSolver>.With<TLoss>()
    {
        SharedProblem[] problems = Array.ConvertAll(members, member => member.Problem);
        bool keepsHistory = context.Options.Progress is not null;
        return new BlockSolver<TLoss>(context.Data.Rows, problems, context.Settings, keepsHistory, context.Workers);
    }

    private void Run()
    {
        // The block's memory is given back before the laggards take theirs.
        List<Laggard> laggards = SolveTogether();
        if (laggards.Count > 0)
        {
            context.SideBySide(laggards.Count, (k, inner) => SolveAlone(laggards[k], inner));
        }
    }

    private List<Laggard> SolveTogether()
    {
        List<Laggard> laggards = [];
        using IBlockSolver solver = Losses.Dispatch(members[0].Problem.Family.LossKind, this);
        int[] places = [.. Enumerable.Range(0, members.Length)];
        for (int step = 0; step < members[0].Path.Length && places.Length > 0; step++)
        {
            BlockAnswer[] answers = solver.Solve(Array.ConvertAll(members, member => member.Path[step]), places);
            bool IsSolved(int k) => answers[k].Certificate.IsWithin(context.Settings.Tolerance);

            int[] solved = [.. Enumerable.Range(0, places.Length).Where(IsSolved)];
            laggards.AddRange(
                from k in Enumerable.Range(0, places.Length).Except(solved)
                select new Laggard(members[places[k]], step, answers[k]));

            // A listener is promised the calling thread.
            Workers workers = context.Options.Progress is null ? context.Workers : context.Workers.WithThreads(1);
            workers.Run(solved.Length, k => Deliver(members[places[solved[k]]], step, answers[solved[k]]));
            places = Array.ConvertAll(solved, k => places[k]);
        }

        return laggards;
    }

    private void Deliver(BlockMember member, int step, BlockAnswer answer)
    {
        Objective objective = member.Problem.Family.At(member.Path[step]);
        Replay(answer, member.Path[step]);
        var model = new LinearModel(answer.Weights, answer.Bias);
        var solution = new Solution(model, objective.LossKind, member.Path[step])
        {
            Certificate = answer.Certificate.Rounded,
            Passes = answer.Passes,
            Converged = true,
            ScoresOfAllRows = answer.Scores,
        };
        member.Log.Detail($"Solved in a block of {members.Length}, in {answer.Passes} passes.");
        member.Use(step, ObjectiveSolver.Judge(solution, answer.Tally, objective));
    }

    private Laggard SolveAlone(Laggard laggard, FitContext inner)
    {
        (BlockMember member, int first, BlockAnswer answer) = laggard;
        member.Log.Detail($"Left its block after {answer.Passes} passes, and goes on by itself.");
        Replay(answer, member.Path[first]);

        // Floats can overflow where doubles do not, and then the block has left nothing to start from.
        bool isFinite =
            double.IsFinite(answer.Certificate.Objective) && Array.TrueForAll(answer.Alpha, double.IsFinite);
        LinearModel? start = isFinite ? new LinearModel(answer.Weights, answer.Bias) : null;
        using var solver = new ObjectiveSolver(inner with { Log = member.Log }, start)
        {
            StartAlpha = isFinite ? answer.Alpha : [],
            EarlierPasses = answer.Passes,
        };
        for (int step = first; step < member.Path.Length; step++)
        {
            member.Use(step, solver.Solve(member.Problem.Family.At(member.Path[step])));
        }

        return laggard;
    }

    /// <summary>A listener hears of one problem's passes after another's, as it does without blocks.</summary>
    private void Replay(BlockAnswer answer, Penalty strengths)
    {
        for (int pass = 1; pass <= answer.History.Count; pass++)
        {
            (Certificate certificate, int nonZeros) = answer.History[pass - 1];
            context.Announce(strengths, pass, certificate.Rounded, nonZeros);
            context.Workers.ThrowIfCancelled();
        }
    }

    /// <summary>A problem that its block did not solve at the strengths of some number.</summary>
    private sealed record Laggard(BlockMember Member, int Step, BlockAnswer Answer);
}
