using KeyOrdinality = Microsoft.ML.Transforms.ValueToKeyMappingEstimator.KeyOrdinality;
using OutputKind = Microsoft.ML.Transforms.OneHotEncodingEstimator.OutputKind;
using ReplacementMode = Microsoft.ML.Transforms.MissingValueReplacingEstimator.ReplacementMode;

namespace MLNet.NesterovTrainers.Tests.Scorecards;

/// <summary>Cards of ML.NET's own transforms and trainers score as their pipelines do.</summary>
public class PlainCardTests
{
    private static readonly RandomTable Table = new(seed: 3, rows: 300, awkwardNames: false);
    private static readonly IDataView Awkward = Table.AwkwardRows(200).View;

    private readonly MLContext _ml = new(1);

    private TransformsCatalog Transforms => _ml.Transforms;

    [Theory]
    [InlineData("min-max")]
    [InlineData("mean-variance")]
    [InlineData("robust")]
    [InlineData("two normalisers, and then replaced")]
    [InlineData("categories of every type")]
    [InlineData("keys, encoded later")]
    [InlineData("a vector of categories")]
    [InlineData("a bag of categories")]
    [InlineData("a table among other features, all normalised")]
    [InlineData("a table of prepared columns")]
    [InlineData("a table in place")]
    [InlineData("Booleans that were concatenated")]
    [InlineData("two tables, and steps beside them")]
    public void AMixOfTransforms(string mix)
    {
        var trainer = _ml.BinaryClassification.Trainers.NesterovPsg(l2Regularization: 0.02f);
        Assert.NotEmpty(CardChecks.AgreesAlsoAfterLoading(Fit([.. Mix(mix), trainer]), Awkward).Terms);
    }

    [Theory]
    [InlineData("perceptron", ScorecardProbability.None)]
    [InlineData("svm, calibrated", ScorecardProbability.Logistic)]
    [InlineData("logistic", ScorecardProbability.Logistic)]
    [InlineData("logistic, calibrated again", ScorecardProbability.Logistic)]
    [InlineData("maximum entropy", ScorecardProbability.Softmax)]
    [InlineData("multiclass sdca", ScorecardProbability.None)]
    [InlineData("one versus all", ScorecardProbability.NormalizedLogistic)]
    [InlineData("one versus all, raw", ScorecardProbability.None)]
    public void ATrainerOfMLNet(string trainer, ScorecardProbability probability)
    {
        BinaryClassificationCatalog.BinaryClassificationTrainers binary = _ml.BinaryClassification.Trainers;
        MulticlassClassificationCatalog.MulticlassClassificationTrainers many = _ml.MulticlassClassification.Trainers;
        var platt = _ml.BinaryClassification.Calibrators.Platt();
        var toKey = Transforms.Conversion.MapValueToKey("Label", "Class");
        var toValue = Transforms.Conversion.MapKeyToValue("PredictedLabel");
        IEstimator<ITransformer>[] steps = trainer switch
        {
            "perceptron" => [binary.AveragedPerceptron()],
            "svm, calibrated" => [binary.LinearSvm(), platt],
            "logistic" => [binary.LbfgsLogisticRegression()],
            "logistic, calibrated again" => [binary.LbfgsLogisticRegression(l2Regularization: 50), platt],
            "maximum entropy" => [toKey, many.LbfgsMaximumEntropy(), toValue],
            "multiclass sdca" => [toKey, many.SdcaNonCalibrated(l2Regularization: 0.01f, maximumNumberOfIterations: 3)],
            "one versus all" => [toKey, many.OneVersusAll(binary.AveragedPerceptron()), toValue],
            _ => [toKey, many.OneVersusAll(binary.LbfgsLogisticRegression(), useProbabilities: false)],
        };

        ITransformer model = Fit([.. Mix("mean-variance"), .. steps]);
        Assert.Equal(probability, CardChecks.AgreesAlsoAfterLoading(model, Awkward).Probability);
    }

    [Fact]
    public void AChangedThreshold()
    {
        ITransformer features = Fit(Mix("min-max"));
        var predictor = _ml.BinaryClassification.Trainers.LbfgsLogisticRegression().Fit(features.Transform(Table.View));
        ITransformer model = features.Append(_ml.BinaryClassification.ChangeModelThreshold(predictor, 0.75f));
        Scorecard card = CardChecks.AgreesAlsoAfterLoading(model, Awkward);
        Assert.Equal(0.75, card.Threshold);
        Assert.Contains(card.Score(Awkward), row => row is { Score: > 0, IsPositive: false });
    }

