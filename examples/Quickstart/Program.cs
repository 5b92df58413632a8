using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Runtime;
using MLNet.NesterovTrainers;
using Quickstart;

bool zeroBased = args.Contains("--zero-based");
string[] files = [.. args.Where(argument => argument != "--zero-based")];
if (files.Length > 2 || files.Any(file => file.Length == 0 || file.StartsWith('-')))
{
    Console.Error.WriteLine(
        "Usage: Quickstart [TRAIN [TEST]] [--zero-based], with LIBSVM files of any number of classes, plain or gzip.");
    return 2;
}

var ml = new MLContext(seed: 1);
HashSet<string> warnings = [];
ml.Log += (_, entry) =>
{
    // The table itself shows the gaps at which these two methods stop.
    bool isExpected = entry.RawMessage.Contains("stochastic method", StringComparison.Ordinal)
        || entry.RawMessage.Contains("restarted method", StringComparison.Ordinal);
    if (entry.Kind == ChannelMessageKind.Warning
        && entry.Source.Split(';')[0] is "LibSvmLoader" or "NesterovSrsg" or "NesterovPsg"
        && !isExpected
        && warnings.Add(entry.RawMessage))
    {
        Console.Error.WriteLine($"Warning: {entry.RawMessage}");
    }
};

try
{
    (IDataView train, IDataView test) = files.Length == 0 ? Generate() : Load();
    var comparison = new Comparison(ml, train, test, files.Length == 0 ? GeneratedData.TrueFeatures : null);
    if (train.Schema["Label"].Type is KeyDataViewType)
    {
        comparison.ShowMulticlassTrainers();
    }
    else
    {
        SaveLoadAndPredict(comparison.ShowBinaryTrainers(), test);
    }

    return 0;
}
catch (Exception error) when (
    error is FormatException or IOException or UnauthorizedAccessException or InvalidOperationException)
{
    Console.Error.WriteLine(
        error.Message.Replace("pass zeroBased: true", "pass --zero-based", StringComparison.Ordinal));
    return 1;
}

(IDataView Train, IDataView Test) Generate()
{
    Console.WriteLine(
        $"Generated data: the label depends on {GeneratedData.TrueFeatures.Length} true features, and on noise.");
    SchemaDefinition schema = Sample.Schema(GeneratedData.Width);
    return (
        ml.Data.LoadFromEnumerable(GeneratedData.Rows(20_000, seed: 1), schema),
        ml.Data.LoadFromEnumerable(GeneratedData.Rows(5000, seed: 2), schema));
}

(IDataView Train, IDataView Test) Load()
{
    // A key label takes any number of classes. With two, the binary trainers need the file again, with a Boolean one.
    IDataView data = ml.Data.LoadFromLibSvmFile(files[0], new LibSvmOptions { ZeroBased = zeroBased, KeyLabel = true });
    VBuffer<float> classes = default;
    data.Schema["Label"].GetKeyValues(ref classes);
    if (classes.Length > Math.Max(10, data.GetRowCount()!.Value / 2))
    {
        throw new FormatException(
            $"{files[0]} has {classes.Length} different labels in {data.GetRowCount()} rows, "
            + "so it looks like data for regression, not for classification.");
    }

    var options = new LibSvmOptions
    {
        ZeroBased = zeroBased,
        PositiveLabel = classes.Length == 2 && float.IsInteger(classes.GetValues()[1]) ? classes.GetValues()[1] : null,
    };
    data = classes.Length > 2 ? data : ml.Data.LoadFromLibSvmFile(files[0], options);
    if (files.Length == 2)
    {
        options.TrainingSchema = data.Schema;
        return (data, ml.Data.LoadFromLibSvmFile(files[1], options));
    }

    DataOperationsCatalog.TrainTestData split = ml.Data.TrainTestSplit(data, testFraction: 0.2);
    bool tooFew = !split.TestSet.GetColumn<VBuffer<float>>("Features").Any()
        || !split.TrainSet.GetColumn<VBuffer<float>>("Features").Any();
    string outcome = tooFew
        ? "and there are too few rows to hold any out, so the training rows are scored"
        : "so a fifth of the rows is held out";
    Console.WriteLine($"No test file was given, {outcome}.");
    return tooFew ? (data, data) : (split.TrainSet, split.TestSet);
}

void SaveLoadAndPredict(ITransformer model, IDataView test)
{
    string path = Path.GetTempFileName();
    try
    {
        ml.Model.Save(model, test.Schema, path);
        ITransformer loaded = ml.Model.Load(path, out _);
        long bytes = new FileInfo(path).Length;
        Console.WriteLine(
            $"\nSaved the NesterovSrsg model ({bytes:N0} bytes) and loaded it again. Its first predictions:");
        SchemaDefinition schema = Sample.Schema(((VectorDataViewType)test.Schema["Features"].Type).Size);
        using PredictionEngine<Sample, Prediction> engine =
            ml.Model.CreatePredictionEngine<Sample, Prediction>(loaded, inputSchemaDefinition: schema);
        var samples = ml.Data.CreateEnumerable<Sample>(test, reuseRowObject: false, schemaDefinition: schema);
        foreach (Sample row in samples.Take(3))
        {
            Prediction prediction = engine.Predict(row);
            Console.WriteLine(
                $"  label {row.Label,-5}  predicted {prediction.PredictedLabel,-5}  score {prediction.Score,6:F2}");
        }
    }
    finally
    {
        File.Delete(path);
    }
}

internal sealed class Prediction
{
    public bool PredictedLabel { get; set; }

    public float Score { get; set; }
}
