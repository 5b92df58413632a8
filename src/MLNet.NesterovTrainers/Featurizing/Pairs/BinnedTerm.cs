using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Platform;
using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Featurizing;

/// <summary>A term, and its value in each bin of an axis.</summary>
internal sealed class BinnedTerm(SimpleTerm term, double[] values)
{
    private double[]? _squares;

    public SimpleTerm Term => term;

    public double[] Values => values;

    /// <summary>The sum over the bins of the term times something.</summary>
    [MethodImpl(Jit.Inline)]
    public double Dot(double[] ofBins) => VectorKernels.Dot(values, ofBins);

    /// <summary>The same for the term's square.</summary>
    [MethodImpl(Jit.Inline)]
    public double SquaresDot(double[] ofBins) =>
        VectorKernels.Dot(_squares ??= Array.ConvertAll(values, value => value * value), ofBins);
}
