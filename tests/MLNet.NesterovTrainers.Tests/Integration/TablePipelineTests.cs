namespace MLNet.NesterovTrainers.Tests.Integration;

/// <summary>Models on the features of FeaturizeTable: their names, their curves, and their life away from this library.</summary>
public class TablePipelineTests
{
    private readonly MLContext _ml = new(1);

    private IDataView View => _ml.Data.LoadFromEnumerable(Loans.All);

    private IEstimator<ITransformer> Table => _ml.Transforms.FeaturizeTable("Features", Loans.Inputs);

    [Fact]
    public void RampsFindABendThatAStraightLineMisses()
    {
        IDataView test = _ml.Data.LoadFromEnumerable(Loans.Generate(2000, seed: 2));
        ITransformer model = Table.Append(Srsg()).Fit(View);
        FeatureCurveCollection curves = model.GetFeatureCurves(View.Schema);
        Assert.InRange(_ml.BinaryClassification.EvaluateNonCalibrated(model.Transform(test)).AreaUnderRocCurve, 0.98, 1);
        Assert.InRange(curves.Single(curve => curve.Name == "Age").Points.MinBy(point => point.Contribution)!.Value, 35, 45);
        Assert.Equal(["Age", "Income", "Job", "Opened", "Owner", "Payments.0", "Payments.1", "Stamp"], curves.Select(curve => curve.Name).Order());
        Assert.Equal("Age", curves[0].Name);
        Assert.Equal(curves.OrderByDescending(curve => curve.Importance), curves);
    }

    [Fact]
    public void WeightsHaveReadableNamesAlsoAfterLoading() => Assert.All(TrainedAndLoaded(Table.Append(Srsg())), model =>
    {
        string[] names = [.. model.GetNonZeroWeights(View.Schema).Select(weight => weight.Name)];
        string[] patterns =
        [
            @"^Age from \d\d to \d\d$", "^Income missing$", "^Job = student$", "^Job missing$", @"^Job = \(other\)$", "^Owner = (True|False)$",
            @"^Opened from 202\d-\d\d-\d\d to 202\d-\d\d-\d\d$", @"^Stamp from 17000000\d\d to 17000000\d\d$", @"^Payments\.0 from 0 to 1$",
        ];
        Assert.All(patterns, pattern => Assert.Contains(names, name => System.Text.RegularExpressions.Regex.IsMatch(name, pattern)));
    });

    [Fact]
    public void ContributionsAndTheBiasAddUpToTheScore()
    {
        Loan odd = Loans.All[0] with { Age = float.NaN, Income = double.PositiveInfinity, Job = "unseen", Stamp = -5, Payments = [float.NaN, -1e30f] };
        Loan[] rows = [odd, .. Loans.Generate(200, seed: 2)];
        IEstimator<ITransformer>[] trainers = [Srsg(), _ml.BinaryClassification.Trainers.NesterovPsg().WithProbabilities(), _ml.BinaryClassification.Trainers.LbfgsLogisticRegression()];
        Assert.All(trainers.SelectMany(trainer => TrainedAndLoaded(Table.Append(trainer))), model =>
        {
            FeatureCurveCollection curves = model.GetFeatureCurves(View.Schema);
            IEnumerable<double> scores = model.Transform(_ml.Data.LoadFromEnumerable(rows)).GetColumn<float>("Score").Select(score => (double)score);
            Assert.Equal(scores, rows.Select(row => curves.Biases[0] + curves.Sum(curve => Contribution(curve, row))), (left, right) => Math.Abs(left - right) < 1e-4);
        });
    }

    [Fact]
    public void EachOfManyClassesHasItsOwnCurves()
    {
        IEstimator<ITransformer> pipeline = _ml.Transforms.Conversion.MapValueToKey("Label", "Owner")
            .Append(_ml.Transforms.FeaturizeTable("Features", "Age", "Job"))
            .Append(_ml.MulticlassClassification.Trainers.NesterovPsg());
        ITransformer model = pipeline.Fit(View);
        FeatureCurveCollection curves = model.GetFeatureCurves(View.Schema);
        float[] scores = model.Transform(View).GetColumn<float[]>("Score").First();
        Assert.Equal(["False", "True"], curves.Select(curve => curve.ClassName).Distinct().Order());
        Assert.All(scores, (score, k) => Assert.Equal(score, curves.Biases[k] + curves.Where(curve => curve.ClassIndex == k).Sum(curve => Contribution(curve, Loans.All[0])), 1e-4));
    }

    [Fact]
    public void ARuleOnAnInputColumnMakesItsCurveMonotone()
    {
        FeatureRule[] rules = [new("Age") { Minimum = 0 }, new("Job") { Minimum = 0, Maximum = 0 }, new("Payments.1") { Maximum = 0 }];
        FeatureCurveCollection curves = Table.Append(Srsg(rules)).Fit(View).GetFeatureCurves(View.Schema);
        double[] byAge = [.. curves.Single(curve => curve.Name == "Age").Points.Select(point => point.Contribution)];
        Assert.Equal(byAge.Order(), byAge);
        Assert.True(byAge[^1] > byAge[0]);
        Assert.DoesNotContain(curves, curve => curve.Name == "Job");
        Assert.Contains(curves, curve => curve.Name == "Payments.0");
        Assert.All(curves.Where(curve => curve.Name == "Payments.1").SelectMany(curve => curve.Points), point => Assert.True(point.Contribution <= 0));
    }

