using System.Numerics;
using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization.Stochastic;

/// <summary>
/// One run of the paper's method, from rest. The bias is not strongly convex, so it takes
/// the steps of (13), whatever the weights take.
/// </summary>
internal sealed class StochasticStepper<TLoss> : IDisposable
    where TLoss : struct, ILoss
{
    private readonly Arena _arena = new();
    private readonly RowSet _rows;
    private readonly RowReader _reader;
    private readonly GapEvaluation _evaluation;
    private readonly Buffer<float> _drawnWeight;
    private readonly Buffer<double> _coefficients;
    private readonly CancellationToken _cancellation;
    private StepSequence _steps;
    private StepSequence _biasSteps;
    private double _bias;
    private double _biasVelocity;

    public StochasticStepper(RowSet rows, GapEvaluation evaluation, Iterate start, Regularizer penalty, SolverSettings settings, long earlierSteps, CancellationToken cancellation)
    {
        _rows = rows;
        _evaluation = evaluation;
        _reader = rows.OpenReader();
        _cancellation = cancellation;
        _drawnWeight = _arena.Zeros<float>(rows.Count);
        _coefficients = _arena.Allocate<double>(Math.Min(settings.BatchSize, rows.Count));
        double l2 = penalty.Strengths.L2Regularization;
        var convex = NesterovSchedule.Convex(settings.StepScale);
        _steps = new StepSequence(l2 > 0 ? NesterovSchedule.StronglyConvex(l2, settings.StepScale) : convex, earlierSteps);
        _biasSteps = new StepSequence(convex, earlierSteps);
        if (penalty.Shape.HasRules)
        {
            // The limits take the place of PSG's ball as the set to project on: with penalty factors, the optimum may lie outside the ball.
            ColumnPenalty[] columns = [.. Enumerable.Range(0, rows.Width).Select(j => penalty[j].InUnitsOf(penalty.Shape[j].Unit))];
            Weights = new ProximalWeights(rows.Width, rows.ValuesPerRow, penalty.Strengths, columns, _biasSteps, _arena);
        }
        else if (settings.Projects && l2 > 0)
        {
            Weights = new ProjectedWeights(rows.Width, l2, _arena);
        }
        else
        {
            Weights = new ProximalWeights(rows.Width, rows.ValuesPerRow, penalty.Strengths, columns: null, _biasSteps, _arena);
        }

        if (penalty.Shape.IsStandardised)
        {
            Weights = new StandardisedWeights(Weights, penalty.Shape, _arena);
        }

        Weights.Load(start.Weights);
        _bias = start.Bias;
    }

    public IStochasticWeights Weights { get; }

    /// <summary>Takes one step with the mean subgradient of some rows.</summary>
    [MethodImpl(Jit.Hot)]
    public void Step(ReadOnlySpan<int> batch)
    {
        NesterovStep step = _steps.Next();
        NesterovStep biasStep = _evaluation.FitBias ? _biasSteps.Next() : default;
        double bias = biasStep.Extrapolate(_bias, _biasVelocity);
        double scale = -(double)_rows.Count / batch.Length;

        // The paper's steps need bounded subgradients. This bound never touches the hinge's, and grows so that it ends by touching none.
        double steepest = 2 + (BitOperations.Log2((ulong)_steps.Count) / 4.0);
        Row row = default;
        for (int k = 0; k < batch.Length; k++)
        {
            _cancellation.ThrowIfCancellationRequested();
            Example example = _rows.Examples[batch[k]];
            row = _reader.Load(example.Row);
            double slope = Scalar.Min(default(TLoss).Slope(1 - (((2 * example.Class) - 1) * (Weights.Score(row, step) + bias))), steepest);
            _coefficients[k] = slope * scale * _rows.SignedShare(example);
            Remember(batch[k], slope);
        }

        Weights.Begin(step);
        double biasGradient = 0;
        for (int k = 0; k < batch.Length; k++)
        {
            if (_coefficients[k] != 0)
            {
                _cancellation.ThrowIfCancellationRequested();
                Weights.Push(batch.Length == 1 ? row : _reader.Load(_rows.Examples[batch[k]].Row), _coefficients[k], batch.Length == 1, step);
                biasGradient += _coefficients[k];
            }
        }

        Weights.End(step);
        _biasVelocity = biasStep.Motion(ridge: 0).Velocity(_bias, _biasVelocity, biasGradient);
        _bias += _biasVelocity;
    }

    /// <summary>Asks for the state of a row that is far off, and for the values of one that is near.</summary>
    [MethodImpl(Jit.Inline)]
    public void Prefetch(int far, int near)
    {
        Cache.Prefetch(ref _rows.Examples[far]);
        Cache.Prefetch(ref _evaluation.Alpha[near]);
        Cache.Prefetch(ref _drawnWeight[near]);
        _rows.Examples[near].Row.Prefetch();
    }

    /// <summary>Writes the last iterate as the 32-bit model that a user would get.</summary>
    public void Store(Iterate model)
    {
        Weights.Store(model.Weights);
        model.Bias = _bias;
        model.Scale(1);
    }

    public void Dispose()
    {
        _reader.Dispose();
        _arena.Dispose();
    }

    /// <summary>For the lower bound, αᵢ is the mean slope of the row's loss when drawn, with step t counted t times.</summary>
    [MethodImpl(Jit.Inline)]
    private void Remember(int index, double slope)
    {
        float weight = _steps.Count;
        float total = _drawnWeight[index] += weight;
        ref double alpha = ref _evaluation.Alpha[index];
        alpha += (slope - alpha) * (weight / total);
    }
}
