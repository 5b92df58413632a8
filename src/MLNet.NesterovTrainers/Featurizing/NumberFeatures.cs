using Microsoft.ML.Data;
using MLNet.NesterovTrainers.Interop;
using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Featurizing;

/// <summary>
/// Makes the features of quantities from stock parts. Each value is copied once for each of its terms, and then the
/// copies of all terms with the same steps are transformed as one vector. A transformer for each term would be far too
/// slow.
/// </summary>
/// <param name="chain">Where the transformers go.</param>
/// <param name="sources">The working copy of each column. A column that is not listed is one itself.</param>
internal sealed class NumberFeatures(ChainBuilder chain, IReadOnlyDictionary<string, string> sources)
{
    // The columns of which some copy fails on a vector of the wrong length.
    private readonly HashSet<string> _checkedColumns = [];

    /// <summary>Adds blocks that have each of some terms once, in an order of their own.</summary>
    /// <param name="batches">Sets of terms. Each gets blocks of its own, but they share the transformers.</param>
    /// <param name="stepsOf">What to make of each term's copy of its input.</param>
    public List<FeatureBlock>[] Add(SimpleTerm[][] batches, Func<SimpleTerm, StockStep[]> stepsOf)
    {
        List<FeatureBlock>[] blocks = Array.ConvertAll(batches, _ => new List<FeatureBlock>());
        var alike = batches.SelectMany((terms, batch) => terms.Select(term => (Term: term, Batch: batch)))
            .OrderBy(each => (TermKinds.RankOf(each.Term.Fields[0]), !each.Term.Input.IsSingle))
            .GroupBy(each => (each.Term.Input.IsSingle, FormOf(stepsOf(each.Term))));
        foreach (var group in alike)
        {
            IGrouping<int, SimpleTerm>[] byBatch = [.. group.GroupBy(each => each.Batch, each => each.Term)];
            FeatureBlock[] made = AddCopies(byBatch);
            AddSteps(made, stepsOf);
            for (int k = 0; k < made.Length; k++)
            {
                blocks[byBatch[k].Key].Add(made[k]);
            }
        }

        return blocks;
    }

    private static string FormOf(StockStep[] steps) => string.Join('\n', steps.Select(step => step.Form));

    /// <summary>Turns the copies in some blocks into their terms, whose steps all have the same forms.</summary>
    private void AddSteps(FeatureBlock[] blocks, Func<SimpleTerm, StockStep[]> stepsOf)
    {
        StockStep[][][] stepsOfSlots =
            Array.ConvertAll(blocks, block => block.Terms.Cast<SimpleTerm>().Select(stepsOf).ToArray());
        for (int k = 0; k < stepsOfSlots[0][0].Length; k++)
        {
            IEnumerable<(string, T[])> Each<T>()
                where T : StockStep =>
                blocks.Zip(stepsOfSlots, (block, slots) => (block.Column, Array.ConvertAll(slots, all => (T)all[k])));

            switch (stepsOfSlots[0][0][k])
            {
                case RescaleStep:
                    chain.Rescale(Each<RescaleStep>());
                    break;
                case ReplaceMissingStep:
                    chain.ReplaceMissing(Each<ReplaceMissingStep>());
                    break;
                case ExpressionStep expression:
                    chain.Apply($"x => {expression.OfX}", Array.ConvertAll(blocks, block => block.Column));
                    break;
                case var unknown:
                    throw new NotSupportedException($"No transformer is known for the step {unknown}.");
            }
        }
    }

    /// <summary>Adds a vector for each set of terms, with a copy of its input for each term.</summary>
    private FeatureBlock[] AddCopies(IEnumerable<SimpleTerm>[] sets)
    {
        List<SlotChoice> partialCopies = [];
        List<Concatenation> vectors = [];
        List<FeatureBlock> blocks = [];
        foreach (IEnumerable<SimpleTerm> terms in sets)
        {
            List<Term> ordered = [];
            List<(string Column, string? Alias)> copies = [];
            foreach ((SimpleTerm[] layer, int depth) in terms.GroupBy(term => term.Input.Column).SelectMany(Layers))
            {
                TermInput input = layer[0].Input;
                string copy = sources.GetValueOrDefault(input.Column, input.Column);
                bool needsCheck = _checkedColumns.Add(input.Column);
                if (layer.Length < input.Type.SlotCount())
                {
                    partialCopies.Add(Choose(layer, copy, needsCheck));
                    copy = partialCopies[^1].Output;
                }

                bool isVector = input.Type is VectorDataViewType;
                copies.Add((copy, isVector ? FormattableString.Invariant($"{input.Column}.{depth + 1}") : layer[0].Name));
                ordered.AddRange(layer);
            }

            vectors.Add(new Concatenation(chain.NewName(), copies));
            blocks.Add(new FeatureBlock(vectors[^1].Output, ordered));
        }

        if (partialCopies.Count > 0)
        {
            chain.Add(InternalTransformers.KeepSlots(chain.Environment, partialCopies));
        }

        chain.Add(InternalTransformers.Concatenate(chain.Environment, vectors));
        return [.. blocks];
    }

    /// <summary>The slots of a vector that some terms read.</summary>
    /// <remarks>
    /// Dropping slots takes a vector that is too short in silence, but Concatenate checks each of two or more parts.
    /// So once for each column, the slots are taken from the vector joined to itself.
    /// </remarks>
    private SlotChoice Choose(SimpleTerm[] layer, string vector, bool needsCheck)
    {
        int[] slots = Array.ConvertAll(layer, term => term.Input.Slot!.Value);
        int width = layer[0].Input.Type.SlotCount();
        if (!needsCheck || width > int.MaxValue / 2)
        {
            return new SlotChoice(chain.NewName(), vector, slots, width);
        }

        var twice = new Concatenation(chain.NewName(), [(vector, vector), (vector, vector)]);
        chain.Add(InternalTransformers.Concatenate(chain.Environment, [twice]));
        return new SlotChoice(chain.NewName(), twice.Output, slots, 2 * width);
    }

    /// <summary>
    /// ML.NET cannot take one slot out of a vector cheaply. So layer k holds all the slots that have a kth term.
    /// </summary>
    private static IEnumerable<(SimpleTerm[] Layer, int Depth)> Layers(IEnumerable<SimpleTerm> ofColumn) =>
        ofColumn.GroupBy(term => term.Input.Slot)
            .OrderBy(ofSlot => ofSlot.Key)
            .SelectMany(ofSlot => ofSlot.Select((term, depth) => (Term: term, Depth: depth)))
            .GroupBy(each => each.Depth, each => each.Term)
            .Select(layer => (layer.ToArray(), layer.Key));
}
