using System.Diagnostics;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Runtime;
using Microsoft.ML.Trainers;
using MLNet.NesterovTrainers;
using Quickstart;
using LinearTrainer = Microsoft.ML.IEstimator<Microsoft.ML.Data.BinaryPredictionTransformer<Microsoft.ML.Trainers.LinearBinaryModelParameters>>;

bool zeroBased = args.Contains("--zero-based");
string[] files = [.. args.Where(argument => argument != "--zero-based")];
if (files.Length > 2 || files.Any(file => file.Length == 0 || file.StartsWith('-')))
{
    Console.Error.WriteLine("Usage: Quickstart [TRAIN [TEST]] [--zero-based], with two-class LIBSVM files, plain or gzip.");
    return 2;
}

var ml = new MLContext(seed: 1);
HashSet<string> warnings = [];
ml.Log += (_, entry) =>
{
    if (entry.Kind == ChannelMessageKind.Warning && entry.Source.Split(';')[0] is "LibSvmLoader" or "NesterovSrsg" or "NesterovPsg" && warnings.Add(entry.RawMessage))
    {
        Console.Error.WriteLine($"Warning: {entry.RawMessage}");
    }
};

try
{
    (IDataView train, IDataView test) = files.Length == 0 ? Generate() : Load();
    (train, test) = (ml.Data.Cache(train), ml.Data.Cache(test));
    Console.WriteLine($"{train.GetColumn<bool>("Label").Count():N0} training rows, {test.GetColumn<bool>("Label").Count():N0} test rows, {WidthOf(train):N0} features.\n");
    Console.WriteLine($"{"trainer",-26}{"accuracy",10}{"weights kept",14}{"true found",12}{"certified gap",15}{"time",10}");

    BinaryClassificationCatalog.BinaryClassificationTrainers trainers = ml.BinaryClassification.Trainers;
    ITransformer sparse = Show("NesterovSrsg", trainers.NesterovSrsg(), train, test);
    Show("NesterovSrsg, 20 at most", trainers.NesterovSrsg(new NesterovSrsgTrainer.Options { MaximumNonZeroWeights = 20 }), train, test);
    Show("NesterovPsg", trainers.NesterovPsg(), train, test);
    Show("LinearSvm", trainers.LinearSvm(), train, test);
    Show("SdcaNonCalibrated", trainers.SdcaNonCalibrated(), train, test);
    SaveLoadAndPredict(sparse, test);
    return 0;
}
catch (Exception error) when (error is FormatException or IOException or UnauthorizedAccessException or InvalidOperationException)
{
    Console.Error.WriteLine(error.Message);
    return 1;
}

static int WidthOf(IDataView data) => ((VectorDataViewType)data.Schema["Features"].Type).Size;

(IDataView Train, IDataView Test) Generate()
{
    Console.WriteLine($"Generated data: the label depends on {GeneratedData.TrueFeatures.Length} true features, and on noise.");
    SchemaDefinition schema = Sample.Schema(GeneratedData.Width);
    return (ml.Data.LoadFromEnumerable(GeneratedData.Rows(20_000, seed: 1), schema), ml.Data.LoadFromEnumerable(GeneratedData.Rows(5000, seed: 2), schema));
}

(IDataView Train, IDataView Test) Load()
{
    IDataView data = ml.Data.LoadFromLibSvmFile(files[0], zeroBased: zeroBased);
    if (files.Length == 2)
    {
        return (data, ml.Data.LoadFromLibSvmFile(files[1], WidthOf(data), zeroBased));
    }

    Console.WriteLine("No test file was given, so a fifth of the rows is held out.");
    DataOperationsCatalog.TrainTestData split = ml.Data.TrainTestSplit(data, testFraction: 0.2);
    return (split.TrainSet, split.TestSet);
}

ITransformer Show(string name, LinearTrainer trainer, IDataView train, IDataView test)
{
    // The first fit fills the cache and compiles the trainer, so the second is timed.
    trainer.Fit(train);
    var clock = Stopwatch.StartNew();
    BinaryPredictionTransformer<LinearBinaryModelParameters> model = trainer.Fit(train);
    clock.Stop();

    IDataView scored = model.Transform(test);
    double accuracy = scored.GetColumn<bool>("Label").Zip(scored.GetColumn<bool>("PredictedLabel"), (label, predicted) => label == predicted ? 1.0 : 0).DefaultIfEmpty(double.NaN).Average();
    IReadOnlyList<FeatureWeight> kept = model.GetNonZeroWeights(train.Schema);
    string found = files.Length > 0 ? "unknown" : $"{kept.Count(weight => GeneratedData.TrueFeatures.Contains(weight.Index))} of {GeneratedData.TrueFeatures.Length}";
    string gap = model.Model.GetTrainingReport() is { } report ? $"{100 * report.RelativeGap:F2}%" : "none";
    Console.WriteLine($"{name,-26}{100 * accuracy,9:F2}%{kept.Count,14:N0}{found,12}{gap,15}{clock.Elapsed.TotalMilliseconds,7:N0} ms");
    return model;
}

void SaveLoadAndPredict(ITransformer model, IDataView test)
{
    string path = Path.GetTempFileName();
    try
    {
        ml.Model.Save(model, test.Schema, path);
        ITransformer loaded = ml.Model.Load(path, out _);
        Console.WriteLine($"\nSaved the NesterovSrsg model ({new FileInfo(path).Length:N0} bytes) and loaded it again. Its first predictions:");
        SchemaDefinition schema = Sample.Schema(WidthOf(test));
        using PredictionEngine<Sample, Prediction> engine = ml.Model.CreatePredictionEngine<Sample, Prediction>(loaded, inputSchemaDefinition: schema);
        foreach (Sample row in ml.Data.CreateEnumerable<Sample>(test, reuseRowObject: false, schemaDefinition: schema).Take(3))
        {
            Prediction prediction = engine.Predict(row);
            Console.WriteLine($"  label {row.Label,-5}  predicted {prediction.PredictedLabel,-5}  score {prediction.Score,6:F2}");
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
