using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Optimization;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Training;

/// <summary>
/// What is measured once of the columns of a fit, when it is first needed. Folds and classes borrow it from the whole data;
/// it does not depend on which label a row has, except through class weights. Thread-safe.
/// </summary>
internal sealed class ColumnFacts : IDisposable
{
    private const int MostSorted = 1 << 14;

    private readonly Arena _arena = new();
    private readonly Lazy<ColumnStatistics> _statistics;
    private readonly Lazy<(double Size, int Count)> _typical;

    public ColumnFacts(RowSet rows, bool fitBias, bool standardise, Workers workers)
    {
        Shape = standardise ? ColumnUnits.Standardise(rows.With(ClassWeighting.None), workers) : null;
        _statistics = new(() => new ColumnStatistics(rows, fitBias, _arena, workers));
        _typical = new(() => Shape is null ? MeasureTypical(Statistics) : (1, Math.Max(1, Shape.Allowed.Length)));
    }

    /// <summary>The penalty in units of each column's spread, if the features are standardised.</summary>
    public PenaltyShape? Shape { get; }

    public ColumnStatistics Statistics => _statistics.Value;

    /// <summary>The median root mean square of the columns that vary, about their centre and in the units of the penalty, and the number of those columns.</summary>
    public (double Size, int Count) Typical => _typical.Value;

    public void Dispose() => _arena.Dispose();

    [MethodImpl(Jit.Hot)]
    private static (double Size, int Count) MeasureTypical(ColumnStatistics statistics)
    {
        List<double> spreads = [];
        int stride = 1 + (statistics.Width / MostSorted);
        int count = 0;
        foreach (double spread in statistics.CentredSquare.Span)
        {
            if (spread > 0 && count++ % stride == 0)
            {
                spreads.Add(spread);
            }
        }

        spreads.Sort();
        return count == 0 ? (1, 1) : (Math.Sqrt(spreads[spreads.Count / 2]), count);
    }
}