    [Fact]
    public void AScoreAtTheThresholdIsFalseAndATieGoesToTheFirstClass()
    {
        var rows = new TableOfValues(
            ("Features", new VectorDataViewType(NumberDataViewType.Single, 1), [new[] { 0f }, new[] { 0f }]),
            ("Label", BooleanDataViewType.Instance, [true, false]),
            ("Class", TextDataViewType.Instance, ["z", "a"]));
        var binary = _ml.BinaryClassification.Trainers.LbfgsLogisticRegression().Fit(rows);
        ITransformer tied = Transforms.Conversion.MapValueToKey("Label", "Class")
            .Append(_ml.MulticlassClassification.Trainers.LbfgsMaximumEntropy())
            .Fit(rows);

        ScorecardResult atThreshold = binary.GetScorecard(rows.Schema).Score(rows).First();
        Assert.Equal((0, false), (atThreshold.Score, atThreshold.IsPositive));
        Assert.False(binary.Transform(rows).GetColumn<bool>("PredictedLabel").First());

        ScorecardResult tie = tied.GetScorecard(rows.Schema).Score(rows).First();
        Assert.Equal((0.5, "z"), (tie.Probability, tie.ClassName));
        Assert.Equal(1u, tied.Transform(rows).GetColumn<uint>("PredictedLabel").First());
    }

    [Fact]
    public void AMissingNumberThatNothingReplacesGivesNoScoreAndNoClass()
    {
        var raw = Transforms.Concatenate("Features", "OtherSingle");
        var toKey = Transforms.Conversion.MapValueToKey("Label", "Class");
        ITransformer model = Fit([raw, toKey, _ml.MulticlassClassification.Trainers.LbfgsMaximumEntropy()]);
        Scorecard card = CardChecks.AgreesAlsoAfterLoading(model, Awkward);

        ScorecardResult result = card.Score(new Dictionary<string, object?> { ["OtherSingle"] = null });
        Assert.Equal((double.NaN, double.NaN, null), (result.Score, result.Probability, result.ClassName));
    }

    [Fact]
    public void APredictorAloneReadsTheSlotsOfAWideVector()
    {
        using var folder = new TemporaryFolder();
        IDataView rows = _ml.Data.LoadFromLibSvmFile(folder.Write("data", "1 100000:1\n-1 5:2\n1 5:1 100000:3\n"));
        string path = Path.Combine(AppContext.BaseDirectory, "Fixtures", "wide-0.2.0.zip");
        ITransformer model = _ml.Model.Load(path, out _);
        Assert.Equal(
            [("Features.5", 4, 100_000), ("Features.100000", 99_999, 100_000)],
            CardChecks.AgreesAlsoAfterLoading(model, rows).Inputs
                .Select(input => (input.Name, input.Slot!.Value, input.VectorSize!.Value)));
    }

    [Fact]
    public void ASlotThatIsCalledLikeAColumnStaysApartFromIt()
    {
        IDataView rows = Fit([Transforms.CopyColumns("Singles.2", "OtherSingle")]).Transform(Table.View);
        ITransformer model = Transforms.FeaturizeTable("Features", "Singles", "Singles.2")
            .Append(_ml.BinaryClassification.Trainers.NesterovPsg(l2Regularization: 0.02f))
            .Fit(rows);
        Assert.Equal(
            [("Singles.0", "Singles"), ("Singles.1", "Singles"), ("Singles.2'", "Singles"), ("Singles.2", "Singles.2")],
            CardChecks.AgreesAlsoAfterLoading(model, rows).Inputs.Select(input => (input.Name, input.ColumnName)));
    }

    [Fact]
    public void AVectorOfTextsInTheInput()
    {
        object[] words = [new[] { "a", "b" }, new[] { "b", "" }, new[] { "c", "a" }, new[] { "a", "a" }];
        var rows = new TableOfValues(
            ("Words", new VectorDataViewType(TextDataViewType.Instance, 2), words),
            ("Label", BooleanDataViewType.Instance, [true, false, false, true]));
        ITransformer model = Transforms.Categorical.OneHotEncoding("Features", "Words")
            .Append(_ml.BinaryClassification.Trainers.NesterovPsg(l2Regularization: 0.1f))
            .Fit(rows);
        Assert.Contains(CardChecks.AgreesAlsoAfterLoading(model, rows).Terms, term => term.Name == "Words.0 = a");
    }

    private static InputOutputColumnPair[] InPlace(params string[] columns) =>
        Array.ConvertAll(columns, column => new InputOutputColumnPair(column));

