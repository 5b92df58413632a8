using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization.Certified;

/// <summary>
/// Minimises ½δᵀHδ − uᵀδ + Σⱼ gⱼ(wⱼ + δⱼ) for a small dense H, by an active-set method. Coordinate descent finds which
/// weights rest at zero or at a limit, and a Cholesky factorisation solves for the others. It stops when coordinate
/// descent has next to nothing left to gain.
/// </summary>
internal sealed class DenseQuadratic(int size, Arena arena)
{
    // Coordinate descent gets at most this many sweeps before each factorisation.
    private const int Sweeps = 8;
    private const int MostFactorisations = 10;

    // The share of the whole gain that may be left.
    private const double Precision = 1e-7;

    // This share is added to the diagonal, because copies of a column and one-hot columns make H singular.
    private const double Ridge = 1e-11;

    private readonly int _stride = VectorBlock.Pad(size);
    private readonly Buffer<double> _hessian = arena.Zeros<double>(size * VectorBlock.Pad(size));
    private readonly Cholesky _factor = new(size, arena);
    private readonly ColumnPenalty[] _terms = new ColumnPenalty[size];

    // Minus the gradient of the quadratic at the point.
    private readonly double[] _residual = new double[size];
    private readonly double[] _step = new double[size];

    // The weights where the penalty is smooth, and minus the gradient of the whole problem along each.
    private readonly List<int> _free = [];
    private readonly List<double> _force = [];

    // The point where Newton's step began. The residual catches up only when that step ends.
    private readonly double[] _start = new double[size];
    private double _operations;

    /// <summary>w + δ.</summary>
    public double[] Point { get; } = new double[size];

    /// <summary>A row of H.</summary>
    [MethodImpl(Jit.Inline)]
    public Span<double> Row(int index) => _hessian.Slice(index * _stride, size).Span;

    public void SetCoordinate(int index, double weight, double correlation, ColumnPenalty term)
    {
        Point[index] = weight;
        _residual[index] = correlation;
        _terms[index] = term;
    }

    /// <summary>
    /// Moves <see cref="Point"/> to the minimiser, and returns the work that this took, in operations on values.
    /// </summary>
    public double Minimise(Workers workers)
    {
        _operations = 0;
        double total = 0;
        for (int factorisation = 0; factorisation < MostFactorisations; factorisation++)
        {
            workers.ThrowIfCancelled();
            for (int sweep = 0; sweep < Sweeps; sweep++)
            {
                (double gain, bool isSettled) = Sweep();
                total += gain;
                if (factorisation > 0 && sweep == 0 && gain <= Precision * total)
                {
                    return _operations;
                }

                if (isSettled)
                {
                    break;
                }
            }

            total += SolveFree();
        }

        return _operations;
    }

    /// <summary>
    /// One sweep of coordinate descent. Returns about its gain, and whether the same weights are free.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    private (double Gain, bool IsSettled) Sweep()
    {
        bool isSettled = true;
        double gain = 0;
        for (int j = 0; j < size; j++)
        {
            double curvature = Math.Max(0, Row(j)[j]);
            if (curvature + _terms[j].L2 + _terms[j].L1 == 0)
            {
                // Nothing tells where this weight should be.
                continue;
            }

            double change = _terms[j].Minimiser(_residual[j] + (curvature * Point[j]), curvature) - Point[j];
            gain += (curvature + _terms[j].L2) * change * change / 2;
            isSettled &= _terms[j].IsSmoothAt(Point[j]) == _terms[j].IsSmoothAt(Point[j] + change);
            Point[j] += change;
            UpdateResidual(j, change);
        }

        return (gain, isSettled);
    }

    [MethodImpl(Jit.Inline)]
    private void UpdateResidual(int index, double change)
    {
        if (change != 0)
        {
            VectorKernels.AddScaled(-change, Row(index), _residual);
            _operations += size / 4.0;
        }
    }

    /// <summary>
    /// Newton's step for the weights where the penalty is smooth. One that meets a corner or a limit stays there, and
    /// the rest go on.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    private double SolveFree()
    {
        FactoriseFree();
        Point.CopyTo(_start, 0);
        double gain = 0;
        while (true)
        {
            Debug.Assert(_force.Count == _free.Count, "Each free weight has its force.");
            Span<double> step = _step.AsSpan(0, _free.Count);
            _force.CopyTo(step);
            double decrement = _factor.Solve(step);
            if (!double.IsFinite(decrement))
            {
                break;
            }

            (double length, int blocker) = MoveUntilBlocked(step);
            gain += decrement * length * (1 - (length / 2));
            if (blocker < 0)
            {
                break;
            }

            _factor.Remove(blocker);
            _free.RemoveAt(blocker);
            _force.RemoveAt(blocker);
            _operations += _free.Count * _free.Count / 2.0;
        }

        for (int j = 0; j < size; j++)
        {
            UpdateResidual(j, Point[j] - _start[j]);
        }

        return gain;
    }

    [MethodImpl(Jit.Hot)]
    private void FactoriseFree()
    {
        _free.Clear();
        _force.Clear();
        for (int j = 0; j < size; j++)
        {
            if (_terms[j].IsSmoothAt(Point[j]) && Row(j)[j] + _terms[j].L2 > 0)
            {
                _free.Add(j);
                _force.Add(_residual[j] - _terms[j].Slope(Point[j]));
            }
        }

        ReadOnlySpan<int> free = CollectionsMarshal.AsSpan(_free);
        _factor.Reset(free.Length);
        for (int a = 0; a < free.Length; a++)
        {
            Span<double> source = Row(free[a]);
            Span<double> target = _factor.Row(a);
            for (int b = 0; b < target.Length; b++)
            {
                target[b] = source[free[a + b]];
            }

            target[0] = (Math.Abs(target[0]) + _terms[free[a]].L2) * (1 + Ridge);
        }

        _factor.Factorise(leastPivotShare: Ridge);
        _operations += Math.Pow(free.Length, 3) / 48;
    }

    /// <summary>
    /// Takes a step of the free weights as far as all stay smooth. Returns its length, and the place of the weight that
    /// stopped it, or −1.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    private (double Length, int Blocker) MoveUntilBlocked(ReadOnlySpan<double> step)
    {
        double length = 1;
        double stop = 0;
        int blocker = -1;
        for (int a = 0; a < step.Length; a++)
        {
            double end = _terms[_free[a]].EndOfSmoothPiece(Point[_free[a]], step[a]);
            double room = (end - Point[_free[a]]) / step[a];
            if (step[a] != 0 && room < length)
            {
                length = room;
                stop = end;
                blocker = a;
            }
        }

        for (int a = 0; a < step.Length; a++)
        {
            Point[_free[a]] += length * step[a];

            // A share of Newton's step removes the same share of the gradient.
            _force[a] *= 1 - length;
        }

        if (blocker >= 0)
        {
            Point[_free[blocker]] = stop;
        }

        return (length, blocker);
    }
}
