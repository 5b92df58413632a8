using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Featurizing;

/// <summary>A close look at two axes: the residuals summed in each cell of the table of their bins.</summary>
/// <remarks>The first axis goes down the table, and the second across it.</remarks>
internal sealed class PairTable
{
    private const int MostTurns = 3;
    private const int BackfittingSweeps = 12;

    private readonly Axis _first;
    private readonly Axis _second;
    private readonly Residuals _residuals;
    private readonly double _l1;
    private readonly double[] _values;
    private readonly double[] _curvatures;
    private readonly double[] _variances;

    [MethodImpl(Jit.Hot)]
    public PairTable(Axis first, Axis second, DistinctRows rows, Residuals residuals, double l1)
    {
        (_first, _second, _residuals, _l1) = (first, second, residuals, l1);
        int width = second.BinCount;
        double[] values = _values = new double[first.BinCount * width];
        double[] curvatures = _curvatures = new double[values.Length];
        double[] variances = _variances = new double[values.Length];
        (byte[] down, byte[] across) = (first.Bins, second.Bins);
        (float[] ofRow, float[] curvatureOfRow) = (residuals.Values, residuals.Curvatures);
        float[] inflation = rows.WeightsPerObservation;
        for (int row = 0; row < down.Length; row++)
        {
            int cell = (down[row] * width) + across[row];
            values[cell] += ofRow[row];
            curvatures[cell] += curvatureOfRow[row];
            variances[cell] += curvatureOfRow[row] * inflation[row];
        }
    }

    /// <summary>Finds the two factors whose product explains most, by improving each in turn. Null if none helps.</summary>
    /// <param name="start">Where the second factor starts: its value in each bin.</param>
    public (BinnedTerm First, BinnedTerm Second)? BestFactors(double[] start)
    {
        (BinnedTerm? first, BinnedTerm? second) = (null, null);
        for (int turn = 0; turn < MostTurns; turn++)
        {
            BinnedTerm? nextFirst = BestFactor(_first, second?.Values ?? start, isFirst: true);
            if (nextFirst is null || ReferenceEquals(nextFirst, first))
            {
                break;
            }

            first = nextFirst;
            second = BestFactor(_second, first.Values, isFirst: false) ?? second;
        }

        return first is null || second is null ? null : (first, second);
    }

    /// <summary>
    /// Tests the part of a product that no two curves over these bins can give, so a curve that fits badly is not
    /// taken for an interaction. If the evidence reaches a bar, that part is taken out of the residuals.
    /// </summary>
    public Interaction? Take(BinnedTerm first, BinnedTerm second, double bar)
    {
        double[] product = WithoutCurves(first.Values, second.Values);
        double[] squares = Array.ConvertAll(product, value => value * value);
        double sum = VectorKernels.Dot(product, _values);
        double evidence = EvidenceBar.Measure(sum, VectorKernels.Dot(squares, _variances), _l1);
        if (evidence < bar)
        {
            return null;
        }

        VectorKernels.Scale((sum - Math.CopySign(_l1, sum)) / VectorKernels.Dot(squares, _curvatures), product);
        Step(product);
        return new Interaction(_first, first, _second, second, evidence);
    }

    /// <summary>The factor of one axis whose product with a given one adds most to the two factors by themselves.</summary>
    [MethodImpl(Jit.Hot)]
    private BinnedTerm? BestFactor(Axis axis, double[] other, bool isFirst)
    {
        // With b the other factor, centred: for each bin the sums of r, rb, c, cb and cb².
        double[] ones = new double[other.Length];
        Array.Fill(ones, 1);
        double[] c = Margin(_curvatures, ones, isFirst);
        double total = c.Sum();
        double mean = Margin(_curvatures, other, isFirst).Sum() / total;
        double[] b = Array.ConvertAll(other, value => value - mean);
        double[] r = Margin(_values, ones, isFirst);
        double[] rb = Margin(_values, b, isFirst);
        double[] cb = Margin(_curvatures, b, isFirst);
        double[] cbb = Margin(_curvatures, Array.ConvertAll(b, value => value * value), isFirst);

        // What a constant and b explain is taken out of the residuals.
        double bb = cbb.Sum();
        double tiny = 1e-9 * total;
        if (bb <= tiny)
        {
            return null;
        }

        (double level, double slope) = (r.Sum() / total, rb.Sum() / bb);
        VectorKernels.AddScaled(-level, c, r);
        VectorKernels.AddScaled(-slope, cb, r);
        VectorKernels.AddScaled(-level, cb, rb);
        VectorKernels.AddScaled(-slope, cbb, rb);

        (BinnedTerm? best, double bestEvidence) = (null, 0);
        foreach (BinnedTerm factor in axis.Factors)
        {
            double[] a = factor.Values;
            (double ca, double cab, double cabb) = (VectorKernels.Dot(a, c), VectorKernels.Dot(a, cb), VectorKernels.Dot(a, cbb));

            // The variances and the covariance of a and ab, beyond a constant and b.
            double ofFactor = VectorKernels.DotWithSquares(a, c) - (ca * ca / total) - (cab * cab / bb);
            double ofProduct = VectorKernels.DotWithSquares(a, cbb) - (cab * cab / total) - (cabb * cabb / bb);
            double shared = VectorKernels.DotWithSquares(a, cb) - (ca * cab / total) - (cab * cabb / bb);
            if (ofFactor <= tiny)
            {
                continue;
            }

            double sum = VectorKernels.Dot(a, rb) - (shared / ofFactor * VectorKernels.Dot(a, r));
            double variance = ofProduct - (shared * shared / ofFactor);
            double evidence = variance > tiny ? EvidenceBar.Measure(sum, variance, _l1) : 0;
            if (evidence > bestEvidence)
            {
                (best, bestEvidence) = (factor, evidence);
            }
        }

        return best;
    }

