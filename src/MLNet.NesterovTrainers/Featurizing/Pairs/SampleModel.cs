using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Featurizing;

/// <summary>The search's model of one class: a logistic lasso over the curves and the terms found so far.</summary>
/// <remarks>
/// So "no interaction" means that the log-odds are a sum of curves. The trainers' own losses would not do, since under
/// them such a sum leaves residuals that look like pairs. The fit is rough: only its residuals and its zeros are used.
/// </remarks>
internal sealed class SampleModel
{
    // λ₁ over the standard deviation of the labels' sum. SRSG's default comes to about 0.25 in these units. A weaker
    // one leaves less of the curves in the residuals, and keeps every term that a trainer may want.
    private const double Strength = 0.1;

    private const int MostRenewals = 10;

    // A refit ends when a renewal gains less log-likelihood than this, or than this share of what the refit has gained.
    private const double LeastGain = 5;
    private const double LeastShareOfGain = 0.02;

    private readonly Workers _workers;
    private readonly double _l1;

    /// <summary>Fits the curves.</summary>
    public SampleModel(BinnedTable table, int rankOfClass, Workers workers)
    {
        _workers = workers;
        Residuals = new Residuals(table.Rows, rankOfClass);
        _l1 = Strength * Math.Sqrt(Residuals.ClassShare * (1 - Residuals.ClassShare) * table.Rows.EffectiveCount);
        Curves = [.. table.Axes.Zip(table.Curves, (axis, terms) => new CurveBlock(axis, terms))];
        Refit(shareOfGain: 0);
    }

    public Residuals Residuals { get; }

    /// <summary>The terms that the table has anyway, axis by axis.</summary>
    public CurveBlock[] Curves { get; }

    /// <summary>Exact values and periods, one in each block.</summary>
    public List<CurveBlock> Singles { get; } = [];

    public List<PairBlock> Pairs { get; } = [];

    /// <summary>Fits all weights again, from where they are, and drops the pairs that get none.</summary>
    public void Refit(double shareOfGain = LeastShareOfGain)
    {
        // The newest terms have furthest to go.
        List<TermBlock> blocks = [.. Enumerable.Reverse(Pairs), .. Singles, .. Curves];
        double gained = 0;
        for (int renewal = 0; renewal < MostRenewals; renewal++)
        {
            _workers.ThrowIfCancelled();
            blocks.ForEach(block => block.Measure(Residuals));
            double gain = Sweep(blocks) + Sweep(blocks.FindAll(block => block.HasMoved));
            Residuals.Renew();
            gained += gain;
            if (gain < Math.Max(LeastGain, shareOfGain * gained))
            {
                break;
            }
        }

        Pairs.RemoveAll(block => !block.IsUsed);
    }

    private double Sweep(List<TermBlock> blocks) => blocks.Sum(block => block.Improve(Residuals, _l1));
}
