using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Transforms.Text;

namespace MLNet.NesterovTrainers.TestData;

/// <summary>Cached training and test rows with a key Label and Features.</summary>
public sealed record ClassSplit(IDataView Train, IDataView Test)
{
    public double Accuracy(ITransformer model)
    {
        IDataView scored = model.Transform(Test);
        return scored.GetColumn<uint>("Label").Zip(scored.GetColumn<uint>("PredictedLabel"), (label, predicted) => label == predicted ? 1.0 : 0).Average();
    }

    /// <summary>Judges a model whose scores are probabilities.</summary>
    public ProbabilityGrades Grade(ITransformer model)
    {
        IDataView scored = model.Transform(Test);
        var rows = scored.GetColumn<uint>("Label").Zip(scored.GetColumn<float[]>("Score"), (label, scores) => (True: label > 0 ? scores[label - 1] : 0, Top: scores.Max())).ToArray();
        double miss = rows.GroupBy(row => Math.Min(9, (int)(10 * row.Top))).Sum(bin => Math.Abs(bin.Sum(row => row.Top - (row.True == row.Top ? 1.0 : 0))));
        return new ProbabilityGrades(rows.Average(row => -Math.Log(Math.Max(1e-15, row.True))), Accuracy(model), miss / rows.Length);
    }

    public KeyedRow[] TrainingRows() => [.. new MLContext(1).Data.CreateEnumerable<KeyedRow>(Train, reuseRowObject: false)];

    /// <summary>Some training rows, with the key and the width of all.</summary>
    public IDataView View(KeyedRow[] rows)
    {
        var schema = SchemaDefinition.Create(typeof(KeyedRow));
        schema[nameof(KeyedRow.Label)].ColumnType = Train.Schema["Label"].Type;
        schema[nameof(KeyedRow.Features)].ColumnType = Train.Schema["Features"].Type;

        // CreateEnumerable gives keys from 1, and LoadFromEnumerable takes them from 0.
        return new MLContext(1).Data.LoadFromEnumerable(Array.ConvertAll(rows, row => new KeyedRow { Label = row.Label - 1, Features = row.Features }), schema);
    }
}

/// <param name="LogLoss">The mean log-loss in nats.</param>
/// <param name="Accuracy">The share of right predictions.</param>
/// <param name="CalibrationError">The distance between the top probability and the hit rate, over ten bins of equal width, weighted by their rows.</param>
public sealed record ProbabilityGrades(double LogLoss, double Accuracy, double CalibrationError);

public sealed class KeyedRow
{
    public uint Label { get; set; }

    public VBuffer<float> Features { get; set; }
}

/// <summary>The suite's sets of many classes, and its texts.</summary>
public static class ClassData
{
    public static IReadOnlyList<string> NumericSets { get; } = ["dna", "letter", "satimage"];

    public static IReadOnlyList<string> TextSets { get; } = ["banking77", "corefx_issues", "trec6"];

    /// <summary>The splits of the suite's protocol. Numbers are normalised, and texts go through FeaturizeText.</summary>
    public static IEnumerable<ClassSplit> Splits(string set)
    {
        if (!NumericSets.Contains(set))
        {
            return Suite.Deal(Texts(set), row => row.Label).Select(fold => Featurise(fold.Train, fold.Test));
        }

        var ml = new MLContext(1);
        IDataView file = ml.Data.LoadFromLibSvmFile(SharedData.PathOf($"suite/multiclass/{set}.svm.gz"), new LibSvmOptions { KeyLabel = true });
        var schema = SchemaDefinition.Create(typeof(Numbers));
        schema[nameof(Numbers.Features)].ColumnType = file.Schema["Features"].Type;
        Numbers[] rows = [.. file.GetColumn<uint>("Label").Zip(file.GetColumn<float[]>("Features"), (label, features) => new Numbers(label, features))];
        return Suite.Deal(rows, row => row.Label).Select(fold =>
            Prepare(ml, ml.Transforms.NormalizeMinMax("Features"), ml.Data.LoadFromEnumerable(fold.Train, schema), ml.Data.LoadFromEnumerable(fold.Test, schema)));
    }

    public static LabelledText[] Texts(string set) => SharedData.ReadTexts($"suite/text/{set}.tsv");

    /// <summary>A text set of two classes, whose positive class is that of its first row.</summary>
    public static IDataView BinaryTexts(MLContext ml, string set)
    {
        LabelledText[] texts = Texts(set);
        return ml.Data.LoadFromEnumerable(Array.ConvertAll(texts, row => new BinaryText(row.Label == texts[0].Label, row.Text)));
    }

    public static ClassSplit Featurise(LabelledText[] train, LabelledText[] test)
    {
        var ml = new MLContext(1);
        TextFeaturizingEstimator featuriser = ml.Transforms.Text.FeaturizeText("Features", nameof(LabelledText.Text));
        return Prepare(ml, featuriser, ml.Data.LoadFromEnumerable(train), ml.Data.LoadFromEnumerable(test));
    }

    private static ClassSplit Prepare(MLContext ml, IEstimator<ITransformer> featuriser, IDataView train, IDataView test)
    {
        ITransformer fitted = ml.Transforms.Conversion.MapValueToKey("Label").Append(featuriser).Fit(train);
        return new ClassSplit(Dataset.Cache(ml, fitted.Transform(train)), Dataset.Cache(ml, fitted.Transform(test)));
    }

    private sealed record Numbers(uint Label, float[] Features);

    private sealed record BinaryText(bool Label, string Text);
}

public sealed record LabelledText(string Label, string Text);