    /// <summary>For each bin of one axis, the sum of its cells times a function of the other axis.</summary>
    [MethodImpl(Jit.Hot)]
    private double[] Margin(double[] cells, double[] ofOther, bool isFirst)
    {
        int width = _second.BinCount;
        double[] margin = new double[isFirst ? _first.BinCount : width];
        for (int down = 0; down < _first.BinCount; down++)
        {
            ReadOnlySpan<double> row = cells.AsSpan(down * width, width);
            if (isFirst)
            {
                margin[down] = VectorKernels.Dot(row, ofOther);
            }
            else
            {
                VectorKernels.AddScaled(ofOther[down], row, margin);
            }
        }

        return margin;
    }

    /// <summary>The product in each cell, less the two curves that come nearest to it. Backfitting finds those.</summary>
    [MethodImpl(Jit.Hot)]
    private double[] WithoutCurves(double[] a, double[] b)
    {
        double[] curvaturesDown = Margin(_curvatures, [.. b.Select(_ => 1.0)], isFirst: true);
        double[] curvaturesAcross = Margin(_curvatures, [.. a.Select(_ => 1.0)], isFirst: false);
        double[] sumsOfB = Margin(_curvatures, b, isFirst: true);
        double[] sumsOfA = Margin(_curvatures, a, isFirst: false);
        double[] down = new double[a.Length];
        double[] across = new double[b.Length];
        for (int sweep = 0; sweep < BackfittingSweeps; sweep++)
        {
            FitCurve(down, a, sumsOfB, Margin(_curvatures, across, isFirst: true), curvaturesDown);
            FitCurve(across, b, sumsOfA, Margin(_curvatures, down, isFirst: false), curvaturesAcross);
        }

        double[] product = new double[_values.Length];
        for (int i = 0; i < a.Length; i++)
        {
            for (int j = 0; j < b.Length; j++)
            {
                product[(i * b.Length) + j] = (a[i] * b[j]) - down[i] - across[j];
            }
        }

        return product;
    }

    /// <summary>Sets each bin of a curve to the mean there of the product less the other curve.</summary>
    [MethodImpl(Jit.Hot)]
    private static void FitCurve(
        double[] curve, double[] factor, double[] sumsOfOtherFactor, double[] sumsOfOtherCurve, double[] curvatures)
    {
        for (int bin = 0; bin < curve.Length; bin++)
        {
            double sum = (factor[bin] * sumsOfOtherFactor[bin]) - sumsOfOtherCurve[bin];
            curve[bin] = curvatures[bin] > 0 ? sum / curvatures[bin] : 0;
        }
    }

    /// <summary>Raises the score in each cell. The steps have a mean of zero, so the residuals keep their total.</summary>
    [MethodImpl(Jit.Hot)]
    private void Step(double[] steps)
    {
        for (int cell = 0; cell < steps.Length; cell++)
        {
            _values[cell] -= steps[cell] * _curvatures[cell];
        }

        (byte[] down, byte[] across, int width) = (_first.Bins, _second.Bins, _second.BinCount);
        (float[] values, float[] curvatures) = (_residuals.Values, _residuals.Curvatures);
        for (int row = 0; row < down.Length; row++)
        {
            values[row] -= (float)steps[(down[row] * width) + across[row]] * curvatures[row];
        }
    }
}
