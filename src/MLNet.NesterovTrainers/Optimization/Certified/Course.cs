namespace MLNet.NesterovTrainers.Optimization.Certified;

/// <summary>What the decisions of one solve have left behind for its next round.</summary>
internal sealed class Course(double firstGap)
{
    private double _gapAtProgress = firstGap;
    private int _stalls;

    public Decision Last { get; private set; }

    /// <summary>A factor on the share of resting rows that a round takes.</summary>
    public double Widening { get; private set; } = 1;

    public bool KeepsColumns { get; private set; }

    /// <summary>Whether every round so far has been followed by <see cref="Decision.Continue"/>.</summary>
    public bool IsUntroubled { get; private set; } = true;

    /// <summary>Takes in the gap after a round, and returns the number of rounds since it last made progress.</summary>
    public int CountStalls(double gap)
    {
        bool progress = gap <= Tuning.Progress * _gapAtProgress;
        (_gapAtProgress, _stalls) = progress ? (gap, 0) : (_gapAtProgress, _stalls + 1);
        return _stalls;
    }

    public void Follow(Decision decision)
    {
        Last = decision;
        Widening *= decision is Decision.Undo or Decision.LastResort ? Tuning.Widening : 1;
        KeepsColumns |= decision is Decision.KeepColumns or Decision.LastResort;
        IsUntroubled &= decision == Decision.Continue;
    }
}