    [Fact]
    public void CurvesFollowAConcatenationAndRefuseANormaliserThatTheyCannotRead()
    {
        ITransformer joined = _ml.Transforms.FeaturizeTable("Table", "Age", "Job").Append(_ml.Transforms.Concatenate("Features", "Payments", "Table")).Append(Srsg()).Fit(View);
        Assert.Equal(["Age", "Job"], joined.GetFeatureCurves(View.Schema).Select(curve => curve.Name).Order());
        Assert.InRange(joined.GetFeatureCurves(View.Schema).Single(curve => curve.Name == "Age").Points.MinBy(point => point.Contribution)!.Value, 33, 47);
        Assert.Contains(joined.GetNonZeroWeights(View.Schema), weight => weight.Name == "Table.Job = student");

        IEstimator<ITransformer> normalised = Table.Append(_ml.Transforms.NormalizeMeanVariance("Features"));
        IDataView rows = normalised.Fit(View).Transform(View);
        ITransformer binned = Table.Append(_ml.Transforms.NormalizeBinning("Features")).Append(Srsg()).Fit(View);
        Assert.Throws<ArgumentException>(() => binned.GetFeatureCurves(View.Schema));
        Assert.Throws<ArgumentException>(() => Srsg().Fit(rows).GetFeatureCurves(rows.Schema));
    }

    [Fact]
    public void CurvesFollowCopiesAndLinearNormalisersAsACardDoes()
    {
        IEstimator<ITransformer> pipeline = _ml.Transforms.FeaturizeTable("Table", Loans.Inputs)
            .Append(_ml.Transforms.NormalizeMeanVariance("Table", fixZero: false))
            .Append(_ml.Transforms.CopyColumns("Features", "Table"))
            .Append(_ml.Transforms.NormalizeMeanVariance("Features", fixZero: true))
            .Append(Srsg());
        Assert.All(TrainedAndLoaded(pipeline), model =>
        {
            FeatureCurveCollection curves = model.GetFeatureCurves(View.Schema);
            double SumOf(Loan row) => curves.Biases[0] + curves.Sum(curve => Contribution(curve, row));

            Assert.All(model.Scores(View), (score, row) => Assert.Equal(score, SumOf(Loans.All[row]), 1e-3));
            Assert.Equal(
                model.GetScorecard(View.Schema).Terms.Select(term => term.Name).Order(),
                model.GetNonZeroWeights(View.Schema).Select(weight => weight.Name).Order());
        });
    }

    [Fact]
    public void RowsThatWereFeaturisedBeforehandStillGiveCurves()
    {
        IDataView rows = _ml.Data.Cache(Table.Fit(View).Transform(View));
        Assert.Equal("Age", Srsg().Fit(rows).GetFeatureCurves(rows.Schema)[0].Name);
    }

    [Fact]
    public void ThePipelineScoresAlikeWithoutThisLibrary()
    {
        IEstimator<ITransformer> withKey = _ml.Transforms.Conversion.MapValueToKey("Key", "Job").Append(_ml.Transforms.FeaturizeTable("Features", [.. Loans.Inputs, "Key"]));
        StockChecks.SameInAnotherProcess(_ml, withKey.Append(Srsg()).Fit(View), View, "Score");
    }

    [Fact]
    public void CrossValidationAndAPredictionEngineWork()
    {
        Assert.All(_ml.BinaryClassification.CrossValidateNonCalibrated(View, Table.Append(Srsg()), 3), fold => Assert.InRange(fold.Metrics.AreaUnderRocCurve, 0.97, 1));
        ITransformer model = Table.Append(Srsg()).Fit(View);
        using PredictionEngine<Loan, Prediction> engine = _ml.Model.CreatePredictionEngine<Loan, Prediction>(model);
        Assert.Equal(model.Transform(View).GetColumn<float>("Score").Take(50), Loans.All.Take(50).Select(loan => engine.Predict(loan).Score));
    }

    private static double Contribution(FeatureCurve curve, Loan loan) => curve.Name switch
    {
        "Age" => curve.ContributionOf(loan.Age),
        "Income" => curve.ContributionOf(loan.Income),
        "Job" => curve.ContributionOf(loan.Job),
        "Owner" => curve.ContributionOf(loan.Owner.ToString()),
        "Opened" => curve.ContributionOf(loan.Opened == default ? double.NaN : loan.Opened.Ticks),
        "Stamp" => curve.ContributionOf(loan.Stamp),
        "Payments.0" => curve.ContributionOf(loan.Payments[0]),
        _ => curve.ContributionOf(loan.Payments[1]),
    };

    private NesterovSrsgTrainer Srsg(FeatureRule[]? rules = null) =>
        _ml.BinaryClassification.Trainers.NesterovSrsg(new SrsgOptions { Loss = NesterovLoss.SquaredHinge, FeatureRules = rules });

    private ITransformer[] TrainedAndLoaded(IEstimator<ITransformer> pipeline)
    {
        ITransformer model = pipeline.Fit(View);
        using var stream = new MemoryStream();
        _ml.Model.Save(model, View.Schema, stream);
        return [model, _ml.Model.Load(stream, out _)];
    }

    private sealed class Prediction
    {
        public float Score { get; set; }
    }
}
