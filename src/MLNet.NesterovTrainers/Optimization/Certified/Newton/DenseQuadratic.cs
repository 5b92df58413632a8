using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization.Certified;

/// <summary>
/// Minimises ½δᵀHδ − uᵀδ + Σⱼ gⱼ(wⱼ + δⱼ) for a small dense H, by an active-set method. Coordinate descent finds which weights rest at
/// zero or at a limit, and a Cholesky factorisation solves for the others. It stops when coordinate descent has next to nothing left to gain.
/// </summary>
internal sealed class DenseQuadratic(int size, Arena arena)
{
    // Coordinate descent gets this many sweeps before each factorisation.
    private const int Sweeps = 8;
    private const int MostFactorisations = 10;

    // The share of the whole gain that may be left.
    private const double Precision = 1e-7;

    // This share is added to the diagonal, because copies of a column and one-hot columns make H singular.
    private const double Ridge = 1e-11;

    private readonly int _stride = VectorBlock.Pad(size);
    private readonly Buffer<double> _hessian = arena.Zeros<double>(size * VectorBlock.Pad(size));
    private readonly Buffer<double> _factor = arena.Allocate<double>(size * VectorBlock.Pad(size));
    private readonly ColumnPenalty[] _terms = new ColumnPenalty[size];

    // Minus the gradient of the quadratic at the point.
    private readonly double[] _residual = new double[size];
    private readonly double[] _step = new double[size];
    private readonly List<int> _free = [];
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

    /// <summary>Moves <see cref="Point"/> to the minimiser, and returns the work that this took, in operations on values.</summary>
    public double Minimise(Workers workers)
    {
        _operations = 0;
        double total = 0;
        for (int factorisation = 0; factorisation < MostFactorisations; factorisation++)
        {
            workers.ThrowIfCancelled();
            for (int sweep = 0; sweep < Sweeps; sweep++)
            {
                double gain = Sweep();
                total += gain;
                if (factorisation > 0 && sweep == 0 && gain <= Precision * total)
                {
                    return _operations;
                }
            }

            total += SolveFree();
        }

        return _operations;
    }

    /// <summary>One sweep of coordinate descent. Returns about what it gained.</summary>
    [MethodImpl(Jit.Hot)]
    private double Sweep()
    {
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
            MoveCoordinate(j, change);
        }

        return gain;
    }

    [MethodImpl(Jit.Inline)]
    private void MoveCoordinate(int index, double change)
    {
        if (change != 0)
        {
            Point[index] += change;
            VectorKernels.AddScaled(-change, Row(index), _residual);
            _operations += size / 4.0;
        }
    }

    /// <summary>Newton's step for the weights where the penalty is smooth. One that meets a corner or a limit stays there, and the rest go on.</summary>
    [MethodImpl(Jit.Hot)]
    private double SolveFree()
    {
        Cholesky factor = FactoriseFree();
        double gain = 0;
        while (true)
        {
            Span<double> step = _step.AsSpan(0, _free.Count);
            for (int a = 0; a < step.Length; a++)
            {
                step[a] = _residual[_free[a]] - _terms[_free[a]].Slope(Point[_free[a]]);
            }

            double decrement = factor.Solve(step);
            if (!double.IsFinite(decrement))
            {
                return gain;
            }

            (double length, int blocker) = MoveUntilBlocked(step);
            gain += decrement * length * (1 - (length / 2));
            if (blocker < 0)
            {
                return gain;
            }

            factor.Remove(blocker);
            _free.RemoveAt(blocker);
            _operations += _free.Count * _free.Count;
        }
    }

    [MethodImpl(Jit.Hot)]
    private Cholesky FactoriseFree()
    {
        _free.Clear();
        for (int j = 0; j < size; j++)
        {
            if (_terms[j].IsSmoothAt(Point[j]) && Row(j)[j] + _terms[j].L2 > 0)
            {
                _free.Add(j);
            }
        }

        var factor = new Cholesky(_factor, _stride);
        for (int a = 0; a < _free.Count; a++)
        {
            Span<double> source = Row(_free[a]);
            Span<double> target = factor.NextRow();
            for (int b = 0; b <= a; b++)
            {
                target[b] = source[_free[b]];
            }

            double diagonal = Math.Abs(target[a]) + _terms[_free[a]].L2;
            target[a] = diagonal * (1 + Ridge);
            factor.FinishRow(leastPivot: Ridge * diagonal);
        }

        _operations += Math.Pow(_free.Count, 3) / 24;
        return factor;
    }

    /// <summary>Takes a step of the free weights as far as all stay smooth. Returns its length, and the place of the weight that stopped it, or −1.</summary>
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
            MoveCoordinate(_free[a], length * step[a]);
        }

        if (blocker >= 0)
        {
            Point[_free[blocker]] = stop;
        }

        return (length, blocker);
    }
}
