using System.Diagnostics;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization.Certified;

/// <summary>
/// The kinds of round in the coordinates of one <see cref="ColumnStatistics"/>, and the choice among them. The last
/// resort replaces it whole.
/// </summary>
internal sealed class Stepper<TLoss> : IDisposable
    where TLoss : struct, ILoss
{
    private readonly Arena _arena;
    private readonly RowSet _rows;
    private readonly AlphaRepair _repair;
    private readonly ExactRound _exact;
    private readonly PlainRound _plain;
    private readonly NewtonRound<TLoss> _newton;

    /// <param name="rows">The rows.</param>
    /// <param name="statistics">The coordinates.</param>
    /// <param name="evaluation">The gap evaluation whose α the steps move.</param>
    /// <param name="arena">Memory that the stepper is to own.</param>
    /// <param name="workers">The threads.</param>
    public Stepper(RowSet rows, ColumnStatistics statistics, GapEvaluation evaluation, Arena arena, Workers workers)
    {
        _arena = arena;
        _rows = rows;
        Set = new WorkingSet(rows, statistics, evaluation, arena, workers);
        var sweep = new DualSweep<TLoss>(Set.Columns, arena, workers);
        var subproblem = new Subproblem(rows, statistics, Set, sweep, arena);
        _plain = new PlainRound(statistics, Set, sweep, arena);
        _newton = new NewtonRound<TLoss>(rows, statistics, Set, arena, workers);
        _repair = new AlphaRepair(subproblem, Scale);
        _exact = new ExactRound(subproblem, Scale, _repair);
        Accelerated = new AcceleratedRound(subproblem, Scale, _repair);
    }

    public WorkingSet Set { get; }

    public ProximalScale Scale { get; } = new();

    public AcceleratedRound Accelerated { get; }

    /// <summary>
    /// Whether Newton's method is so cheap on all columns that a choice among them would cost more than it saves.
    /// </summary>
    public bool NewtonTakesAllColumns =>
        !default(TLoss).HasCorner
        && HessianModel.Cost(_rows, _rows.Width, _rows.ValuesPerRow) <= Tuning.NewtonOnAllColumns;

    private double NewtonCost => HessianModel.Cost(_rows, Set.Columns.Count, Set.ValuesPerRow);

    /// <summary>The round for the working set as it is now.</summary>
    /// <param name="history">What the rounds so far have led to.</param>
    /// <param name="penalty">The penalty.</param>
    /// <param name="plain">Whether λ₂ conditions the problem by itself.</param>
    public IRound NextRound(SolveHistory history, Regularizer penalty, bool plain)
    {
        if (history.Last == Decision.RepairAlpha)
        {
            return _repair;
        }

        double newtonCost = NewtonCost;
        bool newtonIsUsual = !default(TLoss).HasCorner && newtonCost <= Tuning.NewtonAsUsual;
        if (history.Last == Decision.LastResort)
        {
            Debug.Assert(Set.Rows.Count == _rows.Count, "The exact steps are proven to converge only on all rows.");

            // Newton's method cures bad conditioning, and only the exact steps are proven to converge. So they take
            // turns.
            bool triesNewton = !newtonIsUsual
                && newtonCost <= Tuning.NewtonAsLastResort
                && history.LastResorts % 2 == 1;
            return triesNewton ? _newton : _exact;
        }

        bool newtonCanTakeOver = newtonCost <= Tuning.NewtonAsUsual || NewtonCanFinish(penalty, newtonCost);
        if (newtonIsUsual || (history.PrefersNewton && newtonCanTakeOver))
        {
            return _newton;
        }

        return plain ? _plain : Accelerated;
    }

    /// <summary>
    /// The passes after which a round on the working set ends. Dual steps get few if Newton can finish.
    /// </summary>
    public double RoundPasses(Regularizer penalty)
    {
        double cost = NewtonCost;
        return cost > Tuning.NewtonAsUsual && NewtonCanFinish(penalty, cost)
            ? Math.Clamp(Tuning.ShareBeforeFinish * cost, Tuning.LeastPassesBeforeFinish, Tuning.RoundPasses)
            : Tuning.RoundPasses;
    }

    public void Dispose()
    {
        _newton.Dispose();
        _arena.Dispose();
    }

    private bool NewtonCanFinish(Regularizer penalty, double cost) =>
        !default(TLoss).HasCorner
        && penalty.HasL1
        && cost <= Tuning.NewtonAsFinish
        && Set.Columns.Count <= Tuning.MostFinishColumns;
}
