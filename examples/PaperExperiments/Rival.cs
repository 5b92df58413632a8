using System.Numerics;
using System.Runtime.InteropServices;

namespace PaperExperiments;

/// <summary>
/// The methods that the paper compares itself with. Each keeps an iterate z, which is the paper's w⁺ for PA-PSG, and a weighted mean of those.
/// A step takes the row drawn and its number t, from 1. <paramref name="scale"/> multiplies the step size.
/// </summary>
internal sealed class Rival(SparseRows rows, double lambda, double scale)
{
    private readonly double[] _z = new double[rows.Width];
    private readonly double[] _mean = new double[rows.Width];

    /// <summary>COMID: a proximal step of size 1/√t from a subgradient at z. The output is the mean.</summary>
    public double[] Comid(int row, double t) => Proximal(row, t, _z);

    /// <summary>PA-PSG (22) with aₜ = 1 and γₜ = √t: as COMID, but the subgradient is taken at the mean.</summary>
    public double[] PrimalAveragingProximal(int row, double t) => Proximal(row, t, _mean);

    /// <summary>PA-PSG (11) with aₜ = 1 and γₜ = √t. The L1 penalty is part of the subgradient.</summary>
    public double[] PrimalAveraging(int row, double t)
    {
        double size = scale / Math.Sqrt(t);
        Descend(row, _mean, size);
        Span<Vector<double>> z = Vectors(_z), mean = Vectors(_mean);
        for (int k = 0; k < z.Length; k++)
        {
            // A comparison gives −1 where it holds.
            z[k] -= size * lambda * Vector.ConvertToDouble(Vector.LessThan(mean[k], Vector<double>.Zero) - Vector.GreaterThan(mean[k], Vector<double>.Zero));
        }

        return Average(1 / (t + 1));
    }

    /// <summary>PA-PSG (12) with μ = λ, aₜ = t and γₜ = μt(t−1)/2. Its ĝ − μw is the subgradient of the hinge loss alone.</summary>
    public double[] PrimalAveragingStronglyConvex(int row, double t)
    {
        double gamma = lambda * t * (t - 1) / (2 * scale);
        Contract(row, _mean, t / (gamma + (t * lambda)));
        return Average(2 / (t + 2));
    }

    /// <summary>Pegasos: the projected step (8) of size 1/(λt). The output is the last iterate.</summary>
    public double[] Pegasos(int row, double t)
    {
        Contract(row, _z, scale / (lambda * t));
        return _z;
    }

    private static Span<Vector<double>> Vectors(double[] values) => MemoryMarshal.Cast<double, Vector<double>>(values.AsSpan());

    private double[] Proximal(int row, double t, double[] at)
    {
        double size = scale / Math.Sqrt(t);
        Descend(row, at, size);
        var threshold = new Vector<double>(size * lambda);
        foreach (ref Vector<double> z in Vectors(_z))
        {
            z = Vector.ConditionalSelect(Vector.GreaterThan(Vector.Abs(z), threshold), z - (threshold | (z & new Vector<double>(-0.0))), Vector<double>.Zero);
        }

        return Average(1 / (t + 1));
    }

    private void Descend(int row, double[] at, double size)
    {
        if (rows.Margin(row, at) < 1)
        {
            rows.Add(row, size, _z);
        }
    }

    /// <summary>z becomes (1 − size·λ)z − size·(the hinge subgradient at a point), projected on ‖z‖ ≤ 1/√λ.</summary>
    private void Contract(int row, double[] at, double size)
    {
        bool violates = rows.Margin(row, at) < 1;
        Multiply(1 - (size * lambda));
        rows.Add(row, violates ? size : 0, _z);
        Vector<double> squares = Vector<double>.Zero;
        foreach (Vector<double> z in Vectors(_z))
        {
            squares += z * z;
        }

        if (lambda * Vector.Sum(squares) > 1)
        {
            Multiply(1 / Math.Sqrt(lambda * Vector.Sum(squares)));
        }
    }

    private void Multiply(double factor)
    {
        foreach (ref Vector<double> z in Vectors(_z))
        {
            z *= factor;
        }
    }

    private double[] Average(double weight)
    {
        Span<Vector<double>> z = Vectors(_z), mean = Vectors(_mean);
        for (int k = 0; k < z.Length; k++)
        {
            mean[k] += weight * (z[k] - mean[k]);
        }

        return _mean;
    }
}
