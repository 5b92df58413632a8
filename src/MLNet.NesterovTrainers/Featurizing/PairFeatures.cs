using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Interop;
using MLNet.NesterovTrainers.Platform;
using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Featurizing;

/// <summary>Makes the features of pairs from stock parts.</summary>
/// <remarks>
/// No stock transformer multiplies two slots of a vector, but a linear map can add them. So a product is the
/// exponential of the sum of two logarithms. That is exact for 0 and 1, and good to about 1e-7 between them.
/// </remarks>
internal static class PairFeatures
{
    // A linear map cannot take the logarithm of zero, so a finite one stands for it. No Single's is half as low.
    private const string Logarithm = "x => x == 0 ? -1000f : log(abs(x))";
    private const string Exponential = "x => x < -500 ? 0f : exp(x)";

    /// <summary>Adds the block of features, if there are any.</summary>
    public static FeatureBlock[] Add(
        ChainBuilder chain, PairTerm[] pairs, NumberFeatures numbers, CategoryFeatures categories)
    {
        if (pairs.Length == 0)
        {
            return [];
        }

        // Each pair gets slots of its own for its factors, since a linear map needs at least as many inputs as outputs.
        // A slot is told by the identity of its term.
        SimpleTerm[] factors = [.. pairs.SelectMany(pair => pair.Factors)];
        SimpleTerm[] computed = Array.ConvertAll(factors, factor => ToCompute(factor, categories));
        FeatureBlock block = chain.Concatenate(chain.NewName(), numbers.Add([computed])[0]);
        var slotOf = new Dictionary<Term, int>(ReferenceEqualityComparer.Instance);
        foreach (Term term in block.Terms)
        {
            slotOf.Add(term, slotOf.Count);
        }

        // An opposite is the size of its term minus one.
        double[] subtracted = new double[factors.Length];
        float[][] sums = Array.ConvertAll(pairs, _ => new float[factors.Length]);
        for (int k = 0; k < factors.Length; k++)
        {
            int slot = slotOf[computed[k]];
            subtracted[slot] = factors[k].IsOpposite ? 1 : 0;
            sums[k / 2][slot] = 1;
        }

        chain.Rescale([(block.Column, Array.ConvertAll(subtracted, low => new RescaleStep(low, low + 1)))]);
        chain.Apply(Logarithm, block.Column);
        chain.Add(LinearMap.Create(chain.Catalog, block.Column, sums));
        chain.Apply(Exponential, block.Column);
        return [new FeatureBlock(block.Column, pairs)];
    }

    /// <summary>The product of two factors, with the roundings that the chain makes.</summary>
    [MethodImpl(Jit.Inline)]
    public static float Product(float first, float second)
    {
        // Most products are 0 or 1. Without short circuits, this is one branch and easy to predict.
        bool isExact = (first == 0) | (second == 0) | ((first == 1) & (second == 1));
        return isExact ? first * second : (float)Math.Exp((float)Math.Log(first) + (float)Math.Log(second));
    }

    /// <summary>A new term of a quantity that is the factor, or the factor's opposite.</summary>
    private static SimpleTerm ToCompute(SimpleTerm factor, CategoryFeatures categories) => factor switch
    {
        CategoryTerm category => categories.AsValue(category),
        _ => factor with { IsOpposite = false },
    };
}
