using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization.Certified;

/// <summary>All that takes steps in the coordinates of one <see cref="ColumnStatistics"/>. The last resort replaces it whole.</summary>
internal sealed class Stepper : IDisposable
{
    private readonly Arena _arena;
    private readonly AlphaRepair _repair;
    private readonly ExactRound _exact;
    private readonly PlainRound _plain;

    /// <param name="rows">The rows.</param>
    /// <param name="statistics">The coordinates.</param>
    /// <param name="evaluation">The gap evaluation whose α the steps move.</param>
    /// <param name="newSweep">Makes the sweep of the problem's loss.</param>
    /// <param name="arena">Memory that the stepper is to own.</param>
    /// <param name="workers">The threads.</param>
    public Stepper(RowSet rows, ColumnStatistics statistics, GapEvaluation evaluation, Func<WorkingColumns, Arena, Workers, DualSweep> newSweep, Arena arena, Workers workers)
    {
        _arena = arena;
        Set = new WorkingSet(rows, statistics, evaluation, arena, workers);
        DualSweep sweep = newSweep(Set.Columns, arena, workers);
        var subproblem = new Subproblem(rows, statistics, Set, sweep, arena);
        _plain = new PlainRound(statistics, Set, sweep, arena);
        _repair = new AlphaRepair(subproblem, Scale);
        _exact = new ExactRound(subproblem, Scale, _repair);
        Accelerated = new AcceleratedRound(subproblem, Scale, _repair);
    }

    public WorkingSet Set { get; }

    public ProximalScale Scale { get; } = new();

    public AcceleratedRound Accelerated { get; }

    public IRound RoundAfter(Decision decision, bool plain) => decision switch
    {
        Decision.LastResort => _exact,
        Decision.RepairAlpha => _repair,
        _ => plain ? _plain : Accelerated,
    };

    public void Dispose() => _arena.Dispose();
}
