using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization.Certified;

/// <summary>
/// Picks the columns and rows that a round may move, from the last survey. A wrong pick costs a round and nothing else,
/// because the next survey measures every row and column.
/// </summary>
internal sealed class WorkingSetRule(RowSet rows, ColumnProfile profile, Survey survey, Arena arena, Workers workers)
{
    private const float InModel = float.MaxValue;
    private const int ProbedRows = 1000;

    // A column is a candidate from this share of λ₁ on. A round takes this many candidates, or this many for each weight in the model.
    private const double LeastPriority = 0.6;
    private const double LeastNewColumns = 200;
    private const double NewColumnsPerWeight = 2;

    // Past these shares, leaving the rest out saves less than it costs.
    private const double MostColumnShare = 0.7;
    private const double MostRowShare = 0.6;

    // Rows this close to the margin always take part.
    private const double LeastReach = 0.05;

    // How fast exposure grows once a row's leverage is twice the typical one: its features may be absent from the sample.
    private const double RareFeatureGrowth = 100;

    private readonly Buffer<float> _priority = arena.Allocate<float>(rows.Width);
    private readonly Buffer<float> _distance = arena.Zeros<float>(rows.Count);
    private Buffer<float> _exposure;

    /// <summary>Ranks the columns by |uⱼ|/λ₁, which must pass 1 for a weight to leave zero.</summary>
    [MethodImpl(Jit.Hot)]
    public void RankColumns(Penalty penalty, Survey source, Iterate model)
    {
        if (penalty.L1Regularization == 0)
        {
            return;
        }

        (Buffer<double> negative, Buffer<double> positive) = (source.PullOf(0), source.PullOf(1));
        (double imbalance, double scale) = (source.Imbalance, 1 / penalty.L1Regularization);
        for (int j = 0; j < rows.Width; j++)
        {
            double pull = source.FitBias ? negative[j] + positive[j] - (profile.Mean[j] * imbalance) : negative[j];
            _priority[j] = model.Weights[j] != 0 ? InModel : (float)Scalar.Min(Math.Abs(pull) * scale, 1e30);
        }
    }

    /// <summary>Ranks the working columns as if they were in the model.</summary>
    [MethodImpl(Jit.Hot)]
    public void Keep(WorkingColumns columns)
    {
        foreach (int j in columns.Columns)
        {
            _priority[j] = InModel;
        }
    }

    /// <summary>Whether a column outside the working set has |uⱼ| above λ₁.</summary>
    [MethodImpl(Jit.Hot)]
    public bool MissesColumns(Penalty penalty, Iterate model, WorkingColumns columns)
    {
        if (columns.Count == rows.Width)
        {
            return false;
        }

        RankColumns(penalty, survey, model);
        foreach (int j in columns.Columns)
        {
            _priority[j] = 0;
        }

        bool misses = false;
        foreach (float priority in _priority.Span)
        {
            misses |= priority > 1;
        }

        return misses;
    }

    /// <summary>Takes the model's columns and the best-ranked others. Returns how far the best column left out is above λ₁, relatively.</summary>
    [MethodImpl(Jit.Hot)]
    public double ChooseColumns(Penalty penalty, WorkingColumns columns)
    {
        if (penalty.L1Regularization == 0)
        {
            columns.Choose([], 0);
            return 0;
        }

        float least = (float)LeastPriority;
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

        int room = (int)Math.Min(candidates.Count, Math.Max(LeastNewColumns, NewColumnsPerWeight * support));
        if (support + room > MostColumnShare * rows.Width)
        {
            columns.Choose([], 0);
            return 0;
        }

        bool leavesSome = room < candidates.Count;
        if (leavesSome)
        {
            candidates.Sort();
            least = candidates[^room];
        }

        columns.Choose(_priority.Span, least);
        return leavesSome ? Math.Max(0, least - 1) : 0;
    }

    /// <summary>
    /// Measures how far each row's margin may move when a model from a sample of this size is corrected: about the
    /// root of its leverage over the size. A row with a rare feature moves further than others.
    /// </summary>
    public void MeasureExposure(WorkingColumns columns, int sampleSize)
    {
        _exposure = arena.Allocate<float>(rows.Count);
        Buffer<double> inverse = arena.Zeros<double>(rows.Width);
        foreach (int j in columns.Columns)
        {
            inverse[j] = profile.MeanSquare[j] > 0 ? 1 / (profile.MeanSquare[j] * sampleSize) : 0;
        }

        workers.Run(Lanes.For(rows), lane => MeasureExposure(Workers.Part(lane, Lanes.For(rows), rows.Count), inverse, 1.0 / sampleSize, (columns.Count + 1.0) / sampleSize));
        arena.Free(inverse);
    }

    /// <summary>
    /// Takes the rows whose α is not at the bound that their slack asks for, those next to the margin,
    /// and the nearest <paramref name="share"/> of the others. With <paramref name="keepNear"/>, rows that were near before stay near.
    /// </summary>
    public void ChooseRows(double share, bool keepNear, WorkingRows working)
    {
        workers.Run(Lanes.For(rows), lane => MeasureDistances(Workers.Part(lane, Lanes.For(rows), rows.Count), keepNear));
        if (share > MostRowShare)
        {
            working.Choose([], 0);
            return;
        }

        List<float> probes = [];
        int count = Math.Min(rows.Count, ProbedRows);
        for (int k = 0; k < count; k++)
        {
            float distance = _distance[Workers.Part(k, count, rows.Count).Start];
            if (distance > 0)
            {
                probes.Add(distance);
            }
        }

        probes.Sort();
        working.Choose(_distance.Span, (float)Math.Max(LeastReach, probes.Count == 0 ? 0 : probes[(int)(share * probes.Count)]));
    }

    [MethodImpl(Jit.Hot)]
    private void MeasureExposure((int Start, int End) range, Buffer<double> inverse, double least, double typical)
    {
        using RowReader reader = rows.OpenReader();
        for (int i = range.Start; i < range.End; i++)
        {
            workers.Cancellation.ThrowIfCancellationRequested();
            double leverage = least + reader.Load(rows.Examples[i].Row).SquaredNorm(inverse);
            _exposure[i] = (float)(Math.Sqrt(leverage / typical) * (1 + (RareFeatureGrowth * Scalar.PositivePart(leverage - (2 * typical)))));
        }
    }

    [MethodImpl(Jit.Hot)]
    private void MeasureDistances((int Start, int End) range, bool keepNear)
    {
        // Without exposures, rows with α = 1 all stay: they alone could let a weight grow without bound.
        bool exposed = _exposure.Length > 0;
        (Buffer<double> alphas, Buffer<float> slacks) = (survey.Alpha, survey.Slack);
        for (int i = range.Start; i < range.End; i++)
        {
            (double slack, double alpha) = (slacks[i], alphas[i]);
            int atRest = (alpha == 0 & slack < 0) | (exposed & alpha == 1 & slack > 0) ? 1 : 0;
            double distance = atRest * Math.Abs(slack) / (exposed ? _exposure[i] : 1);
            _distance[i] = (float)(keepNear ? Scalar.Min(distance, _distance[i]) : distance);
        }
    }
}
