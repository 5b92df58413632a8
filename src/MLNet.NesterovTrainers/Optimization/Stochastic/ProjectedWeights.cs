using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization.Stochastic;

/// <summary>
/// The step (15), projected on ‖w‖ ≤ 1/√λ₂, at the cost of the row's non-zeros. Apart from its subgradient the step is linear,
/// so it is applied to the four factors in w = a.W·p + b.W·q and v = a.V·p + b.V·q, and to the inner products of w and v.
/// </summary>
internal sealed class ProjectedWeights(int width, double l2, Arena arena) : IStochasticWeights
{
    // The factors start with a determinant of 1, and lose as many digits as it has lost.
    private const double LeastDeterminant = 1e-4;

    private readonly Buffer<double> _p = arena.Zeros<double>(width);
    private readonly Buffer<double> _q = arena.Zeros<double>(width);
    private readonly double _radius = 1 / Math.Sqrt(l2);
    private Pair _a = new(1, 0);
    private Pair _b = new(0, 1);

    // x·w and x·v of the row scored last; (w·w, v·w); and (w·v, v·v).
    private Pair _scored;
    private Pair _withW;
    private Pair _withV;

    /// <summary>How often all coordinates have been rewritten.</summary>
    public int Rewrites { get; private set; }

    private double Determinant => (_a.W * _b.V) - (_b.W * _a.V);

    public void Load(Buffer<double> weights)
    {
        weights.CopyTo(_p);
        Fold();
    }

    [MethodImpl(Jit.Hot)]
    public double Score(Row row, in NesterovStep step)
    {
        _scored = Combine(row.Dot(_p), row.Dot(_q));
        return step.Extrapolate(_scored.W, _scored.V);
    }

    [MethodImpl(Jit.Hot)]
    public void Begin(in NesterovStep step) => Apply(new Drift(step.Motion(l2)));

    [MethodImpl(Jit.Hot)]
    public void Push(Row row, double coefficient, bool justScored, in NesterovStep step)
    {
        // The same multiple of x joins both w and v.
        double change = step.Motion(l2).Velocity(0, 0, coefficient);
        Pair dots = justScored ? _scored : Combine(row.Dot(_p), row.Dot(_q));
        double square = change * change * row.SquaredNorm();
        double mixed = _withW.V + (change * (dots.W + dots.V)) + square;
        _withW = new Pair(_withW.W + (2 * change * dots.W) + square, mixed);
        _withV = new Pair(mixed, _withV.V + (2 * change * dots.V) + square);
        double scaled = change / Determinant;
        row.AddTo(scaled * (_b.V - _b.W), _p);
        row.AddTo(scaled * (_a.W - _a.V), _q);
    }

    [MethodImpl(Jit.Hot)]
    public void End(in NesterovStep step)
    {
        double scale = ConstraintSet.ScaleIntoBall(_withW.W, _radius);
        if (scale < 1)
        {
            Apply(new Shrinkage(scale));
        }
    }

    public void Store(Buffer<double> weights)
    {
        Fold();
        _p.CopyTo(weights);
    }

    [MethodImpl(Jit.Inline)]
    private Pair Combine(double p, double q) => new((_a.W * p) + (_b.W * q), (_a.V * p) + (_b.V * q));

    [MethodImpl(Jit.Inline)]
    private void Apply<TMap>(TMap map)
        where TMap : struct, ILinearMap
    {
        _a = map.Of(_a);
        _b = map.Of(_b);
        _scored = map.Of(_scored);
        Pair first = map.Of(_withW);
        Pair second = map.Of(_withV);
        _withW = map.Of(new Pair(first.W, second.W));
        _withV = map.Of(new Pair(first.V, second.V));
        if (Math.Abs(Determinant) < LeastDeterminant)
        {
            Fold();
        }
    }

    /// <summary>Writes w into p and v into q, and measures their inner products afresh.</summary>
    [MethodImpl(Jit.Kernel)]
    private void Fold()
    {
        Span<double> p = _p.Span, q = _q.Span;
        for (int j = 0; j < p.Length; j++)
        {
            (p[j], q[j]) = Combine(p[j], q[j]);
        }

        _a = new Pair(1, 0);
        _b = new Pair(0, 1);
        _withW = new Pair(VectorKernels.Dot(p, p), VectorKernels.Dot(p, q));
        _withV = new Pair(_withW.V, VectorKernels.Dot(q, q));
        Rewrites++;
    }

    private interface ILinearMap
    {
        Pair Of(Pair pair);
    }

    /// <summary>The same linear function of w and of v.</summary>
    private readonly record struct Pair(double W, double V);

    private readonly struct Drift(Motion motion) : ILinearMap
    {
        [MethodImpl(Jit.Inline)]
        public Pair Of(Pair pair)
        {
            double velocity = motion.Velocity(pair.W, pair.V, 0);
            return new Pair(pair.W + velocity, velocity);
        }
    }

    private readonly struct Shrinkage(double scale) : ILinearMap
    {
        [MethodImpl(Jit.Inline)]
        public Pair Of(Pair pair) => new(scale * pair.W, pair.V - ((1 - scale) * pair.W));
    }
}
