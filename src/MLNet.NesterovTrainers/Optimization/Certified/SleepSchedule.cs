namespace MLNet.NesterovTrainers.Optimization.Certified;

/// <summary>Which rows the next sweep of a round visits, and which it sends to sleep. The first visits all, and all stay awake.</summary>
internal struct SleepSchedule(int rows, double factor)
{
    private double _visitsSinceWaking;

    public bool VisitsAll { get; private set; } = true;

    /// <summary>A row at rest goes to sleep when its slack is further than this from zero.</summary>
    public double Beyond { get; private set; } = double.PositiveInfinity;

    public void After(SweepTotals sweep, double visits, bool wake)
    {
        Beyond = sweep.Moved == 0 ? double.PositiveInfinity : factor * sweep.Slack / sweep.Moved;
        _visitsSinceWaking = VisitsAll ? 0 : _visitsSinceWaking + visits;
        VisitsAll = wake || _visitsSinceWaking >= Tuning.WakePeriod * rows || sweep.Awake > Tuning.Progress * rows;
    }
}
