using System.Collections;
using System.Diagnostics;
using Microsoft.ML;
using Microsoft.ML.Runtime;

namespace MLNet.NesterovTrainers.Interop;

/// <summary>
/// A stock transformer that counts given n-grams. It is ProduceNgrams, fitted on no rows and then filled. A fit on
/// made-up rows would also take in the shorter n-grams within each, or need a column for each length.
/// </summary>
internal static class NgramCounter
{
    private delegate bool TryAdd(uint[] sequence, int start, int end, out int slot);

    /// <param name="environment">The environment.</param>
    /// <param name="noRows">A view without rows that has the columns.</param>
    /// <param name="columns">Vectors of keys, which are counted in place. Each different n-gram gets a slot in turn.</param>
    public static ITransformer Create(
        IHostEnvironment environment, IDataView noRows, (string Column, uint[][] Ngrams)[] columns)
    {
        var lengths = columns.Select(each => (each.Column, each.Ngrams.Max(ngram => ngram.Length)));
        ITransformer counter = InternalTransformers.Ngrams(environment, lengths).Fit(noRows);
        Array pools = MLNetInternals.Read<Array>(counter, "_ngramMaps");
        IList infos = MLNetInternals.Read<IList>(counter, "_transformInfos");
        for (int k = 0; k < columns.Length; k++)
        {
            object pool = pools.GetValue(k)!;
            TryAdd add = MLNetInternals.FindMethod(pool.GetType(), "TryAdd").CreateDelegate<TryAdd>(pool);
            bool[] hasLength = MLNetInternals.Read<bool[]>(infos[k]!, "NonEmptyLevels");
            foreach (uint[] ngram in columns[k].Ngrams)
            {
                bool isNew = add(ngram, 0, ngram.Length, out _);
                Debug.Assert(isNew, "Each n-gram has a slot of its own.");
                hasLength[ngram.Length - 1] = true;
            }
        }

        return counter;
    }
}