    private static ITransformer Fit(IEstimator<ITransformer>[] steps) =>
        steps.Aggregate(new EstimatorChain<ITransformer>(), (chain, step) => chain.Append(step)).Fit(Table.View);

    private IEstimator<ITransformer>[] Mix(string name)
    {
        IEstimator<ITransformer>[] plain =
        [
            Transforms.Categorical.OneHotEncoding("Text"),
            Transforms.ReplaceMissingValues(InPlace("Single", "Singles"), ReplacementMode.Mean),
            Transforms.ReplaceMissingValues("OtherSingle"),
            Transforms.Concatenate("Features", "Single", "Text", "Singles", "OtherSingle"),
        ];
        var twoTexts = Transforms.Concatenate("Texts", "Text", "OtherText");
        return name switch
        {
            "min-max" => [.. plain, Transforms.NormalizeMinMax("Features")],
            "mean-variance" => [.. plain, Transforms.NormalizeMeanVariance("Features", fixZero: false)],
            "robust" =>
            [
                Transforms.NormalizeRobustScaling("Single"), Transforms.NormalizeRobustScaling("OtherSingle"),
                Transforms.Concatenate("Features", "Single", "OtherSingle"),
                Transforms.ReplaceMissingValues("Features"),
            ],
            "two normalisers, and then replaced" =>
            [
                Transforms.NormalizeMinMax("Single", fixZero: false),
                Transforms.Concatenate("Features", "Single", "Singles", "Single"),
                Transforms.NormalizeMeanVariance("Features", fixZero: false),
                Transforms.ReplaceMissingValues("Features", replacementMode: ReplacementMode.Maximum),
            ],
            "categories of every type" =>
            [
                Transforms.ReplaceMissingValues("Double", replacementMode: ReplacementMode.Minimum),
                Transforms.Categorical.OneHotEncoding(
                    InPlace("Text", "Boolean", "Int64", "Single", "Double", "Span"), maximumNumberOfKeys: 150),
                Transforms.Concatenate("Features", "Text", "Boolean", "Int64", "Single", "Double", "Span"),
            ],
            "keys, encoded later" =>
            [
                Transforms.Conversion.MapValueToKey("Text", keyOrdinality: KeyOrdinality.ByValue),
                Transforms.Categorical.OneHotEncoding("Text", maximumNumberOfKeys: 20),
                Transforms.Conversion.MapKeyToVector("Key"),
                Transforms.Concatenate("Features", "Text", "Key"),
            ],
            "a vector of categories" => [twoTexts, Transforms.Categorical.OneHotEncoding("Features", "Texts")],
            "a bag of categories" =>
                [twoTexts, Transforms.Categorical.OneHotEncoding("Features", "Texts", OutputKind.Bag)],
            "a table among other features, all normalised" =>
            [
                Transforms.FeaturizeTable("Table", "Single", "Text", "Date"), .. plain,
                Transforms.Concatenate("Features", "Features", "Table"),
                Transforms.NormalizeMeanVariance("Features", fixZero: false),
            ],
            "a table of prepared columns" =>
            [
                Transforms.ReplaceMissingValues("Single", replacementMode: ReplacementMode.Maximum),
                Transforms.CopyColumns("Int32", "Byte"),
                Transforms.Concatenate("Both", "Single", "OtherSingle"),
                Transforms.Conversion.MapValueToKey("Text", maximumNumberOfKeys: 5),
                Transforms.Conversion.MapValueToKey("OtherText"),
                Transforms.Categorical.OneHotEncoding("Boolean"),
                Transforms.FeaturizeTable("Features", "Int32", "Both", "Text", "OtherText", "Boolean"),
            ],
            "Booleans that were concatenated" =>
            [
                Transforms.Concatenate("Flags", "Boolean", "Boolean"),
                Transforms.FeaturizeTable("Table", "Flags"),
                Transforms.Categorical.OneHotEncoding("Flags"),
                Transforms.Concatenate("Features", "Table", "Flags"),
            ],
            "a table in place" =>
                [Transforms.Concatenate("Features", "Single", "Singles"), Transforms.FeaturizeTable("Features")],
            _ =>
            [
                Transforms.FeaturizeTable("First", "Single", "Text").AppendCacheCheckpoint(_ml),
                Transforms.FeaturizeTable("Second", "Single", "Key"),
                Transforms.NormalizeBinning("Single"),
                Transforms.Text.FeaturizeText("Text"),
                Transforms.Concatenate("Features", "First", "Second"),
                Transforms.SelectColumns("Features", "Label"),
            ],
        };
    }
}
