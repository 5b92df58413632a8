using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Featurizing;

/// <summary>Swaps one factor of a pair for another of its axis, while the pair keeps its weights.</summary>
internal sealed class PairMove(PairTable table, PairBlock block)
{
    // A move that gains less log-likelihood only follows the noise.
    private const double LeastGain = 1;

    private readonly Interaction _old = block.Interaction;

    // The block adds w₀a + w₁b + w₂ab to the score, and a constant.
    private readonly double[] _weights = block.Function()[1..];

    /// <summary>The interaction after the best move; null if none is worth making.</summary>
    public Interaction? Best()
    {
        (BinnedTerm first, double firstGain) = BestOf(table.First, _old.First, _old.Second, _weights[0]);
        (BinnedTerm second, double secondGain) = BestOf(table.Second, _old.Second, _old.First, _weights[1]);
        if (Math.Max(firstGain, secondGain) < LeastGain)
        {
            return null;
        }

        return firstGain > secondGain ? _old with { First = first } : _old with { Second = second };
    }

    /// <summary>Changes the residuals as a move does, and returns the block that replaces the old one.</summary>
    public PairBlock Make(Interaction moved)
    {
        double[] steps = new double[table.Values.Length];
        table.Add(steps, _old.First.Values, _old.Second.Values, _weights);
        VectorKernels.Scale(-1, steps);
        table.Add(steps, moved.First.Values, moved.Second.Values, _weights);
        table.Step(steps);

        var replacement = new PairBlock(moved);
        block.Weights.CopyTo(replacement.Weights, 0);
        return replacement;
    }

    [MethodImpl(Jit.Hot)]
    private (BinnedTerm Factor, double Gain) BestOf(Axis axis, BinnedTerm own, BinnedTerm other, double ownWeight)
    {
        // A change d of this factor changes the score by gd. With r the residuals and c the curvatures, that gains
        // Σ rgd − ½ Σ cg²d², and more once the bias has followed it.
        double[] g = Array.ConvertAll(other.Values, value => ownWeight + (_weights[2] * value));
        double[] rg = table.Margin(axis, table.Values, g);
        double[] cg = table.Margin(axis, table.Curvatures, g);
        double[] cgg = table.Margin(axis, table.Curvatures, Array.ConvertAll(g, value => value * value));
        double total = table.Curvatures.Sum();
        VectorKernels.AddScaled(-table.Values.Sum() / total, cg, rg);

        // That is a quadratic in the new factor, with these slopes at zero.
        double[] slopes = [.. rg.Select((sum, bin) => sum + (cgg[bin] * own.Values[bin]))];
        double ownMean = own.Dot(cg);
        double Merit(BinnedTerm factor)
        {
            double shift = factor.Dot(cg) - ownMean;
            return factor.Dot(slopes) - (factor.SquaresDot(cgg) / 2) + (shift * shift / total / 2);
        }

        BinnedTerm best = axis.Factors.MaxBy(Merit)!;
        return (best, Merit(best) - Merit(own));
    }
}
