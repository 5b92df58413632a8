using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Platform;
using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Featurizing;

/// <summary>
/// Terms whose weights are fitted together, by coordinate descent on the lasso, in two passes over the rows.
/// </summary>
/// <remarks>
/// Each term is a sum of a few basis functions, such as the bins of an axis. One pass sums the residuals against those.
/// The descent then needs no rows. It centres each term, so the bias is always at its best.
/// </remarks>
/// <param name="terms">The terms.</param>
/// <param name="coordinates">Each term in the basis.</param>
internal abstract class TermBlock(Term[] terms, double[][] coordinates)
{
    private const int Sweeps = 8;

    // A step that gains less log-likelihood than this is not worth a pass over the rows.
    private const double LeastGain = 0.03;

    private readonly double[]?[] _products = new double[terms.Length][];
    private double[] _curvatureSums = [];

    public double[] Weights { get; } = new double[terms.Length];

    public bool IsUsed => Array.Exists(Weights, weight => weight != 0);

    /// <summary>The terms that have a weight, the heaviest first.</summary>
    public IEnumerable<Term> UsedTerms =>
        from k in Enumerable.Range(0, terms.Length)
        where Weights[k] != 0
        orderby Math.Abs(Weights[k]) descending
        select terms[k];

    /// <summary>Whether the last <see cref="Improve"/> changed a weight.</summary>
    public bool HasMoved { get; private set; }

    /// <summary>What the block adds to the score, in the basis.</summary>
    public double[] Function()
    {
        double[] function = new double[coordinates[0].Length];
        for (int k = 0; k < terms.Length; k++)
        {
            VectorKernels.AddScaled(Weights[k], coordinates[k], function);
        }

        return function;
    }

    /// <summary>To be called whenever the residuals have been renewed.</summary>
    public void Measure(Residuals residuals)
    {
        _curvatureSums = MeasureCurvature(residuals);
        Array.Clear(_products);
    }

    /// <summary>Moves the weights towards their best, given all other blocks, and returns the gain.</summary>
    [MethodImpl(Jit.Hot)]
    public double Improve(Residuals residuals, double l1)
    {
        double[] sums = SumResiduals(residuals);
        VectorKernels.AddScaled(-residuals.BiasStep, _curvatureSums, sums);
        double[] weights = [.. Weights];
        double[] step = new double[sums.Length];
        double gain = 0;
        for (int sweep = 0; sweep < Sweeps; sweep++)
        {
            double before = gain;
            for (int k = 0; k < weights.Length; k++)
            {
                gain += Descend(k, ref weights[k], sums, step, l1, residuals.TotalCurvature);
            }

            if (gain - before < LeastGain / Sweeps)
            {
                break;
            }
        }

        HasMoved = gain >= LeastGain;
        if (HasMoved)
        {
            weights.CopyTo(Weights, 0);
            Step(residuals, step);
        }

        return gain;
    }

    /// <summary>The sum of the curvatures against each basis function.</summary>
    protected abstract double[] MeasureCurvature(Residuals residuals);

    /// <summary>The sum of the residuals against each basis function.</summary>
    protected abstract double[] SumResiduals(Residuals residuals);

    /// <summary>The sum of the curvatures times a function, against each basis function.</summary>
    protected abstract double[] TimesCurvature(double[] function);

    /// <summary>Adds a function to the scores.</summary>
    protected abstract void Step(Residuals residuals, double[] function);

    /// <summary>The exact step in one weight. It keeps the sums and the block's whole step up to date.</summary>
    [MethodImpl(Jit.Hot)]
    private double Descend(int k, ref double weight, double[] sums, double[] step, double l1, double totalCurvature)
    {
        double[] term = coordinates[k];
        double slope = VectorKernels.Dot(term, sums);
        if (weight == 0 && Math.Abs(slope) <= l1)
        {
            return 0;
        }

        double[] product = _products[k] ??= CentredProduct(term, totalCurvature);
        double curvature = VectorKernels.Dot(term, product);

        // Rounding leaves a trace of curvature to a term that is constant.
        if (curvature <= 1e-6 * totalCurvature)
        {
            return 0;
        }

        double pull = slope + (curvature * weight);
        double best = Math.CopySign(Math.Max(0, Math.Abs(pull) - l1), pull) / curvature;
        double change = best - weight;
        double gain = (change * (slope - (curvature * change / 2))) - (l1 * (Math.Abs(best) - Math.Abs(weight)));
        VectorKernels.AddScaled(-change, product, sums);
        VectorKernels.AddScaled(change, term, step);
        weight = best;
        return gain;
    }

    private double[] CentredProduct(double[] term, double totalCurvature)
    {
        double[] product = TimesCurvature(term);
        double mean = VectorKernels.Dot(term, _curvatureSums) / totalCurvature;
        VectorKernels.AddScaled(-mean, _curvatureSums, product);
        return product;
    }
}
