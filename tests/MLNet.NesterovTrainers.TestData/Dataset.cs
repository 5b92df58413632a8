using Microsoft.ML;
using Microsoft.ML.Calibrators;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers;

namespace MLNet.NesterovTrainers.TestData;

/// <summary>Rows in memory, and a judge of models that shares no code with the trainers.</summary>
public sealed class Dataset(IEnumerable<LabelledRow> rows)
{
    public IReadOnlyList<LabelledRow> Rows { get; } = [.. rows];

    public int Width => Rows[0].Features.Length;

    public long ValueCount => Rows.Sum(row => (long)row.Features.GetValues().Length);

    public static Dataset Dense(params (bool Label, float[] Features)[] rows) =>
        new(rows.Select(row => new LabelledRow(row.Label, new VBuffer<float>(row.Features.Length, row.Features))));

    public static Dataset Read(IDataView view)
    {
        List<LabelledRow> rows = [];
        using DataViewRowCursor cursor = view.GetRowCursor([view.Schema["Label"], view.Schema["Features"]]);
        ValueGetter<bool> getLabel = cursor.GetGetter<bool>(view.Schema["Label"]);
        ValueGetter<VBuffer<float>> getFeatures = cursor.GetGetter<VBuffer<float>>(view.Schema["Features"]);
        while (cursor.MoveNext())
        {
            (bool label, VBuffer<float> features) = (false, default);
            getLabel(ref label);
            getFeatures(ref features);
            rows.Add(new LabelledRow(label, features));
        }

        return new Dataset(rows);
    }

    public static VBuffer<float> Sparse(ReadOnlySpan<float> dense)
    {
        float[] all = dense.ToArray();
        int[] indices = [.. Enumerable.Range(0, all.Length).Where(j => all[j] != 0)];
        return new VBuffer<float>(all.Length, indices.Length, Array.ConvertAll(indices, j => all[j]), indices);
    }

    public static double Score(VBuffer<float> features, ReadOnlySpan<float> weights, double bias)
    {
        ReadOnlySpan<float> values = features.GetValues();
        ReadOnlySpan<int> indices = features.GetIndices();
        double sum = 0;
        for (int k = 0; k < values.Length; k++)
        {
            sum += (double)values[k] * weights[features.IsDense ? k : indices[k]];
        }

        return sum + bias;
    }

    public RowsView View() => new(Width, Rows.Count, index => Rows[(int)index]);

    /// <summary>A view whose label is a key of two classes, false and then true.</summary>
    public IDataView Keyed()
    {
        MLContext ml = new(1);
        IDataView classes = Dense((false, [0]), (true, [0])).View();
        return ml.Transforms.Conversion.MapValueToKey("Label").Fit(classes).Transform(View());
    }

    /// <summary>Each row as many times as its weight, with a weight of 1.</summary>
    public Dataset WeightsAsCopies() => new(Rows.SelectMany(row => Enumerable.Repeat(row with { Weight = 1 }, (int)row.Weight)));

    /// <summary>A view that is already in ML.NET's cache.</summary>
    public IDataView Cached(MLContext ml) => Cache(ml, View());

    /// <summary>Fills a cache with a view's Label and Features.</summary>
    public static IDataView Cache(MLContext ml, IDataView view)
    {
        IDataView cached = ml.Data.Cache(view, "Label", "Features");
        using DataViewRowCursor cursor = cached.GetRowCursor([cached.Schema["Label"], cached.Schema["Features"]]);
        while (cursor.MoveNext())
        {
        }

        return cached;
    }

    public Dataset Shuffled(int seed)
    {
        LabelledRow[] shuffled = [.. Rows];
        new Random(seed).Shuffle(shuffled);
        return new Dataset(shuffled);
    }

    /// <summary>The rows in batches of one size, but for the last.</summary>
    public Dataset[] Batches(int size) => [.. Rows.Chunk(size).Select(batch => new Dataset(batch))];

    public Dataset Map(Func<LabelledRow, int, LabelledRow> change) => new(Rows.Select(change));

    /// <summary>The same labels with other features, made from the dense values and the number of each row.</summary>
    public Dataset MapFeatures(Func<float[], int, float[]> change) => Map((row, i) =>
    {
        float[] values = change([.. row.Features.DenseValues()], i);
        return row with { Features = new VBuffer<float>(values.Length, values) };
    });

    public double Objective(LinearModelParameters model, double l1, double l2, NesterovLoss loss = NesterovLoss.Hinge) => Objective([.. model.Weights], model.Bias, l1, l2, loss);

    /// <summary>The weighted mean loss + l1·‖w‖₁ + (l2/2)·‖w‖².</summary>
    public double Objective(float[] weights, double bias, double l1, double l2, NesterovLoss kind = NesterovLoss.Hinge)
    {
        (double loss, double total) = (0, 0);
        foreach (LabelledRow row in Rows)
        {
            double hinge = Math.Max(0, 1 - ((row.Label ? 1 : -1) * Score(row.Features, weights, bias)));
            loss += row.Weight * (kind == NesterovLoss.Hinge ? hinge : hinge * hinge);
            total += row.Weight;
        }

        return (loss / total) + weights.Sum(w => (l1 * Math.Abs(w)) + (l2 / 2 * w * w));
    }

    /// <summary>The score of each row, in the precision that ML.NET gives.</summary>
    public float[] Scores(LinearModelParameters model)
    {
        float[] weights = [.. model.Weights];
        return [.. Rows.Select(row => (float)Score(row.Features, weights, model.Bias))];
    }

    public double Accuracy(LinearModelParameters model) => Scores(model).Zip(Rows, (score, row) => score > 0 == row.Label ? 1.0 : 0.0).Average();

    /// <summary>The area under the ROC curve, from the mean rank of the positive rows.</summary>
    public double Auc(LinearModelParameters model)
    {
        (double below, double rankSum, double positives) = (0, 0, Rows.Count(row => row.Label));
        foreach (IGrouping<float, bool> tie in Scores(model).Zip(Rows).GroupBy(pair => pair.First, pair => pair.Second.Label).OrderBy(tie => tie.Key))
        {
            rankSum += tie.Count(label => label) * (below + ((tie.Count() + 1) / 2.0));
            below += tie.Count();
        }

        return (rankSum - (positives * (positives + 1) / 2)) / (positives * (Rows.Count - positives));
    }

    /// <summary>The mean log-loss in bits.</summary>
    public double LogLoss(CalibratedModelParametersBase<LinearBinaryModelParameters, PlattCalibrator> model) => Scores(model.SubModel)
        .Select(model.Calibrator.PredictProbability)
        .Zip(Rows, (probability, row) => -Math.Log2(Math.Max(1e-15, row.Label ? probability : 1.0 - probability)))
        .Average();
}
