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
    // A smaller block has a smaller matrix, but its pairs share fewer factors.
    private const int MostPairsInBlock = 128;

    // A linear map cannot take the logarithm of zero, so a finite one stands for it. No Single's is half as low.
    private const int LogarithmOfZero = -1000;
    private const string Exponential = "x => x < -500 ? 0f : (x == 0 ? 1f : exp(x))";

    /// <summary>Adds the blocks of features, if there are any.</summary>
    public static FeatureBlock[] Add(
        ChainBuilder chain, PairTerm[] pairs, NumberFeatures numbers, CategoryFeatures categories)
    {
        if (pairs.Length == 0)
        {
            return [];
        }

        SimpleTerm AsQuantity(SimpleTerm factor) =>
            factor is CategoryTerm category ? categories.AsValue(category) with { IsOpposite = factor.IsOpposite } : factor;

        PairTerm[][] blocks = [.. Blocks(pairs)];
        SimpleTerm[][] factors = Array.ConvertAll(blocks, block => FactorsOf(block).Select(AsQuantity).ToArray());
        FeatureBlock[] logarithms =
            chain.Concatenate([.. numbers.Add(factors, StepsToLogarithm).Select(parts => (chain.NewName(), parts))]);
        string[] columns = Array.ConvertAll(logarithms, block => block.Column);

        float[][] SumsOf(PairTerm[] block, FeatureBlock slots)
        {
            Dictionary<Term, int> slotOf = slots.Terms.Select((term, slot) => (term, slot)).ToDictionary();
            return Array.ConvertAll(block, pair =>
            {
                float[] row = new float[slotOf.Count];
                row[slotOf[AsQuantity(pair.First)]]++;
                row[slotOf[AsQuantity(pair.Second)]]++;
                return row;
            });
        }

        chain.Add(LinearMap.Create(chain.Environment, [.. columns.Zip(blocks.Zip(logarithms, SumsOf))]));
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

    private static IEnumerable<SimpleTerm> FactorsOf(IEnumerable<PairTerm> pairs) =>
        pairs.SelectMany(pair => pair.Factors).Distinct();

    /// <summary>Runs of pairs that have at least as many factors, since a linear map cannot lengthen a vector.</summary>
    private static IEnumerable<PairTerm[]> Blocks(PairTerm[] pairs)
    {
        for (int start = 0, length = 0; start < pairs.Length; start += length)
        {
            HashSet<SimpleTerm> factors = [];
            for (int count = 1; count <= MostPairsInBlock && start + count <= pairs.Length; count++)
            {
                factors.UnionWith(pairs[start + count - 1].Factors);
                length = factors.Count >= count ? count : length;
            }

            yield return pairs[start..(start + length)];
        }
    }

    /// <summary>A factor's own steps, with the logarithm folded in. Each step costs about as much as the map does.</summary>
    private static StockStep[] StepsToLogarithm(SimpleTerm factor)
    {
        StockStep[] steps = factor.StockSteps;
        int last = Array.FindLastIndex(steps, step => step is ExpressionStep);
        string value = ((ExpressionStep)steps[last]).OfX;
        string y = factor.IsOpposite ? $"1f - ({value})" : value;
        string zero = ValueText.Of(LogarithmOfZero);
        steps[last] = new ExpressionStep($"with(y = {y}; y == 0 ? {zero}f : (y == 1 ? 0f : log(y)))");
        if (steps[^1] is ReplaceMissingStep missing)
        {
            float replacement = factor.IsOpposite ? 1 - (float)missing.Value : (float)missing.Value;
            steps[^1] = new ReplaceMissingStep(replacement == 0 ? LogarithmOfZero : Math.Log(replacement));
        }

        // A column of zeros and ones needs no rescaling.
        return Array.FindAll(steps, step => step is not RescaleStep { Low: 0, High: 1 });
    }
}
