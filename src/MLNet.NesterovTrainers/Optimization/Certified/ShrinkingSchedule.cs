namespace MLNet.NesterovTrainers.Optimization.Certified;

/// <summary>Which rows the next sweep of a round visits, and which it shrinks. The first visits all, and all stay active.</summary>
internal struct ShrinkingSchedule(int rows, double factor)
{
    private double _visitsSinceFullSweep;

    public bool VisitsAll { get; private set; } = true;

    /// <summary>A row at a bound is shrunk when its slack is further than this from zero.</summary>
    public double Beyond { get; private set; } = double.PositiveInfinity;

    public void After(SweepTotals sweep, double visits, bool unshrink)
    {
        Beyond = sweep.Moved == 0 ? double.PositiveInfinity : factor * sweep.Slack / sweep.Moved;
        _visitsSinceFullSweep = VisitsAll ? 0 : _visitsSinceFullSweep + visits;
        VisitsAll = unshrink || _visitsSinceFullSweep >= Tuning.UnshrinkPeriod * rows || sweep.Active > Tuning.Progress * rows;
    }
}
