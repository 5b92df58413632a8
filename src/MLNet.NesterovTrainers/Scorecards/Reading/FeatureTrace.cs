using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Transforms;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Interop;
using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Scorecards;

/// <summary>What each slot of a column holds. It is worked out on demand, since few slots may have weights.</summary>
internal delegate SlotMeaning ColumnMeaning(int slot);

/// <summary>Follows a column back to the pipeline's input, and refuses any step that it does not know.</summary>
internal sealed class FeatureTrace(PipelineStep[] steps)
{
    /// <summary>A column as the step at a place reads it.</summary>
    public ColumnMeaning Before(int place, string column)
    {
        int maker = place == 0 ? -1 : Array.FindLastIndex(steps, place - 1, step => step.Makes(column));
        if (maker < 0)
        {
            return OfInput(steps[0].Before[column]);
        }

        PipelineStep step = steps[maker];
        if (InternalTransformers.ConcatenatedInto(column, step.Transformer) is { } parts)
        {
            return TableSteps.Around(steps, maker, column) is { } table ? OfTable(table) : OfParts(maker, parts);
        }

        return step.Transformer is OneToOneTransformerBase transformer
            ? OfOneColumn(maker, transformer, column)
            : throw Refusal.OfStep(step.Transformer, column);
    }

    private static ColumnMeaning OfInput(DataViewSchema.Column column)
    {
        if (column.Type is not VectorDataViewType vector)
        {
            return _ => new ValueSlot(new SourceValue(column.Index, null, column.Name, column.Type));
        }

        if (!vector.IsKnownSize)
        {
            throw Refusal.Because($"Its features come from column '{column.Name}', a vector of varying size.");
        }

        var names = new FeatureNames(column);
        return slot =>
            new ValueSlot(new SourceValue(column.Index, slot, $"{column.Name}.{names.Of(slot)}", vector.ItemType));
    }

    private static DataViewType ItemTypeOf(DataViewSchema.Column column) =>
        (column.Type as VectorDataViewType)?.ItemType ?? column.Type;

    private static ColumnMeaning OfIndicators(
        ColumnMeaning keys, DataViewSchema.Column input, DataViewSchema.Column output)
    {
        int count = (int)((KeyDataViewType)ItemTypeOf(input)).Count;
        int width = ColumnLineage.SizeOf(input);
        if (ColumnLineage.SizeOf(output) == (long)count * width)
        {
            return slot => new SumSlot(0, [SlotAlgebra.Indicator(keys(slot / count), (slot % count) + 1)]);
        }

        // A bag counts each key over all the slots of its input.
        SlotMeaning[] counted = [.. Enumerable.Range(0, width).Select(slot => keys(slot))];
        return slot => new SumSlot(0, Array.ConvertAll(counted, each => SlotAlgebra.Indicator(each, slot + 1)));
    }

    private static ArgumentException NotLinear(NormalizingTransformer normalizer, int pair, string column)
    {
        string methods = Refusal.NameOf(normalizer.GetNormalizerModelParameters(pair)) switch
        {
            "BinNormalizerModelParameters" => "NormalizeBinning or NormalizeSupervisedBinning",
            "CdfNormalizerModelParameters" => "NormalizeLogMeanVariance, or NormalizeMeanVariance with useCdf",
            _ => "a normaliser of Doubles",
        };
        return Refusal.Because(
            $"Its features come through NormalizingTransformer ({methods}), which makes column '{column}'. A scorecard "
            + "can hold only linear normalisers of Singles. FeaturizeTable fits curves, and needs no normaliser.");
    }

    private ColumnMeaning OfParts(int maker, string[] parts)
    {
        ColumnMeaning[] meanings = Array.ConvertAll(parts, part => Before(maker, part));
        int[] starts = new int[parts.Length];
        for (int k = 1; k < parts.Length; k++)
        {
            starts[k] = starts[k - 1] + ColumnLineage.SizeOf(steps[maker].Before[parts[k - 1]]);
        }

        return slot =>
        {
            int found = Array.BinarySearch(starts, slot);
            int part = found >= 0 ? found : ~found - 1;
            return meanings[part](slot - starts[part]);
        };
    }

    private ColumnMeaning OfTable(TableSteps table)
    {
        Dictionary<string, ColumnMeaning> columns = [];
        foreach (TermInput input in table.Inputs.DistinctBy(input => input.Column))
        {
            DataViewType? type = steps[table.Start].Before.GetColumnOrNull(input.Column)?.Type;
            if (input.IsGuessed || !input.Type.Equals(type))
            {
                throw Refusal.Because(
                    $"No single column of the schema fits '{input.Name}' as FeaturizeTable was trained on it. Pass the "
                    + "schema of the training data, which Model.Load also gives.");
            }

            columns[input.Column] = Before(table.Start, input.Column);
        }

        SlotMeaning MeaningOf(TermInput input) => columns[input.Column](input.Slot ?? 0);

        return slot =>
        {
            Term term = table.Terms[slot];
            DraftFactor[] factors = [.. term.Factors.Select(each => TableFactors.Of(each, MeaningOf(each.Input)))];
            return new SumSlot(0, [new DraftTerm(term.Name, factors)]);
        };
    }

    private ColumnMeaning OfOneColumn(int maker, OneToOneTransformerBase transformer, string column)
    {
        (string Output, string Input)[] pairs = StockParameters.ColumnsOf(transformer);
        int pair = Array.FindLastIndex(pairs, each => each.Output == column);
        DataViewSchema.Column input = steps[maker].Before[pairs[pair].Input];

        // The earliest step that is not known is the one to name: it is FeaturizeText, not the normaliser after it.
        ColumnMeaning before = Before(maker, input.Name);
        switch (transformer)
        {
            case ColumnCopyingTransformer:
                return before;

            case NormalizingTransformer normalizer:
                var maps = StockParameters.LinearMaps(normalizer, pair) ?? throw NotLinear(normalizer, pair, column);
                return slot => SlotAlgebra.Rescale(before(slot), maps(slot).Offset, maps(slot).Scale);

            case MissingValueReplacingTransformer replacing:
                var values = StockParameters.Replacements(replacing, pair) ?? throw Refusal.OfStep(replacing, column);
                return slot => SlotAlgebra.ReplaceMissing(before(slot), values(slot))
                    ?? throw Refusal.OfStep(replacing, column);

            case ValueToKeyMappingTransformer mapping when ItemTypeOf(input) is not RowIdDataViewType:
                bool isKey = ItemTypeOf(input) is KeyDataViewType;
                object[] known = StockParameters.Vocabulary(mapping, pair);
                Cell[] vocabulary = Array.ConvertAll(known, value => InputValues.CellOf(value, isKey));
                return slot => SlotAlgebra.MapToKey(before(slot), vocabulary, input.Name);

            case KeyToVectorMappingTransformer:
                return OfIndicators(before, input, steps[maker].After[column]);

            default:
                throw Refusal.OfStep(transformer, column);
        }
    }
}
