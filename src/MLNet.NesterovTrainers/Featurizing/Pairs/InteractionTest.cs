using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Featurizing;

/// <summary>
/// Tests the part of a product that no two curves over the table's bins can give. So a curve that fits badly is not
/// taken for an interaction, even where the two columns go together.
/// </summary>
internal sealed class InteractionTest
{
    private const int BackfittingSweeps = 12;

    private readonly double[] _part;
    private readonly double _weight;

    [MethodImpl(Jit.Hot)]
    public InteractionTest(PairTable table, BinnedTerm first, BinnedTerm second)
    {
        _part = WithoutCurves(table, first.Values, second.Values);
        double[] squares = new double[_part.Length];
        for (int cell = 0; cell < squares.Length; cell++)
        {
            squares[cell] = _part[cell] * _part[cell];
        }

        double sum = VectorKernels.Dot(_part, table.Values);
        Evidence = Featurizing.Evidence.Of(sum, VectorKernels.Dot(squares, table.Variances));
        _weight = sum / VectorKernels.Dot(squares, table.Curvatures);
    }

    public double Evidence { get; }

    /// <summary>For each cell, the change of score that takes the tested part out of the residuals.</summary>
    public double[] BestStep()
    {
        double[] step = [.. _part];
        VectorKernels.Scale(_weight, step);
        return step;
    }

    /// <summary>
    /// The product in each cell, less the two curves that come nearest to it. Backfitting finds those.
    /// </summary>
    private static double[] WithoutCurves(PairTable table, double[] a, double[] b)
    {
        var down = new Curve(table, table.First, a, b);
        var across = new Curve(table, table.Second, b, a);
        for (int sweep = 0; sweep < BackfittingSweeps; sweep++)
        {
            down.Fit(across);
            across.Fit(down);
        }

        double[] part = new double[table.Values.Length];
        table.Add(part, a, b, [0, 0, 1]);
        table.Add(part, down.Values, across.Values, [-1, -1, 0]);
        return part;
    }

    /// <summary>A value for each bin of one axis.</summary>
    private sealed class Curve(PairTable table, Axis axis, double[] factor, double[] otherFactor)
    {
        private readonly double[] _curvatures = table.Margin(axis, table.Curvatures);
        private readonly double[] _sumsOfOtherFactor = table.Margin(axis, table.Curvatures, otherFactor);

        public double[] Values { get; } = new double[factor.Length];

        /// <summary>Sets each bin to the mean there of the product less the other curve.</summary>
        [MethodImpl(Jit.Hot)]
        public void Fit(Curve other)
        {
            double[] sumsOfOther = table.Margin(axis, table.Curvatures, other.Values);
            for (int bin = 0; bin < Values.Length; bin++)
            {
                double sum = (factor[bin] * _sumsOfOtherFactor[bin]) - sumsOfOther[bin];
                Values[bin] = _curvatures[bin] > 0 ? sum / _curvatures[bin] : 0;
            }
        }
    }
}
