using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Interop;
using MLNet.NesterovTrainers.Platform;
using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Featurizing;

/// <summary>Makes the features of pairs from stock parts.</summary>
/// <remarks>
/// No stock transformer multiplies two slots of a vector, but a linear map can add them. So a product is the
/// exponential of the sum of two logarithms. That is exact for 0 and 1, and good to about 1e-7 between them.
/// The map's matrix is dense, so the pairs are taken in blocks, which keeps its time and size linear in their number.
/// </remarks>
internal static class PairFeatures
{
    // A smaller block has a smaller matrix, but each block fetches the row's values anew.
    private const int PairsInBlock = 64;

    // A linear map cannot take the logarithm of zero, so a finite one stands for it. No Single's is half as low.
    private const string Logarithm = "x => x == 0 ? -1000f : log(abs(x))";
    private const string Exponential = "x => x < -500 ? 0f : exp(x)";

    /// <summary>Adds the blocks of features, if there are any.</summary>
    public static FeatureBlock[] Add(
        ChainBuilder chain, PairTerm[] pairs, NumberFeatures numbers, CategoryFeatures categories)
    {
        if (pairs.Length == 0)
        {
            return [];
        }

        // Each pair gets slots of its own for its factors, since a linear map needs at least as many inputs as outputs.
        PairTerm[][] blocks = [.. pairs.Chunk(PairsInBlock)];
        SimpleTerm[][] computed = Array.ConvertAll(
            blocks, block => block.SelectMany(pair => pair.Factors).Select(each => ToCompute(each, categories)).ToArray());
        FeatureBlock[] factors = chain.Concatenate([.. numbers.Add(computed).Select(parts => (chain.NewName(), parts))]);
        string[] columns = Array.ConvertAll(factors, block => block.Column);
        (RescaleStep[] Shifts, float[][] Sums)[] maps =
            [.. blocks.Select((block, k) => MapsOf(block, computed[k], factors[k].Terms))];

        chain.Rescale(columns.Zip(maps.Select(map => map.Shifts)));
        chain.Apply(Logarithm, columns);
        chain.Add(LinearMap.Create(chain.Environment, [.. columns.Zip(maps.Select(map => map.Sums))]));
        chain.Apply(Exponential, columns);
        return [.. columns.Zip(blocks, (column, block) => new FeatureBlock(column, block))];
    }

    /// <summary>The product of two factors, with the roundings that the chain makes.</summary>
    [MethodImpl(Jit.Inline)]
    public static float Product(float first, float second)
    {
        // Most products are 0 or 1. Without short circuits, this is one branch and easy to predict.
        bool isExact = (first == 0) | (second == 0) | ((first == 1) & (second == 1));
        return isExact ? first * second : (float)Math.Exp((float)Math.Log(first) + (float)Math.Log(second));
    }

    /// <summary>What is subtracted from each factor of a block, and which two factors each pair adds up.</summary>
    /// <param name="pairs">The block's pairs.</param>
    /// <param name="computed">What is computed for each of their factors in turn.</param>
    /// <param name="slots">The same objects, in the order of their slots. Equal terms are told apart by identity.</param>
    private static (RescaleStep[] Shifts, float[][] Sums) MapsOf(
        PairTerm[] pairs, SimpleTerm[] computed, IReadOnlyList<Term> slots)
    {
        Dictionary<Term, int> slotOf = new(ReferenceEqualityComparer.Instance);
        foreach (Term term in slots)
        {
            slotOf.Add(term, slotOf.Count);
        }

        var shifts = new RescaleStep[computed.Length];
        float[][] sums = Array.ConvertAll(pairs, _ => new float[computed.Length]);
        for (int k = 0; k < computed.Length; k++)
        {
            // An opposite is the size of its term minus one.
            int slot = slotOf[computed[k]];
            shifts[slot] = pairs[k / 2].Factors[k % 2].IsOpposite ? new RescaleStep(1, 2) : new RescaleStep(0, 1);
            sums[k / 2][slot] = 1;
        }

        return (shifts, sums);
    }

    /// <summary>A new term of a quantity that is the factor, or the factor's opposite.</summary>
    private static SimpleTerm ToCompute(SimpleTerm factor, CategoryFeatures categories) => factor switch
    {
        CategoryTerm category => categories.AsValue(category),
        _ => factor with { IsOpposite = false },
    };
}
