using System.Reflection;
using Microsoft.Data.Analysis;
using LinearTrainer = Microsoft.ML.Trainers.ITrainerEstimator<
    Microsoft.ML.Data.BinaryPredictionTransformer<Microsoft.ML.Trainers.LinearBinaryModelParameters>, Microsoft.ML.Trainers.LinearBinaryModelParameters>;

namespace MLNet.NesterovTrainers.Tests.Integration;

public class PipelineTests
{
    private static readonly Dataset Data = Generated.Dense(600, 14);

    private readonly MLContext _ml = new(1);

    public static TheoryData<string> Kinds => ["SRSG", "PSG"];

    private IDataView ReviewView => _ml.Data.LoadFromEnumerable(Reviews.All);

    [Fact]
    public void TheMLNetUnderTestIsTheOneAskedFor() => Assert.StartsWith(
        Environment.GetEnvironmentVariable("MLNetVersion") ?? "5.0.1",
        typeof(MLContext).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion,
        StringComparison.Ordinal);

    [Theory]
    [MemberData(nameof(Kinds))]
    public void APipelineTrainsAndAnEnginePredicts(string kind)
    {
        var model = Reviews.Featurizer(_ml).Append(Trainer(kind)).Fit(ReviewView);
        Assert.Equal(StopReason.Converged, model.LastTransformer.Model.Report().StopReason);
        using PredictionEngine<Review, Prediction> engine = _ml.Model.CreatePredictionEngine<Review, Prediction>(model);
        Assert.All(Reviews.All, review => Assert.Equal(review.Label, engine.Predict(review).PredictedLabel));
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void EachFoldHasAModelAndAReport(string kind) => Assert.All(_ml.BinaryClassification.CrossValidateNonCalibrated(Data.View(), Trainer(kind), 3), fold =>
    {
        Assert.InRange(fold.Metrics.Accuracy, 0.85, 1);
        Assert.InRange(((BinaryPredictionTransformer<LinearBinaryModelParameters>)fold.Model).Model.Report().RelativeGap, 0, 0.01);
    });

    [Theory]
    [MemberData(nameof(Kinds))]
    public void PlattGivesProbabilitiesForCrossValidate(string kind) => Assert.All(
        _ml.BinaryClassification.CrossValidate(Data.View(), Trainer(kind).Append(_ml.BinaryClassification.Calibrators.Platt()), 3),
        fold => Assert.InRange(fold.Metrics.LogLossReduction, 0.5, 1));

    [Theory]
    [InlineData("SRSG", false)]
    [InlineData("PSG", false)]
    [InlineData("SRSG", true)]
    [InlineData("PSG", true)]
    public void ThreeClasses(string kind, bool pairwise)
    {
        IEstimator<ITransformer> multiclass = pairwise
            ? _ml.MulticlassClassification.Trainers.PairwiseCoupling(Trainer(kind))
            : _ml.MulticlassClassification.Trainers.OneVersusAll(Trainer(kind));
        IDataView view = _ml.Data.LoadFromEnumerable(Reviews.All.Select(review => review with { Shop = review.Text.Split(' ')[^1], Price = 0 }).ToArray());
        IDataView scored = _ml.Transforms.Conversion.MapValueToKey("Label", nameof(Review.Shop))
            .Append(_ml.Transforms.Text.ProduceWordBags("Features", nameof(Review.Text))).Append(multiclass).Fit(view).Transform(view);
        Assert.Equal(1, _ml.MulticlassClassification.Evaluate(scored).MacroAccuracy);
    }

    [Fact]
    public void OneVersusAllSurvivesAClassWithoutRows()
    {
        IDataView keyed = _ml.Transforms.Conversion.MapValueToKey("Label", nameof(Review.Price))
            .Append(_ml.Transforms.Categorical.OneHotEncoding("Features", nameof(Review.Price))).Fit(ReviewView).Transform(ReviewView);
        IDataView fewer = _ml.Data.FilterRowsByColumn(keyed, nameof(Review.Price), upperBound: 3);
        Assert.Equal(1, _ml.MulticlassClassification.Evaluate(_ml.MulticlassClassification.Trainers.OneVersusAll(Trainer("PSG")).Fit(fewer).Transform(fewer)).MicroAccuracy);
    }

    [Fact]
    public void PermutationImportanceFindsTheFeaturesThatCount()
    {
        IDataView features = Reviews.Featurizer(_ml).Fit(ReviewView).Transform(ReviewView);
        var importance = _ml.BinaryClassification.PermutationFeatureImportanceNonCalibrated(Trainer("SRSG").Fit(features), features);
        Assert.InRange(importance["Words.great"].Accuracy.Mean, -1, -0.05);
        Assert.Equal(0, importance["Words.lamp"].Accuracy.Mean);
    }

    [Fact]
    public void ContributionsAddUpToTheScore()
    {
        var model = Trainer("PSG").Fit(Data.View());
        IDataView scored = model.Transform(Data.View());
        IDataView explained = _ml.Transforms.CalculateFeatureContribution(model, 14, 14, normalize: false).Fit(scored).Transform(scored);
        Assert.All(
            explained.GetColumn<float[]>("FeatureContributions").Zip(explained.GetColumn<float>("Score")),
            row => Assert.Equal(row.Second, row.First.Sum() + model.Model.Bias, 1e-4));
    }

    [Fact]
    public void ADataFrameGivesTheSameModel()
    {
        string[] names = [.. Enumerable.Range(0, Data.Width).Select(j => $"x{j}")];
        var frame = new DataFrame(
        [
            new BooleanDataFrameColumn("Label", Data.Rows.Select(row => row.Label)),
            .. names.Select((name, j) => new SingleDataFrameColumn(name, Data.Rows.Select(row => row.Features.GetItemOrDefault(j)))),
        ]);
        Check.Identical(Trainer("SRSG").Fit(Data.View()).Model, _ml.Transforms.Concatenate("Features", names).Append(Trainer("SRSG")).Fit(frame).LastTransformer.Model);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void OnnxRuntimeGivesTheSameScores(string kind) => StockChecks.SameInOnnx(_ml, Trainer(kind).Fit(Data.View()), Data.View(), "Score");

    [Fact]
    public void ABudgetIsAnOrdinaryTrainerInAPipeline()
    {
        var model = Reviews.Featurizer(_ml).Append(_ml.BinaryClassification.Trainers.NesterovSrsg(new SrsgOptions { MaximumNonZeroWeights = 2 })).Fit(ReviewView);
        Assert.InRange(model.GetNonZeroWeights(ReviewView.Schema).Count, 1, 2);
        Assert.True(model.LastTransformer.Model.Report().L1Regularization > 0);
    }

    private LinearTrainer Trainer(string kind) => kind == "SRSG" ? _ml.BinaryClassification.Trainers.NesterovSrsg() : _ml.BinaryClassification.Trainers.NesterovPsg();

    private sealed class Prediction
    {
        public bool PredictedLabel { get; set; }
    }
}
