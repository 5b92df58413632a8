namespace MLNet.NesterovTrainers.Tests.Integration;

public class MulticlassPipelineTests
{
    private readonly MLContext _ml = new(1);

    private IDataView View => _ml.Data.LoadFromEnumerable(Tickets.All);

    private MulticlassClassificationCatalog.MulticlassClassificationTrainers Catalog => _ml.MulticlassClassification.Trainers;

    [Fact]
    public void APipelinePredictsTheLabelsOwnValues() => Assert.All([Catalog.NesterovSrsg(), Catalog.NesterovPsg()], trainer =>
    {
        ITransformer model = Tickets.Featurizer(_ml).Append(trainer).Append(_ml.Transforms.Conversion.MapKeyToValue("PredictedLabel")).Fit(View);
        using PredictionEngine<Ticket, Prediction> engine = _ml.Model.CreatePredictionEngine<Ticket, Prediction>(model);
        Prediction prediction = engine.Predict(new Ticket("", "lost password"));
        Assert.Equal(("login", 3), (prediction.PredictedLabel, prediction.Score.Length));
    });

    [Fact]
    public void EvaluateAndCrossValidateWorkAlsoWithAClassOfOneRow()
    {
        IDataView view = _ml.Data.LoadFromEnumerable([.. Tickets.All, new Ticket("other", "hello")]);
        IEstimator<ITransformer> pipeline = Tickets.Featurizer(_ml).Append(Catalog.NesterovPsg());
        Assert.InRange(_ml.MulticlassClassification.Evaluate(pipeline.Fit(view).Transform(view)).MicroAccuracy, 0.99, 1);
        IDataView featurised = Tickets.Featurizer(_ml).Fit(view).Transform(view);
        Assert.All(_ml.MulticlassClassification.CrossValidate(featurised, Catalog.NesterovSrsg(), 3), fold => Assert.InRange(fold.Metrics.MicroAccuracy, 0.95, 1));
    }

    [Fact]
    public void WeightsAreNamedForEachClassAlsoAfterLoadingAndThroughOneVersusAll()
    {
        IEstimator<ITransformer>[] trainers =
        [
            Catalog.NesterovPsg(new PsgOptions { MaximumNonZeroWeights = 1 }),
            Catalog.OneVersusAll(_ml.BinaryClassification.Trainers.NesterovPsg(new PsgOptions { MaximumNonZeroWeights = 1 })),
        ];
        Assert.All(trainers, trainer =>
        {
            ITransformer model = Tickets.Featurizer(_ml).Append(trainer).Fit(View);
            using var stream = new MemoryStream();
            _ml.Model.Save(model, View.Schema, stream);
            Assert.All([model, _ml.Model.Load(stream, out _)], each => Assert.Equal(
                ["0 billing invoice", "1 login password", "2 shipping parcel"], each.GetNonZeroWeights(View.Schema).Select(weight => $"{weight.ClassIndex} {weight.ClassName} {weight.Name}")));
        });
    }

    [Theory]
    [InlineData(4)]
    [InlineData(20_000)]
    public void TheModelScoresAlikeInOnnxAndWithoutThisLibrary(int width)
    {
        using var folder = new TemporaryFolder();
        string text = string.Concat(Enumerable.Range(0, 30).Select(i => $"{i % 3} {1 + (i % 3)}:{1 + (i % 4)}\n"));
        IDataView view = _ml.Data.LoadFromLibSvmFile(folder.Write("data", text), new LibSvmOptions { KeyLabel = true, FeatureCount = width });
        ITransformer model = Catalog.NesterovSrsg().Fit(view);
        StockChecks.SameInOnnx(_ml, model, view, "Score");
        StockChecks.SameInAnotherProcess(_ml, model, view, "Score");
    }

    [Fact]
    public void APipelineGetsTheSameRemediesAsADirectFit()
    {
        IDataView view = _ml.Data.LoadFromEnumerable([new Odd(1, true, [1], [1], [1])]);
        BinaryClassificationCatalog.BinaryClassificationTrainers binary = _ml.BinaryClassification.Trainers;
        (IEstimator<ITransformer> Trainer, string Remedy)[] cases =
        [
            (binary.NesterovPsg("Number", "Sized"), "Map the label to true or false"),
            (binary.NesterovSrsg("Flag", "Unsized").WithProbabilities(), "[VectorType(size)]"),
            (binary.NesterovPsg("Flag", "Doubles"), "got a vector of Double. Convert it with Conversion.ConvertType"),
            (binary.NesterovPsg("Flag", "Absent"), "The columns are: "),
            (Catalog.NesterovPsg("Number", "Sized"), "MapValueToKey"),
        ];
        Assert.All(cases, each => Assert.All([each.Trainer, _ml.Transforms.CopyColumns("Copy", "Flag").Append(each.Trainer)], estimator =>
            Assert.Contains(each.Remedy, Assert.Throws<ArgumentOutOfRangeException>(() => estimator.Fit(view)).Message, StringComparison.Ordinal)));
    }

    private sealed record Odd(float Number, bool Flag, [property: VectorType(1)] float[] Sized, float[] Unsized, [property: VectorType(1)] double[] Doubles);

    private sealed class Prediction
    {
        public string PredictedLabel { get; set; } = "";

        public float[] Score { get; set; } = [];
    }
}
