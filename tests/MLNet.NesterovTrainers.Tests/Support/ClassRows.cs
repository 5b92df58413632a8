namespace MLNet.NesterovTrainers.Tests.Support;

/// <summary>A row of one of up to 40 classes, whose label counts from 0.</summary>
internal sealed record ClassRow(uint Label, [property: VectorType(ClassRows.Width)] float[] Features, float Weight = 1, int Group = 0);

/// <summary>Rows whose true probabilities are known: class k is a unit normal cloud about a point on axis k.</summary>
internal static class ClassRows
{
    public const int Width = 40;

    public static ClassRow[] Generate(int count, int classes, double distance = 2, int seed = 1) =>
    [
        .. Enumerable.Range(0, count).Select(i =>
        {
            var random = new Random((1_000_003 * seed) + (7919 * i));
            random = new Random(random.Next() ^ random.Next());
            double Normal() => Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());

            return new ClassRow((uint)(i % classes), [.. Enumerable.Range(0, Width).Select(j => (float)(Normal() + (j == i % classes ? distance : 0)))], Group: i);
        }),
    ];

    /// <summary>The log-loss of the true probabilities, where the classes are equally common.</summary>
    public static double BestLogLoss(ClassRow[] rows, int classes, double distance = 2) =>
        rows.Average(row => Math.Log(row.Features.Take(classes).Sum(x => Math.Exp(distance * x))) - (distance * row.Features[row.Label]));

    public static IDataView View(IEnumerable<ClassRow> rows, int classes)
    {
        var schema = SchemaDefinition.Create(typeof(ClassRow));
        schema[nameof(ClassRow.Label)].ColumnType = new KeyDataViewType(typeof(uint), classes);
        return new MLContext(1).Data.LoadFromEnumerable(rows, schema);
    }

    public static float[][] Weights(LinearMulticlassModelParametersBase model)
    {
        VBuffer<float>[] weights = [];
        model.GetWeights(ref weights, out _);
        return Array.ConvertAll(weights, each => each.DenseValues().ToArray());
    }

    /// <summary>The share of some rows whose class a model predicts.</summary>
    public static double Recall(ITransformer model, IEnumerable<ClassRow> rows, int classes) => new ClassSplit(View([], classes), View(rows, classes)).Accuracy(model);
}
