using Microsoft.ML.Data;

namespace Quickstart;

/// <summary>A row for ML.NET. The size of its vector comes from <see cref="Schema"/>, since a file decides it.</summary>
internal sealed class Sample
{
    public bool Label { get; set; }

    public float[] Features { get; set; } = [];

    public static SchemaDefinition Schema(int width)
    {
        var schema = SchemaDefinition.Create(typeof(Sample));
        schema[nameof(Features)].ColumnType = new VectorDataViewType(NumberDataViewType.Single, width);
        return schema;
    }
}

/// <summary>Random rows whose label depends on a few known features, and on noise.</summary>
internal static class GeneratedData
{
    public const int Width = 500;

    public static int[] TrueFeatures { get; } = [.. Enumerable.Range(0, 20).Select(k => 25 * k)];

    public static Sample[] Rows(int count, int seed)
    {
        var random = new Random(seed);
        float Draw() => (2 * random.NextSingle()) - 1;

        return [.. Enumerable.Range(0, count).Select(_ =>
        {
            float[] features = [.. Enumerable.Range(0, Width).Select(_ => Draw())];
            double score = TrueFeatures.Sum(j => features[j] * (j % 2 == 0 ? 1 : -1) * (0.5 + (j / (double)Width)));
            return new Sample { Label = score + Draw() > 0.3, Features = features };
        })];
    }
}
