using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization.Certified;

/// <summary>
/// The columns and rows that a round may move, picked from the last gap evaluation. A wrong pick costs a round and
/// nothing else, because the next gap evaluation measures every row and column.
/// </summary>
internal sealed class WorkingSet
{
    private const float InModel = float.MaxValue;
    private const int ProbedRows = 1000;

    private readonly RowSet _rows;
    private readonly ColumnStatistics _statistics;
    private readonly GapEvaluation _evaluation;
    private readonly Arena _arena;
    private readonly Workers _workers;
    private readonly Buffer<float> _priority;
    private readonly Buffer<float> _distance;
    private Buffer<float> _leverage;

    public WorkingSet(RowSet rows, ColumnStatistics statistics, GapEvaluation evaluation, Arena arena, Workers workers)
    {
        _rows = rows;
        _statistics = statistics;
        _evaluation = evaluation;
        _arena = arena;
        _workers = workers;
        _priority = arena.Allocate<float>(rows.Width);
        _distance = arena.Zeros<float>(rows.Count);
        Columns = new WorkingColumns(statistics, rows.ValuesPerRow, arena);
        Rows = new WorkingRows(rows, evaluation.Alpha, Columns, arena, workers);
    }

    public WorkingColumns Columns { get; }

    public WorkingRows Rows { get; }

    /// <summary>About how many values a row has in the working columns, once they are centred.</summary>
    public double ValuesPerRow
    {
        [MethodImpl(Jit.Hot)]
        get
        {
            double sum = 0;
            foreach (int j in Columns.Columns)
            {
                sum += _statistics.Centre[j] != 0 ? 1 : _statistics.Density[j];
            }

            return sum;
        }
    }

    /// <summary>
    /// Takes the model's columns, and the others with the largest violation in <paramref name="source"/>, which must
    /// pass 1 for a weight to leave zero. With <paramref name="keep"/>, no column leaves. Returns how far the best
    /// column left out is above 1.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public double ChooseColumns(Regularizer penalty, GapEvaluation source, Iterate model, bool keep)
    {
        if (!penalty.IsSparse)
        {
            Columns.Choose([], 0);
            return 0;
        }

        Rank(penalty, source, model);
        foreach (int j in keep ? Columns.Columns : [])
        {
            _priority[j] = InModel;
        }

        float least = (float)Tuning.LeastPriority;
        int support = 0;
        List<float> candidates = [];
        foreach (float priority in _priority.Span)
        {
            support += priority == InModel ? 1 : 0;
            if (priority >= least && priority != InModel)
            {
                candidates.Add(priority);
            }
        }

        int room = Math.Min(candidates.Count, Math.Max(Tuning.LeastNewColumns, 2 * support));
        bool takesAll = support + room > Tuning.MostShare * _rows.Width;
        bool leavesCandidates = !takesAll && room < candidates.Count;
        if (leavesCandidates)
        {
            candidates.Sort();
            least = candidates[^room];
        }

        Columns.Choose(takesAll ? [] : _priority.Span, least);
        return leavesCandidates ? Math.Max(0, least - 1) : 0;
    }

    /// <summary>
    /// Measures how far each row's margin may move when a model that is nearly right is corrected: about the
    /// root of its leverage in the working columns. A row with a rare feature moves further than others.
    /// </summary>
    public void MeasureLeverage()
    {
        _leverage = _arena.Allocate<float>(_rows.Count);
        Buffer<double> inverse = _arena.Zeros<double>(_rows.Width);
        foreach (int j in Columns.Columns)
        {
            inverse[j] = _statistics.UsualSquare(j) > 0 ? 1 / _statistics.UsualSquare(j) : 0;
        }

        Lanes.Run(_rows, _workers, range => MeasureLeverage(range, inverse));
        _arena.Free(inverse);
    }

    /// <summary>
    /// Takes the rows that are not at a bound, and the nearest <paramref name="share"/> of the others. With
    /// <paramref name="keep"/>, rows that were near stay near.
    /// </summary>
    public void ChooseRows<TLoss>(double share, bool keep)
        where TLoss : struct, ILoss
    {
        Lanes.Run(_rows, _workers, range => MeasureDistances(default(TLoss), range, keep));
        if (!(share <= Tuning.MostShare))
        {
            Rows.Choose([], 0);
            return;
        }

        List<float> probes = [];
        int count = Math.Min(_rows.Count, ProbedRows);
        for (int k = 0; k < count; k++)
        {
            float distance = _distance[Workers.Part(k, count, _rows.Count).Start];
            if (distance > 0)
            {
                probes.Add(distance);
            }
        }

        probes.Sort();
        Rows.Choose(
            _distance.Span,
            (float)Math.Max(Tuning.StartError, probes.Count == 0 ? 0 : probes[(int)(share * probes.Count)]));
    }

    [MethodImpl(Jit.Hot)]
    private void Rank(Regularizer penalty, GapEvaluation source, Iterate model)
    {
        // Balancing the classes for a free bias moves u about as centring at the mean does.
        double imbalance = source.Imbalance;
        Buffer<double> centres = penalty.Bias.IsAnchored ? _statistics.Centre : _statistics.Mean;
        for (int j = 0; j < _rows.Width; j++)
        {
            ColumnPenalty column = penalty[j];
            bool isAlwaysTaken = column.L1 == 0 || (_statistics.HasOutliers && _statistics.HasOutlier(j));
            if (model.Weights[j] != 0 || (isAlwaysTaken && !column.IsExcluded))
            {
                _priority[j] = InModel;
            }
            else
            {
                _priority[j] = (float)Scalar.Min(
                    column.Violation(source.Correlation(j) - (centres[j] * imbalance)), InModel / 2);
            }
        }
    }

    [MethodImpl(Jit.Hot)]
    private void MeasureLeverage((int Start, int End) range, Buffer<double> inverse)
    {
        using RowReader reader = _rows.OpenReader();
        for (int i = range.Start; i < range.End; i++)
        {
            _workers.Cancellation.ThrowIfCancellationRequested();
            _leverage[i] = (float)Math.Sqrt(
                (1 + reader.Load(_rows.Examples[i].Row).SquaredNorm(inverse)) / (1 + Columns.Count));
        }
    }

    [MethodImpl(Jit.Hot)]
    private void MeasureDistances<TLoss>(TLoss loss, (int Start, int End) range, bool keep)
        where TLoss : struct, ILoss
    {
        // Without leverages, rows inside the margin all stay: they alone could let a weight grow without bound.
        bool knowsLeverage = _leverage.Length > 0;
        Buffer<double> slacks = _evaluation.Slack;
        Buffer<double> alphas = _evaluation.Alpha;
        for (int i = range.Start; i < range.End; i++)
        {
            float slack = (float)((loss.IsAtBound(alphas[i], slacks[i]) ? 1 : 0) * slacks[i]);
            double distance = knowsLeverage ? Math.Abs(slack) / _leverage[i] : Scalar.Max(-slack, 0);
            _distance[i] = (float)(keep ? Scalar.Min(distance, _distance[i]) : distance);
        }
    }
}
