namespace MLNet.NesterovTrainers.Tests.Support;

/// <summary>A sparse row of one of many classes, whose label counts from 0.</summary>
internal sealed record TopicRow(uint Label, VBuffer<float> Features, float Weight = 1);

/// <summary>Rows like those of short texts, which are solved in blocks: each class has some words of its own.</summary>
internal static class TopicRows
{
    public const int Width = 1200;

    private const int WordsOfClass = 30;
    private const int WordsInRow = 12;

    public static TopicRow[] Generate(int count, int classes, int seed = 1)
    {
        var random = new Random(seed);
        int Word(int label) =>
            random.Next(3) == 0 ? (WordsOfClass * label) + random.Next(2 * WordsOfClass) : random.Next(Width);

        TopicRow Draw(int label)
        {
            int[] words = [.. Enumerable.Range(0, WordsInRow).Select(_ => Word(label)).Distinct().Order()];
            float[] values = Array.ConvertAll(words, _ => 0.15f + (0.3f * random.NextSingle()));
            return new TopicRow((uint)label, new VBuffer<float>(Width, words.Length, values, words));
        }

        return [.. Enumerable.Range(0, count).Select(i => Draw(i % classes))];
    }

    /// <summary>The same row with each value changed. The function gets the column too.</summary>
    public static TopicRow Map(this TopicRow row, Func<int, float, float> change) =>
        row with { Features = Dataset.Sparse([.. row.Features.DenseValues().Select((x, j) => change(j, x))]) };

    public static IDataView View(IEnumerable<TopicRow> rows, int classes)
    {
        var schema = SchemaDefinition.Create(typeof(TopicRow));
        schema[nameof(TopicRow.Label)].ColumnType = new KeyDataViewType(typeof(uint), classes);
        schema[nameof(TopicRow.Features)].ColumnType = new VectorDataViewType(NumberDataViewType.Single, Width);
        return new MLContext(1).Data.LoadFromEnumerable(rows, schema);
    }

    /// <summary>The problem of one class against the rest.</summary>
    public static Dataset AgainstTheRest(IEnumerable<TopicRow> rows, int label) =>
        new(rows.Select(row => new LabelledRow(row.Label == label, row.Features, row.Weight)));
}
