using System.Numerics;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Optimization.Certified;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization.Blocks;

/// <summary>Minimises a block of problems, and then perhaps goes on to the same at other strengths.</summary>
internal interface IBlockSolver : IDisposable
{
    /// <summary>Runs until each problem is proven to be within the tolerance, or has turned out to lag.</summary>
    /// <param name="strengths">Those of each problem. Either all have a λ₁ in every solve, or none has.</param>
    /// <param name="places">The problems to solve.</param>
    /// <returns>The answer for each of those.</returns>
    BlockAnswer[] Solve(Penalty[] strengths, int[] places);
}

/// <summary>
/// Solves a <see cref="ProblemBlock"/> in rounds, and a <see cref="BlockEvaluation{TLoss}"/> judges each. A problem
/// stops moving once it seems solved, which spares the others its rows and columns. See docs/method.md.
/// </summary>
internal sealed class BlockSolver<TLoss> : IBlockSolver
    where TLoss : struct, ILoss
{
    // A round ends after this many sweeps, so that a gap evaluation can judge it.
    private const int RoundSweeps = 40;

    // A problem lags if a round of all those sweeps leaves this share of its gap, or if it needs more rounds.
    private const double Progress = 0.5;
    private const int MostRounds = 8;

    // Each time that a problem seemed solved and was not, it aims at this share of its last aim.
    private const double Strictness = 0.7;

    // While others need sweeps, a problem goes on to this share of its aim. That costs little, and its estimate is
    // then seldom too hopeful, which would cost the whole block another round.
    private const double WaitingShare = 0.25;

    // With λ₁, the first rounds from nothing are shorter, because they soon show which columns matter.
    private static readonly int[] FirstSweeps = [5, 15];

    private readonly Arena _arena = new();
    private readonly ProblemBlock _block;
    private readonly BlockEvaluation<TLoss> _evaluation;
    private readonly BlockSweep<TLoss> _sweep;
    private readonly double _tolerance;
    private readonly bool _keepsHistory;
    private readonly Workers _workers;
    private IBlockRound? _round;
    private int _rounds;

    /// <param name="rows">The rows that the problems share. All are sparse.</param>
    /// <param name="problems">
    /// At most <see cref="ProblemBlock.Size"/> of them. They have the same loss and statistics, a bias or none, and
    /// the plain penalty in every column.
    /// </param>
    /// <param name="settings">The tolerance and the seed.</param>
    /// <param name="keepsHistory">Whether to measure every pass. That changes no answer.</param>
    /// <param name="workers">The threads.</param>
    public BlockSolver(
        RowSet rows, SharedProblem[] problems, SolverSettings settings, bool keepsHistory, Workers workers)
    {
        _tolerance = settings.Tolerance;
        _keepsHistory = keepsHistory;
        _workers = workers;
        _block = new ProblemBlock(rows, problems, _arena);
        _evaluation = new BlockEvaluation<TLoss>(_block, _arena, workers);
        _sweep = new BlockSweep<TLoss>(_block, settings.Seed, _arena, workers.Cancellation);
    }

    public BlockAnswer[] Solve(Penalty[] strengths, int[] places)
    {
        _block.Objectives = [.. _block.Problems.Select((problem, place) => problem.Family.At(strengths[place]))];
        bool hasL1 = _block.Objectives[0].Penalty.HasL1;
        IBlockRound round = _round ??= Start(hasL1);
        Member[] members = Array.ConvertAll(places, place => new Member(place, Tuning.AimShare * _tolerance));
        Member[] open = members;
        for (int number = 1; open.Length > 0; number++)
        {
            bool isShort = hasL1 && _rounds < FirstSweeps.Length;
            RunRound(round, open, isShort ? FirstSweeps[_rounds] : RoundSweeps);
            _evaluation.Run();
            _evaluation.StoreBalancedAlpha();
            _workers.Run(open.Length, k => Judge(open[k], needsProgress: !isShort, isLast: number == MostRounds));
            open = Array.FindAll(open, member => member.Answer is null);
        }

        return Array.ConvertAll(members, member => member.Answer!);
    }

    public void Dispose() => _arena.Dispose();

    private static Vector<int> MaskOf(Member[] members)
    {
        Span<int> mask = stackalloc int[ProblemBlock.Size];
        foreach (Member member in members)
        {
            mask[member.Place] = member.IsMoving ? -1 : 0;
        }

        return new Vector<int>(mask);
    }

    private IBlockRound Start(bool hasL1)
    {
        _block.Bias = _block.Gather(place => new EmptyModel(_block.Objectives[place]).Bias);
        return hasL1
            ? new AcceleratedBlockRound<TLoss>(_block, _sweep, _arena, _workers.Cancellation)
            : new PlainBlockRound<TLoss>(_block, _sweep);
    }

    private void RunRound(IBlockRound round, Member[] members, int sweeps)
    {
        Array.ForEach(members, member => member.IsMoving = true);
        round.Load(_rounds == 0 ? default : _evaluation.Correlations, MaskOf(members));
        _sweep.Restart();
        _rounds++;
        for (Member[] moving = members; moving.Length > 0 && sweeps > 0; sweeps--)
        {
            _workers.ThrowIfCancelled();
            Vector<float> gaps = round.Step(MaskOf(moving));
            bool goesOn = sweeps > 1 && Array.Exists(moving, member => gaps[member.Place] > member.Aim);
            foreach (Member member in moving)
            {
                // An estimate that is NaN stops its problem too, and the gap evaluation then tells what it is worth.
                member.IsMoving = gaps[member.Place] > (goesOn ? WaitingShare : 1) * member.Aim;
                member.Passes++;
                if (!member.IsMoving)
                {
                    round.Prune(member.Place, Tuning.PruningShare * _tolerance);
                }
            }

            if (_keepsHistory)
            {
                Record(round, moving);
            }

            moving = Array.FindAll(moving, member => member.IsMoving);
        }

        round.Store();
    }

    private void Record(IBlockRound round, Member[] members)
    {
        round.Store();
        _evaluation.Run();
        foreach (Member member in members)
        {
            int nonZeros = _block.WeightsOf(member.Place).Count(weight => weight != 0);
            member.History.Add((Measure(member).Certificate, nonZeros));
        }
    }

    /// <summary>The latest gap evaluation of a problem, with the best bound of its rounds.</summary>
    private (Certificate Certificate, ScoreTally Tally) Measure(Member member)
    {
        (Certificate now, ScoreTally tally) = _evaluation.ResultOf(member.Place);
        return (now with { LowerBound = Math.Max(now.LowerBound, member.Certificate.LowerBound) }, tally);
    }

    /// <summary>Gives a problem its answer, if it is solved or lags.</summary>
    private void Judge(Member member, bool needsProgress, bool isLast)
    {
        double gapBefore = member.Certificate.RelativeGap;
        (member.Certificate, ScoreTally tally) = Measure(member);
        bool isSolved = member.Certificate.IsWithin(_tolerance);
        bool stalls = needsProgress && member.IsMoving && !(member.Certificate.RelativeGap < Progress * gapBefore);
        if (!isSolved && !stalls && !isLast)
        {
            member.Aim *= member.IsMoving ? 1 : Strictness;
            return;
        }

        int place = member.Place;
        member.Answer = new BlockAnswer(_block.WeightsOf(place), _block.Bias[place] + 0f, member.Certificate)
        {
            Passes = member.Passes,
            Tally = tally,
            Scores = _evaluation.ScoresOf(place),
            Alpha = isSolved ? [] : _block.AlphaOf(place),
            History = member.History,
        };
    }

    /// <summary>One problem during a solve.</summary>
    private sealed class Member(int place, double aim)
    {
        public int Place { get; } = place;

        /// <summary>The estimate of the relative gap at which it stops moving.</summary>
        public double Aim { get; set; } = aim;

        public bool IsMoving { get; set; }

        public int Passes { get; set; }

        /// <summary>That of its last round. Before the first, it has a relative gap of 1.</summary>
        public Certificate Certificate { get; set; } = new(1, 0);

        public List<(Certificate Certificate, int NonZeros)> History { get; } = [];

        public BlockAnswer? Answer { get; set; }
    }
}
