using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Platform;
using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Featurizing;

/// <summary>Two factors a and b, each on its axis, and the evidence that they interact.</summary>
internal sealed record Interaction(
    Axis FirstAxis, BinnedTerm First, Axis SecondAxis, BinnedTerm Second, double Evidence);

/// <summary>
/// The terms of an interaction: the four products of its factors, either way up, and each factor by itself.
/// The lasso picks the way to say it that takes the least weight. The basis functions are 1, a, b and ab.
/// </summary>
internal sealed class PairBlock(Interaction interaction)
    : TermBlock(TermsOf(interaction), Coordinates)
{
    private static readonly double[][] Coordinates =
    [
        [0, 0, 0, 1], [0, 1, 0, -1], [0, 0, 1, -1], [1, -1, -1, 1], [0, 1, 0, 0], [0, 0, 1, 0],
    ];

    private readonly byte[] _first = OfEachRow(interaction.FirstAxis, interaction.First);
    private readonly byte[] _second = OfEachRow(interaction.SecondAxis, interaction.Second);
    private double[][] _curvatures = [];

    public Interaction Interaction => interaction;

    protected override double[] MeasureCurvature(Residuals residuals)
    {
        (double a, double b, double ab) = ProductKernels.Sums(_first, _second, residuals.Curvatures);
        (double aa, double bb, double aab, double abb, double aabb) =
            ProductKernels.SquareSums(_first, _second, residuals.Curvatures);
        _curvatures = [[residuals.TotalCurvature, a, b, ab], [a, aa, ab, aab], [b, ab, bb, abb], [ab, aab, abb, aabb]];
        return _curvatures[0];
    }

    protected override double[] SumResiduals(Residuals residuals)
    {
        (double a, double b, double ab) = ProductKernels.Sums(_first, _second, residuals.Values);
        return [residuals.Total, a, b, ab];
    }

    protected override double[] TimesCurvature(double[] function) =>
        Array.ConvertAll(_curvatures, row => VectorKernels.Dot(row, function));

    protected override void Step(Residuals residuals, double[] function)
    {
        // The constant is left to the bias.
        ProductKernels.Subtract(_first, _second, function.AsSpan(1), residuals.Curvatures, residuals.Values);
        residuals.Total -= VectorKernels.Dot(function.AsSpan(1), _curvatures[0].AsSpan(1));
    }

    private static Term[] TermsOf(Interaction interaction)
    {
        (SimpleTerm a, SimpleTerm b) = (interaction.First.Term, interaction.Second.Term);
        SimpleTerm notA = interaction.FirstAxis.OppositeOf(interaction.First);
        SimpleTerm notB = interaction.SecondAxis.OppositeOf(interaction.Second);
        return [new PairTerm(a, b), new PairTerm(a, notB), new PairTerm(notA, b), new PairTerm(notA, notB), a, b];
    }

    [MethodImpl(Jit.Hot)]
    private static byte[] OfEachRow(Axis axis, BinnedTerm factor)
    {
        byte[] ofBin = Array.ConvertAll(factor.Values, value => (byte)Math.Round(value * ProductKernels.One));
        byte[] bins = axis.Bins;
        byte[] ofRow = new byte[ProductKernels.Padded(bins.Length)];
        for (int row = 0; row < bins.Length; row++)
        {
            ofRow[row] = ofBin[bins[row]];
        }

        return ofRow;
    }
}
