using Microsoft.ML.Data;

namespace MLNet.NesterovTrainers.TestData;

/// <summary>Generated data with stray values, heavy tails or very rare positives.</summary>
public static class Outliers
{
    /// <summary>Five standard normal features, with the label x₀ + 0.3·x₁ + 0.3·noise > 0.</summary>
    public static Dataset Clean(int seed = 1, int rows = 1000)
    {
        var random = new Random(seed);
        return new Dataset(Enumerable.Range(0, rows).Select(_ =>
        {
            float[] x = [.. Enumerable.Range(0, 5).Select(_ => (float)Normal(random))];
            return new LabelledRow(x[0] + (0.3 * x[1]) + (0.3 * Normal(random)) > 0, new VBuffer<float>(x.Length, x));
        }));
    }

    /// <summary>Standard normal features, with P(true) = sigmoid(x₀ + x₁ + intercept).</summary>
    public static Dataset Logistic(int rows, int width, int seed, double intercept = 0)
    {
        var random = new Random(seed);
        return new Dataset(Enumerable.Range(0, rows).Select(_ =>
        {
            float[] x = [.. Enumerable.Range(0, width).Select(_ => (float)Normal(random))];
            return new LabelledRow(random.NextDouble() < 1 / (1 + Math.Exp(-x[0] - x[1] - intercept)), new VBuffer<float>(width, x));
        }));
    }

    /// <summary>Sets x₀ of the first <paramref name="count"/> rows of a class to a value.</summary>
    public static Dataset Plant(this Dataset data, float value, int count = 1, bool label = true)
    {
        int planted = 0;
        return data.MapFeatures((x, i) => data.Rows[i].Label == label && planted++ < count ? [value, .. x[1..]] : x);
    }

    /// <summary>3,000 documents of 3 to 100 words with Zipf's frequencies, as counts of unit length. Only the first three are positive.</summary>
    public static Dataset RarePositiveText(int seed)
    {
        const int Words = 50_000;
        var random = new Random(seed);
        return new Dataset(Enumerable.Range(0, 3000).Select(i =>
        {
            int length = (int)(3 * Math.Pow(100 / 3.0, random.NextDouble()));
            IGrouping<int, int>[] counts = [.. Enumerable.Range(0, length).Select(_ => (int)Math.Pow(Words, random.NextDouble())).Order().GroupBy(word => word)];
            float norm = MathF.Sqrt(counts.Sum(word => word.Count() * word.Count()));
            return new LabelledRow(i < 3, new VBuffer<float>(Words, counts.Length, [.. counts.Select(word => word.Count() / norm)], [.. counts.Select(word => word.Key)]));
        }));
    }

    public static double Normal(Random random) => Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());
}
