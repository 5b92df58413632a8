namespace MLNet.NesterovTrainers.Optimization.Certified;

/// <summary>What the decisions of one solve have left behind for its next round.</summary>
internal sealed class SolveHistory(double firstGap)
{
    private double _gapAtProgress = firstGap;
    private int _stalls;

    public Decision Last { get; private set; }

    /// <summary>A factor on the share of rows at a bound that a round takes.</summary>
    public double Widening { get; private set; } = 1;

    /// <summary>
    /// From the last resort on, no column leaves: where many α fit the same weights, those left out take turns to break
    /// their limits.
    /// </summary>
    public bool KeepsColumns { get; private set; }

    /// <summary>How often the last resort has been entered.</summary>
    public int LastResorts { get; private set; }

    /// <summary>
    /// Whether Newton's method is to take over where it can. For the hinge, that is for one round after dual steps have
    /// run out of work. For a smooth loss it is for good, and also after a start from a sample.
    /// </summary>
    public bool PrefersNewton { get; set; }

    /// <summary>Takes in the gap after a round, and returns the number of rounds since it last made progress.</summary>
    public int CountStalls(double gap)
    {
        if (gap <= Tuning.Progress * _gapAtProgress)
        {
            _gapAtProgress = gap;
            _stalls = 0;
        }
        else
        {
            _stalls++;
        }

        return _stalls;
    }

    public void Follow(Decision decision)
    {
        LastResorts += decision == Decision.LastResort && Last != decision ? 1 : 0;
        Last = decision;
        Widening *= decision is Decision.Undo or Decision.LastResort ? Tuning.Widening : 1;
        KeepsColumns |= decision == Decision.LastResort;
    }
}
