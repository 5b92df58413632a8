using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization.Selection;

/// <summary>
/// A quadratic in the weights of a pool of columns, minimised over a chosen set of them while the others are zero. Its matrix is kept
/// swept on the set, as in stepwise regression, so that the gain of any addition or swap can be read off. The last slot is the bias.
/// </summary>
internal sealed class QuadraticModel
{
    // Columns whose squared correlation is within this of 1 are copies, in whatever units.
    private const double CopyTolerance = 1e-6;

    // The Hessian with the right-hand side as one more column.
    private readonly double[][] _swept;
    private readonly double[][] _covariance;
    private readonly ColumnPenalty[] _penalties;
    private readonly bool[] _closed;
    private readonly bool _hasBias;

    /// <param name="hessian">The Hessian of the loss.</param>
    /// <param name="gradient">Its gradient.</param>
    /// <param name="point">Where those were measured.</param>
    /// <param name="penalties">The ridge and the limits of each slot but the bias. The limits count only when a slot enters.</param>
    /// <param name="hasBias">Whether the bias is free, or zero.</param>
    public QuadraticModel(double[][] hessian, double[] gradient, double[] point, ColumnPenalty[] penalties, bool hasBias)
    {
        _swept = [.. hessian.Select((row, a) => (double[])[.. row, VectorKernels.Dot(row, point) - gradient[a]])];
        _penalties = penalties;
        _closed = new bool[Bias];
        _hasBias = hasBias && hessian[Bias][Bias] > 0;
        if (_hasBias)
        {
            Sweep(Bias, entering: true);
        }

        _covariance = Array.ConvertAll(_swept, row => row[..Bias]);
        for (int slot = 0; slot < Bias; slot++)
        {
            _swept[slot][slot] += penalties[slot].L2;
        }
    }

    /// <summary>The slots in the set, the oldest first.</summary>
    public List<int> Chosen { get; } = [];

    /// <summary>The slots that were found to copy one in the set.</summary>
    public List<int> Copies { get; } = [];

    private int Bias => _swept.Length - 1;

    private int Target => _swept.Length;

    [MethodImpl(Jit.Hot)]
    public void Add(int slot)
    {
        Sweep(slot, entering: true);
        Chosen.Add(slot);
        _closed[slot] = true;
        double[] row = _covariance[slot];
        for (int other = 0; other < Bias; other++)
        {
            if (!_closed[other] && row[other] * row[other] > (1 - CopyTolerance) * row[slot] * _covariance[other][other])
            {
                _closed[other] = true;
                Copies.Add(other);
            }
        }
    }

    /// <summary>Adds the slot that lowers the minimum most, if that is by more than a least gain.</summary>
    public bool TryAddBest(double leastGain)
    {
        (int best, _) = BestAddition(leastGain, without: -1);
        if (best >= 0)
        {
            Add(best);
        }

        return best >= 0;
    }

    /// <summary>Makes the swap that lowers the minimum most, if that is by more than a least gain.</summary>
    public bool TrySwapBest(double leastGain, Func<int, bool> mayLeave)
    {
        int leaving = -1;
        int entering = -1;
        foreach (int slot in Chosen.Where(mayLeave))
        {
            double cost = Gain(_swept[slot][Target], -_swept[slot][slot]);
            if (BestAddition(leastGain + cost, without: slot) is ( >= 0 and var best, double gain))
            {
                leaving = slot;
                entering = best;
                leastGain = gain - cost;
            }
        }

        if (leaving < 0)
        {
            return false;
        }

        Sweep(leaving, entering: false);
        Chosen.Remove(leaving);
        _closed[leaving] = false;
        Add(entering);
        return true;
    }

    public double[] Minimiser()
    {
        double[] point = new double[Bias + 1];
        Chosen.ForEach(slot => point[slot] = _swept[slot][Target]);
        point[Bias] = _hasBias ? _swept[Bias][Target] : 0;
        return point;
    }

    private static double Gain(double slope, double curvature) => curvature > 0 ? slope * slope / (2 * curvature) : 0;

    private double GainWithinLimits(int slot, double slope, double curvature)
    {
        double weight = curvature > 0 ? _penalties[slot].Project(slope / curvature) : 0;
        return weight * (slope - (curvature * weight / 2));
    }

    /// <summary>The best open slot above a gain, or −1; as it would be after a chosen slot has left, if one is given.</summary>
    [MethodImpl(Jit.Hot)]
    private (int Slot, double Gain) BestAddition(double leastGain, int without)
    {
        double weight = 0;
        double variance = 1;
        if (without >= 0)
        {
            weight = _swept[without][Target];
            variance = -_swept[without][without];
        }

        int best = -1;
        for (int slot = 0; slot < Bias; slot++)
        {
            double link = without < 0 ? 0 : _swept[without][slot];
            double gain = _closed[slot] ? 0 : GainWithinLimits(slot, _swept[slot][Target] + (link * weight / variance), _swept[slot][slot] + (link * link / variance));

            // Among gains that only rounding tells apart, the first slot wins, so that units cannot decide.
            if (gain > leastGain * (1 + CopyTolerance))
            {
                best = slot;
                leastGain = gain;
            }
        }

        return (best, leastGain);
    }

    [MethodImpl(Jit.Hot)]
    private void Sweep(int slot, bool entering)
    {
        double[] pivotRow = _swept[slot];
        double pivot = pivotRow[slot];
        double sign = entering ? 1 : -1;
        foreach (double[] row in _swept)
        {
            if (row != pivotRow && row[slot] / pivot is not 0 and var factor)
            {
                VectorKernels.AddScaled(-factor, pivotRow, row);
                row[slot] = sign * factor;
            }
        }

        VectorKernels.Scale(sign / pivot, pivotRow);
        pivotRow[slot] = -1 / pivot;
    }
}
