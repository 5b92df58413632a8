using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization.Restarted;

/// <summary>
/// The paper's step (18) on a batch, in the coordinates of a <see cref="StepScales"/>. The whole penalty is in the
/// proximal step, λ₂ and limits included. The rows are never rewritten: dividing a column by a unit is the same as
/// giving it a step of its own, and centring it only moves the bias.
/// </summary>
internal sealed class BatchStepper<TLoss>
    where TLoss : struct, ILoss
{
    private readonly BatchGradient<TLoss> _gradient;
    private readonly WorkingPenalty _penalty;
    private readonly ColumnPenalty _biasPenalty;
    private readonly Buffer<double> _proximalSteps;
    private Buffer<double> _weights;

    // The weights before the last step. A step turns them into y, and then into the next weights.
    private Buffer<double> _other;

    // The bias of the centred columns, and its last change.
    private double _bias;
    private double _biasVelocity;

    public BatchStepper(BatchGradient<TLoss> gradient, Regularizer penalty, StepScales scales, Arena arena)
    {
        _gradient = gradient;
        Scales = scales;
        _penalty = new WorkingPenalty(arena);
        _penalty.Load(penalty, [.. Enumerable.Range(0, penalty.Shape.Width)]);
        _biasPenalty = penalty.Bias.AsColumn;
        _proximalSteps = arena.Zeros<double>(gradient.Weights.Length);
        _weights = arena.Zeros<double>(gradient.Weights.Length);
        _other = arena.Zeros<double>(gradient.Weights.Length);
    }

    public StepScales Scales { get; }

    /// <summary>Starts at rest from a model.</summary>
    public void RestAt(Iterate model)
    {
        model.Weights.CopyTo(_weights);
        model.Weights.CopyTo(_other);
        _bias = Scales.CentredBias(model);
        _biasVelocity = 0;
    }

    public void Step(MiniBatch batch, NesterovStep step)
    {
        Debug.Assert(step.Damping == 1, "The steps of (15) and (19) need λ₂ in the subgradient.");
        double bias = step.Extrapolate(_bias, _biasVelocity);
        double scoreOfCentre = Extrapolate(step);
        _gradient.Measure(batch, _other, bias - scoreOfCentre);

        PrepareProximalStep(step);
        _penalty.Minimise(_other, _proximalSteps, _other);
        (_weights, _other) = (_other, _weights);

        double curvature = Scales.BiasStiffness / step.Rate;
        double nextBias = _biasPenalty.Minimiser((curvature * bias) - _gradient.Bias, curvature);
        _biasVelocity = nextBias - _bias;
        _bias = nextBias;
    }

    /// <summary>Writes the last iterate as the 32-bit model that a user would get.</summary>
    public void Store(Iterate model)
    {
        _weights.Slice(0, model.Weights.Length).CopyTo(model.Weights);
        model.Scale(1);

        // The bias comes last, so that it makes up for the rounding of the weights.
        model.Bias = Iterate.Round(_bias - Scales.ScoreOfCentre(model));
    }

    /// <summary>Computes y, and returns its score of the centre.</summary>
    [MethodImpl(Jit.Kernel)]
    private double Extrapolate(NesterovStep step)
    {
        Buffer<double> centre = Scales.Centre;
        Vector<double> score = default;
        for (int j = 0; j < _weights.Length; j += Vector<double>.Count)
        {
            Vector<double> w = _weights.VectorAt(j);
            Vector<double> y = step.Extrapolate(w, w - _other.VectorAt(j));
            _other.VectorAt(j) = y;
            score += y * centre.VectorAt(j);
        }

        return Vector.Sum(score);
    }

    /// <summary>Turns y into the z of <see cref="ColumnPenalty.Minimiser"/>, and clears the subgradient.</summary>
    [MethodImpl(Jit.Kernel)]
    private void PrepareProximalStep(NesterovStep step)
    {
        Buffer<double> gradient = _gradient.Weights;
        Buffer<double> centre = Scales.Centre;
        Buffer<double> stiffness = Scales.Stiffness;
        double biasGradient = _gradient.Bias;
        double inverseRate = 1 / step.Rate;
        for (int j = 0; j < _weights.Length; j += Vector<double>.Count)
        {
            PenaltyVector terms = _penalty.VectorAt(j);
            Vector<double> centredGradient = gradient.VectorAt(j) - (biasGradient * centre.VectorAt(j));
            Vector<double> curvature = inverseRate * stiffness.VectorAt(j);
            _other.VectorAt(j) = (curvature * _other.VectorAt(j)) - centredGradient + terms.AnchorTerm;
            gradient.VectorAt(j) = default;

            // The proximal step keeps a fixed weight where it is by a step of zero.
            Vector<double> isFixed = Vector.AsVectorDouble(Vector.Equals(terms.Minimum, terms.Maximum));
            _proximalSteps.VectorAt(j) = Vector.AndNot(Vector<double>.One / (curvature + terms.L2), isFixed);
        }
    }
}
