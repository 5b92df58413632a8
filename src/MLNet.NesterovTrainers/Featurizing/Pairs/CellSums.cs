using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Featurizing;

/// <summary>The residuals and the curvatures of some rows, each summed. One instruction adds both.</summary>
internal readonly struct CellSums
{
    private readonly Vector128<double> _both;

    [MethodImpl(Jit.Inline)]
    public CellSums(double residual, double curvature) => _both = Vector128.Create(residual, curvature);

    [MethodImpl(Jit.Inline)]
    private CellSums(Vector128<double> both) => _both = both;

    public double Residual => _both.GetElement(0);

    public double Curvature => _both.GetElement(1);

    [MethodImpl(Jit.Inline)]
    public static CellSums operator +(CellSums left, CellSums right) => new(left._both + right._both);

    [MethodImpl(Jit.Inline)]
    public static CellSums operator -(CellSums left, CellSums right) => new(left._both - right._both);
}
