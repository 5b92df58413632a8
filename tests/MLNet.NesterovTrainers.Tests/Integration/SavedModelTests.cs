namespace MLNet.NesterovTrainers.Tests.Integration;

public class SavedModelTests
{
    private readonly MLContext _ml = new(1);

    private IDataView View => _ml.Data.LoadFromEnumerable(Reviews.All);

    [Fact]
    public void AProcessWithoutThisLibraryGivesTheSameScores() => StockChecks.SameInAnotherProcess(_ml, Train(), View, "Score");

    [Fact]
    public void WeightsAreListedBySizeWithTheirNamesAlsoAfterLoading()
    {
        ITransformer model = Train().Append(_ml.BinaryClassification.Calibrators.Platt().Fit(Train().Transform(View)));
        IReadOnlyList<FeatureWeight> weights = model.GetNonZeroWeights(View.Schema);
        Assert.Equal(weights.Select(weight => Math.Abs(weight.Weight)).OrderDescending(), weights.Select(weight => Math.Abs(weight.Weight)));
        Assert.Contains(weights, weight => weight is { Name: "Words.great", Weight: > 1 });
        Assert.Contains(weights, weight => weight is { Name: "Words.awful", Weight: < -1 });
        Assert.Contains(weights, weight => weight.Name is "Place.north" or "Place.south");
        Assert.DoesNotContain(weights, weight => weight.Weight == 0 || weight.Name == "Words.the");

        using var stream = new MemoryStream();
        _ml.Model.Save(model, View.Schema, stream);
        ITransformer loaded = _ml.Model.Load(stream, out DataViewSchema schema);
        Assert.Equal(weights.Select(weight => weight.ToString()), loaded.GetNonZeroWeights(schema).Select(weight => weight.ToString()));
    }

    [Fact]
    public void WithoutNamesTheIndexIsTheNameAndALoadedModelHasNoReport()
    {
        IDataView view = Generated.Dense(500, 20).View();
        var model = _ml.BinaryClassification.Trainers.NesterovSrsg(l1Regularization: 0.1f).Fit(view);
        using var stream = new MemoryStream();
        _ml.Model.Save(model, view.Schema, stream);
        var loaded = (ISingleFeaturePredictionTransformer<object>)_ml.Model.Load(stream, out DataViewSchema schema);
        Assert.Null(((LinearBinaryModelParameters)loaded.Model).GetTrainingReport());
        IReadOnlyList<FeatureWeight> weights = loaded.GetNonZeroWeights(schema);
        Assert.Equal(model.Model.Report().NonZeroWeights, weights.Count);
        Assert.All(weights, weight => Assert.Equal(($"{weight.Index}", model.Model.Weights[weight.Index]), (weight.Name, weight.Weight)));
    }

    [Fact]
    public void OtherLinearModelsCanBeReadAndOtherThingsAreRefused()
    {
        IDataView view = Generated.Dense(100, 4).View();
        var logistic = _ml.BinaryClassification.Trainers.LbfgsLogisticRegression().Fit(view);
        Assert.Equal(4, logistic.GetNonZeroWeights(view.Schema).Count);
        Assert.Throws<ArgumentException>(() => logistic.GetNonZeroWeights(Generated.Dense(1, 5).View().Schema));
        Assert.Throws<ArgumentException>(() => Reviews.Featurizer(_ml).Fit(View).GetNonZeroWeights(View.Schema));
    }

    private TransformerChain<BinaryPredictionTransformer<LinearBinaryModelParameters>> Train() =>
        Reviews.Featurizer(_ml).Append(_ml.BinaryClassification.Trainers.NesterovSrsg(l1Regularization: 0.01f)).Fit(View);
}
