using Microsoft.ML.Data;

namespace MLNet.NesterovTrainers.TestData;

/// <summary>Generated data with a sparse linear truth and noisy labels. A row depends only on the seed and its number.</summary>
public static class Generated
{
    /// <summary>Uniform features of unit variance, of which the first ten count.</summary>
    public static Dataset Dense(int rows, int width, int seed = 1, double noise = 0.5) =>
        new(Enumerable.Range(0, rows).Select(i => DenseRow(i, width, seed, noise)));

    /// <summary>Rows of unit length like hashed text: a few features are common, and most are rare.</summary>
    public static Dataset Sparse(int rows, int width, int valuesPerRow, int seed = 1) =>
        new(Enumerable.Range(0, rows).Select(i => SparseRow(i, width, valuesPerRow, seed)));

    /// <summary>
    /// Word counts. A row has two words of its class, perhaps one of the other, and filler; a fifth of the labels are wrong.
    /// Many rows then lie exactly on the margin, and many columns exactly at their limit.
    /// </summary>
    public static Dataset Counts(int rows, int width, int seed = 1) => new(Enumerable.Range(0, rows).Select(i =>
    {
        const int ClassWords = 8;
        ulong state = Mix(((ulong)seed << 40) + (ulong)i);
        bool positive = Uniform(ref state) < 0.1;
        float[] counts = new float[width];
        for (int k = Uniform(ref state) < 0.5 ? 0 : 1; k < 13; k++)
        {
            double draw = Uniform(ref state);
            counts[k < 3 ? (positive == (k > 0) ? 0 : ClassWords) + (int)(ClassWords * draw) : (2 * ClassWords) + (int)((width - (2 * ClassWords)) * draw * draw * draw)]++;
        }

        return new LabelledRow(positive != (Uniform(ref state) < 0.2), Dataset.Sparse(counts));
    }));

    /// <summary>Sparse rows, of which about one in fifty is positive: those that have one of some telling features, but for a few wrong labels.</summary>
    public static Dataset RarePositives(int rows, int width, int valuesPerRow) => Sparse(rows, width, valuesPerRow).Map((row, i) =>
    {
        bool isTold = row.Features.Items().Any(item => Mix((ulong)item.Key) % 400 == 0);
        return row with { Label = isTold != (Mix((ulong)i) % 2000 == 0) };
    });

    public static LabelledRow DenseRow(long index, int width, int seed = 1, double noise = 0.5)
    {
        ulong state = Mix(((ulong)seed << 40) + (ulong)index);
        float[] values = new float[width];
        double score = 0.3 + (noise * Bell(ref state));
        for (int j = 0; j < width; j++)
        {
            values[j] = (float)((Uniform(ref state) - 0.5) * Math.Sqrt(12));
            score += j < 10 ? values[j] * (j % 2 == 0 ? 1 : -1) * (1 - (0.08 * j)) : 0;
        }

        return new LabelledRow(score > 0, new VBuffer<float>(width, values));
    }

    public static LabelledRow SparseRow(long index, int width, int valuesPerRow, int seed = 1)
    {
        const double Flattening = 10;
        ulong state = Mix(((ulong)seed << 40) + (ulong)index);
        int[] indices = new int[valuesPerRow];
        double logRange = Math.Log(1 + (width / Flattening));
        for (int k = 0; k < indices.Length; k++)
        {
            // Zipf's law, with the ranks scattered over the columns.
            double rank = Flattening * (Math.Exp(logRange * Uniform(ref state)) - 1);
            indices[k] = (int)(Mix((ulong)rank) % (ulong)width);
        }

        Array.Sort(indices);
        int count = 0;
        foreach (int j in indices)
        {
            indices[count] = j;
            count += count == 0 || j != indices[count - 1] ? 1 : 0;
        }

        float[] values = new float[count];
        double score = 0.1 * Bell(ref state);
        for (int k = 0; k < count; k++)
        {
            values[k] = (float)((0.5 + Uniform(ref state)) / Math.Sqrt(count * 13 / 12.0));
            ulong truth = Mix((ulong)indices[k] + 77);
            score += truth % 5 == 0 ? values[k] * Bell(ref truth) : 0;
        }

        return new LabelledRow(score > 0, new VBuffer<float>(width, count, values, indices));
    }

    private static ulong Mix(ulong x)
    {
        x = (x + 1) * 0x9E3779B97F4A7C15;
        x = (x ^ (x >> 32)) * 0xD6E8FEB86659FD93;
        return x ^ (x >> 32);
    }

    private static double Uniform(ref ulong state) => (Mix(++state) >> 11) / (double)(1L << 53);

    private static double Bell(ref ulong state) => 2 * (Uniform(ref state) + Uniform(ref state) + Uniform(ref state) - 1.5);
}
