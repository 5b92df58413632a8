using System.Diagnostics;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers;
using MLNet.NesterovTrainers;

namespace Quickstart;

/// <summary>Prints a table of this library's trainers beside ML.NET's own.</summary>
internal sealed class Comparison(MLContext ml, IDataView trainingRows, IDataView testRows, int[]? trueFeatures)
{
    private readonly IDataView _train = ml.Data.Cache(trainingRows);
    private readonly IDataView _test = ml.Data.Cache(testRows);

    /// <summary>Returns the first model.</summary>
    public ITransformer ShowBinaryTrainers()
    {
        BinaryClassificationCatalog.BinaryClassificationTrainers trainers = ml.BinaryClassification.Trainers;
        ShowHeader();
        ITransformer first = Show("NesterovSrsg", trainers.NesterovSrsg());
        Show("NesterovPsg", trainers.NesterovPsg());
        Show(
            "NesterovPsg, 20 at most",
            trainers.NesterovPsg(new NesterovPsgTrainer.Options { MaximumNonZeroWeights = 20 }));
        Show("Stochastic, the paper's SRSG", Srsg(NesterovMethod.Stochastic));
        Show("Restarted, our addition to it", Srsg(NesterovMethod.Restarted));
        Show("LbfgsLogisticRegression", trainers.LbfgsLogisticRegression());
        Show("LinearSvm", trainers.LinearSvm());
        Show("SdcaNonCalibrated", trainers.SdcaNonCalibrated());
        return first;
    }

    public void ShowMulticlassTrainers()
    {
        MulticlassClassificationCatalog.MulticlassClassificationTrainers trainers =
            ml.MulticlassClassification.Trainers;
        ShowHeader();
        Show("NesterovSrsg", trainers.NesterovSrsg());
        Show("NesterovPsg", trainers.NesterovPsg());
        Show(
            "NesterovPsg, 20 a class",
            trainers.NesterovPsg(new NesterovPsgTrainer.Options { MaximumNonZeroWeights = 20 }));
        Show("LbfgsMaximumEntropy", trainers.LbfgsMaximumEntropy());
    }

    private static int CountRows(IDataView data) => data.GetColumn<VBuffer<float>>("Features").Count();

    private static double Accuracy<T>(IDataView scored) =>
        scored.GetColumn<T>("Label")
            .Zip(scored.GetColumn<T>("PredictedLabel"), (label, predicted) => Equals(label, predicted) ? 1.0 : 0)
            .Average();

    private static double? Gap(ITransformer model) => ((IPredictionTransformer<object>)model).Model switch
    {
        LinearBinaryModelParameters binary => binary.GetTrainingReport()?.RelativeGap,
        LinearMulticlassModelParameters classes => classes.GetTrainingReports()?.Max(report => report.RelativeGap),
        _ => null,
    };

    /// <summary>A method whose model is its last iterate, with at most 100 passes.</summary>
    private NesterovSrsgTrainer Srsg(NesterovMethod method) =>
        ml.BinaryClassification.Trainers.NesterovSrsg(new NesterovSrsgTrainer.Options { Method = method });

    private void ShowHeader()
    {
        int width = ((VectorDataViewType)_train.Schema["Features"].Type).Size;
        ulong classes = (_train.Schema["Label"].Type as KeyDataViewType)?.Count ?? 2;
        Console.WriteLine(
            $"{CountRows(_train):N0} training rows, {CountRows(_test):N0} test rows, "
            + $"{width:N0} features, {classes} classes.\n");
        string found = trueFeatures is null ? "" : "  true found";
        Console.Write($"{"trainer",-30}{"accuracy",9}{"AUC",8}{"weights",9}{found}");
        Console.WriteLine($"{"certified gap",15}{"time",10}");
    }

    private ITransformer Show(string name, IEstimator<ITransformer> trainer)
    {
        // The first fit fills the cache and compiles the trainer, so the second is timed.
        trainer.Fit(_train);
        var clock = Stopwatch.StartNew();
        ITransformer model = trainer.Fit(_train);
        clock.Stop();

        IDataView scored = model.Transform(_test);
        bool isBinary = scored.Schema["Label"].Type is BooleanDataViewType;
        double accuracy = isBinary ? Accuracy<bool>(scored) : Accuracy<uint>(scored);
        string auc = isBinary && scored.GetColumn<bool>("Label").Distinct().Count() == 2
            ? $"{ml.BinaryClassification.EvaluateNonCalibrated(scored).AreaUnderRocCurve:F4}"
            : "none";
        IReadOnlyList<FeatureWeight> kept = model.GetNonZeroWeights(_train.Schema);
        string found = trueFeatures is null
            ? ""
            : $"{$"{kept.Count(weight => trueFeatures.Contains(weight.Index))} of {trueFeatures.Length}",12}";
        string gap = Gap(model) is double share ? $"{100 * share:F2}%" : "none";
        Console.Write($"{name,-30}{100 * accuracy,8:F2}%{auc,8}{kept.Count,9:N0}{found}");
        Console.WriteLine($"{gap,15}{clock.Elapsed.TotalMilliseconds,7:N0} ms");
        return model;
    }
}
