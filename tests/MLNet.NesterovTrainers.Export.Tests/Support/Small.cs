namespace MLNet.NesterovTrainers.Export.Tests.Support;

/// <summary>Small tables and models, for tests that need certain names or values.</summary>
internal static class Small
{
    public static (string, DataViewType, object[]) Column<T>(string name, IEnumerable<T> values)
    {
        object[] all = [.. values.Cast<object>()];
        DataViewType type = all[0] switch
        {
            string => TextDataViewType.Instance,
            bool => BooleanDataViewType.Instance,
            float => NumberDataViewType.Single,
            double => NumberDataViewType.Double,
            int => NumberDataViewType.Int32,
            DateTime => DateTimeDataViewType.Instance,
            DateTimeOffset => DateTimeOffsetDataViewType.Instance,
            TimeSpan => TimeSpanDataViewType.Instance,
            float[] vector => new VectorDataViewType(NumberDataViewType.Single, vector.Length),
            _ => throw new ArgumentException("A column of another type.", nameof(values)),
        };
        return (name, type, all);
    }

    /// <summary>
    /// Columns of random numbers under these names, and a label that is true where their sum is large.
    /// </summary>
    public static TableOfValues Numbers(params string[] names)
    {
        const int Count = 60;
        var random = new Random(1);
        float[][] columns = [.. names.Select(_ => Draw(random, Count))];
        IEnumerable<bool> labels =
            Enumerable.Range(0, Count).Select(row => columns.Average(column => column[row]) > 0.5);
        return new TableOfValues([.. names.Select((name, k) => Column(name, columns[k])), Column("Label", labels)]);
    }

    /// <summary>A model of every column but Label, in which every feature that varies has a weight.</summary>
    public static ITransformer Fit(IDataView table)
    {
        var ml = new MLContext(1);
        string[] inputs = [.. table.Schema.Select(column => column.Name).Where(name => name != "Label")];
        return ml.Transforms.FeaturizeTable("Features", inputs)
            .Append(ml.BinaryClassification.Trainers.NesterovPsg(l2Regularization: 0.05f))
            .Fit(table);
    }

    public static Example Example(IDataView table) => new(Fit(table), table);

    /// <summary>A model with a weight for each of so many raw numbers.</summary>
    public static Example Wide(int width)
    {
        var random = new Random(1);
        float[][] rows = [.. Enumerable.Range(0, 4).Select(_ => Draw(random, width))];
        var table = new TableOfValues(Column("Features", rows), Column("Label", [true, false, true, false]));
        var example = new Example(
            new MLContext(1).BinaryClassification.Trainers.NesterovPsg(l2Regularization: 1).Fit(table), table);
        Assert.Equal(width, example.Card.Terms.Count);
        return example;
    }

    private static float[] Draw(Random random, int count) =>
        [.. Enumerable.Range(0, count).Select(_ => random.NextSingle())];
}
