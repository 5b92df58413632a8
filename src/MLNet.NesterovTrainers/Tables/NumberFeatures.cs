using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Interop;

namespace MLNet.NesterovTrainers.Tables;

/// <summary>Makes the features of numbers. Each value is copied once for each of its features, and then all the copies are transformed as one vector.</summary>
internal static class NumberFeatures
{
    /// <param name="chain">Where the transformers go.</param>
    /// <param name="columns">Columns of one type.</param>
    /// <param name="intervals">How many pieces a range is cut into.</param>
    public static FeatureBlock? AddRamps(ChainBuilder chain, TableColumn[] columns, int intervals)
    {
        FeatureBlock? block = AddCopies(chain, columns, (column, slot) => RampsOf(column, slot, intervals));
        if (block is not null)
        {
            chain.Rescale(block.Column, [.. block.Features.Select(ramp => ramp.Low)], [.. block.Features.Select(ramp => ramp.High)]);
            chain.Apply("x => x < 0 ? 0f : (x > 1 ? 1f : single(x))", block.Column);
            chain.ReplaceMissing(block.Column, [.. block.Features.Select(ramp => ramp.At(ramp.Median))]);
        }

        return block;
    }

    /// <summary>Flags the missing values of the columns that had any. A constant column gets its flag too, so that every column has a feature.</summary>
    public static FeatureBlock? AddMissing(ChainBuilder chain, TableColumn[] columns)
    {
        FeatureBlock? block = AddCopies(chain, columns, (column, slot) =>
        {
            NumberSummary numbers = column.Numbers[slot];
            return numbers.HasMissing || numbers.IsConstant ? [new TableFeature(TableFeatureKind.Missing, column.NameOf(slot))] : [];
        });
        if (block is not null)
        {
            chain.Apply("x => isna(x) ? 1f : 0f", block.Column);
        }

        return block;
    }

    /// <summary>One ramp over the whole range, and two for each inner knot: up to it, and from it on. So one weight makes a line, or a line with one bend.</summary>
    private static List<TableFeature> RampsOf(TableColumn column, int slot, int intervals)
    {
        double[] knots = column.Numbers[slot].Knots(intervals);
        if (knots.Length == 0)
        {
            return [];
        }

        var whole = new TableFeature(TableFeatureKind.Ramp, column.NameOf(slot)) { Unit = column.Unit, Low = knots[0], High = knots[^1], Median = column.Numbers[slot].Median };
        List<TableFeature> ramps = [whole];
        foreach (double knot in knots[1..^1])
        {
            ramps.Add(whole with { High = knot });
            ramps.Add(whole with { Low = knot });
        }

        return ramps;
    }

    /// <summary>Adds a vector with a copy of a value for each of its features; or nothing, if there are no features.</summary>
    private static FeatureBlock? AddCopies(ChainBuilder chain, TableColumn[] columns, Func<TableColumn, int, List<TableFeature>> featuresOf)
    {
        List<TableFeature> features = [];
        List<(string Column, string? Alias)> copies = [];
        List<(string Output, string Input, int[] Slots)> partialCopies = [];
        foreach (TableColumn column in columns)
        {
            List<TableFeature>[] bySlot = [.. Enumerable.Range(0, column.Width).Select(slot => featuresOf(column, slot))];
            int mostFeatures = bySlot.Max(each => each.Count);

            // ML.NET cannot take one slot out of a vector cheaply. So copy k holds all the slots that have a kth feature.
            for (int k = 0; k < mostFeatures; k++)
            {
                int[] slots = [.. Enumerable.Range(0, column.Width).Where(slot => k < bySlot[slot].Count)];
                features.AddRange(slots.Select(slot => bySlot[slot][k]));
                string copy = column.Source;
                if (slots.Length < column.Width)
                {
                    copy = chain.NewName();
                    partialCopies.Add((copy, column.Source, slots));
                }

                copies.Add((copy, column.IsVector ? $"{column.Name}.{k + 1}" : features[^1].Name));
            }
        }

        if (features.Count == 0)
        {
            return null;
        }

        if (partialCopies.Count > 0)
        {
            chain.Add(InternalTransformers.KeepSlots(chain.Environment, partialCopies));
        }

        var block = new FeatureBlock(chain.NewName(), features);
        chain.Add(InternalTransformers.Concatenate(chain.Environment, block.Column, copies));
        return block;
    }
}
