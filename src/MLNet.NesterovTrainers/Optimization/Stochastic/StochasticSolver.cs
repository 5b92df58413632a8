using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization.Stochastic;

/// <summary>
/// Minimises an <see cref="Objective"/> by the methods of Tao, Pan, Wu and Tao (2019), on uniformly drawn rows, and
/// returns the last iterate. A pass draws as many rows as the data has, and ends with a <see cref="GapEvaluation"/>,
/// which stops the run if the gap is within the tolerance.
/// </summary>
internal sealed class StochasticSolver<TLoss> : ISolver
    where TLoss : struct, ILoss
{
    private const int PrefetchAhead = 12;
    private const int DrawnAtOnce = 4096;

    // The default limit spends about this many operations on values, and at most this many passes.
    private const double DefaultWork = 2e9;
    private const int MostDefaultPasses = 100;

    private readonly Arena _arena = new();
    private readonly RowSet _rows;
    private readonly Objective _objective;
    private readonly long _earlierSteps;
    private readonly SolverSettings _settings;
    private readonly Workers _workers;
    private readonly GapEvaluation _evaluation;
    private readonly Buffer<int> _draws;
    private readonly int _batchSize;
    private SplitMix _random;

    /// <param name="objective">The problem.</param>
    /// <param name="settings">The settings of the steps.</param>
    /// <param name="workers">The threads.</param>
    /// <param name="earlierSteps">The steps of the schedule that an earlier run has taken.</param>
    public StochasticSolver(Objective objective, SolverSettings settings, Workers workers, long earlierSteps)
    {
        RowSet rows = objective.Rows;
        _objective = objective;
        _earlierSteps = earlierSteps;
        _rows = rows;
        _settings = settings;
        _workers = workers;
        _random = new SplitMix(settings.Seed);
        _evaluation = new GapEvaluation(rows, objective.HasBias, _arena, workers);
        _batchSize = Math.Min(settings.BatchSize, rows.Count);
        _draws = _arena.Allocate<int>(Math.Max(1, DrawnAtOnce / _batchSize) * _batchSize);
        Model = new Iterate(rows.Width, _arena);
    }

    public Iterate Model { get; }

    public Certificate Certificate { get; private set; }

    public ScoreTally Scores => _evaluation.Scores;

    public int DefaultPasses
    {
        get
        {
            // Only the projected step is free of work on every moving coordinate, of which SIMD takes several at once.
            double columnsPerStep = _settings.Projects ? 0 : _rows.Width / 4.0;
            if (_objective.Penalty.Shape.HasRules)
            {
                columnsPerStep = _rows.Width;
            }

            double perRow = (4 * (_rows.ValuesPerRow + PassCounter.RowOverhead)) + (columnsPerStep / _batchSize);
            return (int)Math.Clamp(DefaultWork / (perRow * _rows.Count), 1, MostDefaultPasses);
        }
    }

    public void StartFrom(Iterate model)
    {
        Model.CopyFrom(model);
        _objective.Penalty.Project(Model);
    }

    public void Solve(Objective objective, double tolerance, PassCounter passes)
    {
        Regularizer penalty = objective.Penalty;
        using var stepper = new StochasticStepper<TLoss>(
            _rows, _evaluation, Model, penalty, _settings, _earlierSteps, _workers.Cancellation);
        double lowerBound = 0;
        do
        {
            // Adding the pass first announces the one before it, whose measurement is still in place.
            passes.Add(_rows.Count);
            RunPass(stepper);
            stepper.Store(Model);

            // The way back from standard units can round a weight past its limit.
            penalty.Project(Model);
            _evaluation.Run<TLoss>(Model);
            lowerBound = Math.Max(lowerBound, _evaluation.LowerBound(penalty, Model, objective.Statistics));
            Certificate = new Certificate(_evaluation.Loss + penalty.Value(Model), lowerBound);
        }
        while (!passes.IsSpent && !Certificate.IsWithin(tolerance));
    }

    public void StoreLatest(Iterate model) => model.CopyFrom(Model);

    public void Dispose() => _arena.Dispose();

    [MethodImpl(Jit.Hot)]
    private void RunPass(StochasticStepper<TLoss> stepper)
    {
        for (int left = _rows.Count; left > 0; left -= _draws.Length)
        {
            _workers.ThrowIfCancelled();
            Span<int> draws = _draws.Span[..Math.Min(left, _draws.Length)];
            foreach (ref int draw in draws)
            {
                draw = _random.Next(_rows.Count);
            }

            for (int start = 0; start < draws.Length; start += _batchSize)
            {
                if (start + PrefetchAhead < draws.Length)
                {
                    stepper.Prefetch(draws[start + PrefetchAhead], draws[start + (PrefetchAhead / 2)]);
                }

                stepper.Step(draws.Slice(start, Math.Min(_batchSize, draws.Length - start)));
            }
        }
    }
}
