using Microsoft.ML.Calibrators;

namespace MLNet.NesterovTrainers.Tests.Integration;

/// <summary>WithProbabilities() where a program had SdcaLogisticRegression.</summary>
public class ProbabilityPipelineTests
{
    private static readonly Dataset Data = Generated.Dense(600, 14);

    private readonly MLContext _ml = new(1);

    [Fact]
    public void ItHasTheTypesAndColumnsOfTheStockTrainer()
    {
        var model = _ml.BinaryClassification.Trainers.SdcaLogisticRegression(maximumNumberOfIterations: 1).Fit(Data.View());
        string[] columns = [.. model.Transform(Data.View()).Schema.Select(column => $"{column.Name} {column.Type}")];
        model = _ml.BinaryClassification.Trainers.NesterovPsg().WithProbabilities().Fit(Data.View());
        Assert.Equal(columns, model.Transform(Data.View()).Schema.Select(column => $"{column.Name} {column.Type}"));
        Assert.Equal(Data.LogLoss(model.Model), _ml.BinaryClassification.Evaluate(model.Transform(Data.View())).LogLoss, 1e-5);
    }

    [Fact]
    public void EachFoldHasProbabilitiesAndAReport() => Assert.All(
        _ml.BinaryClassification.CrossValidate(Data.View(), _ml.Transforms.NormalizeMinMax("Features").Append(_ml.BinaryClassification.Trainers.NesterovSrsg().WithProbabilities()), 3), fold =>
        {
            Assert.InRange(fold.Metrics.LogLossReduction, 0.5, 1);
            var chain = (TransformerChain<BinaryPredictionTransformer<CalibratedModelParametersBase<LinearBinaryModelParameters, PlattCalibrator>>>)fold.Model;
            Assert.Equal(chain.GetNonZeroWeights(Data.View().Schema).Count, chain.LastTransformer.Model.GetTrainingReport()!.NonZeroWeights);
        });

    [Fact]
    public void PermutationImportanceWorks()
    {
        IDataView reviews = _ml.Data.LoadFromEnumerable(Reviews.All);
        IDataView features = Reviews.Featurizer(_ml).Fit(reviews).Transform(reviews);
        var model = _ml.BinaryClassification.Trainers.NesterovSrsg().WithProbabilities().Fit(features);
        int great = model.GetNonZeroWeights(features.Schema).Single(weight => weight.Name == "Words.great").Index;
        Assert.InRange(_ml.BinaryClassification.PermutationFeatureImportance(model, features)[great].AreaUnderRocCurve.Mean, -1, -0.05);
    }

    [Fact]
    public void OneVersusAllGivesProbabilitiesThatSumToOne()
    {
        IDataView view = _ml.Data.LoadFromEnumerable(Reviews.All.Select(review => review with { Shop = review.Text.Split(' ')[^1] }).ToArray());
        IDataView scored = _ml.Transforms.Conversion.MapValueToKey("Label", nameof(Review.Shop)).Append(_ml.Transforms.Text.ProduceWordBags("Features", nameof(Review.Text)))
            .Append(_ml.MulticlassClassification.Trainers.OneVersusAll(_ml.BinaryClassification.Trainers.NesterovPsg().WithProbabilities())).Fit(view).Transform(view);
        Assert.InRange(_ml.MulticlassClassification.Evaluate(scored).LogLoss, 0, 0.1);
        Assert.All(scored.GetColumn<float[]>("Score"), row => Assert.Equal(1, row.Sum(), 1e-4));
    }

    [Fact]
    public void ItLoadsWithoutThisLibraryAndInOnnx()
    {
        var model = _ml.BinaryClassification.Trainers.NesterovSrsg().WithProbabilities().Fit(Data.View());
        StockChecks.SameInAnotherProcess(_ml, model, Data.View(), "Probability");
        StockChecks.SameInOnnx(_ml, model, Data.View(), "Probability");
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void TheLabelIsTheLikelierClassUnlessClassWeightsAreSet(bool balance)
    {
        var ml = new MLContext(1);
        IDataView view = Outliers.Logistic(3000, 2, seed: 1, intercept: -1.5).View();
        ITransformer model = ml.BinaryClassification.Trainers.NesterovPsg(new PsgOptions { BalanceClasses = balance }).WithProbabilities().Fit(view);
        using var stream = new MemoryStream();
        ml.Model.Save(model, view.Schema, stream);

        IDataView scored = model.Transform(view);
        bool[] expected = [.. balance ? scored.GetColumn<float>("Score").Select(score => score > 0) : scored.GetColumn<float>("Probability").Select(probability => probability > 0.5f)];
        Assert.Equal(expected, scored.GetColumn<bool>("PredictedLabel"));
        Assert.Equal(expected, ml.Model.Load(stream, out _).Transform(view).GetColumn<bool>("PredictedLabel"));
        Assert.Equal(expected, StockChecks.InOnnx<bool>(ml, model, view, "PredictedLabel"));
    }
}
