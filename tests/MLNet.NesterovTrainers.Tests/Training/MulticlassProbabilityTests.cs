using MLNet.NesterovTrainers.Tests.Integration;
using Softmax = Microsoft.ML.Data.MulticlassPredictionTransformer<Microsoft.ML.Trainers.MaximumEntropyModelParameters>;

namespace MLNet.NesterovTrainers.Tests.Training;

public class MulticlassProbabilityTests
{
    private const int Classes = 4;

    private static readonly ClassRow[] Rows = ClassRows.Generate(2000, Classes);
    private static readonly ClassRow[] Test = ClassRows.Generate(2000, Classes, seed: 2);

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(Classes)]
    public void AFewRowsGiveValidProbabilities(int rows) => Assert.All(Trainers.Both(), options =>
        Assert.All(Probabilities(Fit(Rows[..rows], options), Test[..20]), row => Assert.Equal(1, row.Sum(), 1e-4)));

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void ClassesOfOneOrTwoRowsStayInThePredictions(int rowsOfEach) => Assert.All(Trainers.Both(), options =>
    {
        const int Many = 30;
        ClassRow[] rows =
            [.. ClassRows.Generate(50 * Many, Many, distance: 10)
                .Where((row, i) => row.Label < 5 || i < rowsOfEach * Many)];
        ClassRow[] test = ClassRows.Generate(20 * Many, Many, distance: 10, seed: 2);
        Softmax model = Fit(rows, options, Many);
        ITransformer plain = Trainers.Multiclass(options).Fit(ClassRows.View(rows, Many));
        Assert.Equal(
            Many, model.Transform(ClassRows.View(test, Many)).GetColumn<uint>("PredictedLabel").Distinct().Count());
        Assert.InRange(ClassRows.Recall(model, test, Many), ClassRows.Recall(plain, test, Many) - 0.01, 1);
    });

    [Fact]
    public void AClassWithoutRowsHasNoProbability() =>
        Assert.All(Probabilities(Fit(Rows, new PsgOptions(), Classes + 1), Test[..50]), row =>
            Assert.InRange(row[Classes], 0, 1e-6));

    [Fact]
    public void AFirstClassWithoutRowsChangesNoOtherProbability()
    {
        Softmax shifted = Fit(Rows.Select(row => row with { Label = row.Label + 1 }), new PsgOptions(), Classes + 1);
        Assert.Equal(
            Probabilities(Fit(Rows, new PsgOptions()), Test[..50]).SelectMany(row => row),
            Probabilities(shifted, Test[..50]).SelectMany(row => row[1..]),
            (left, right) => Math.Abs(left - right) < 1e-3);
    }

    [Fact]
    public void TheLogLossIsNearThatOfTheTrueProbabilities() => Assert.All(Trainers.Both(), options =>
    {
        double logLoss = new MLContext(1).MulticlassClassification.Evaluate(
            Fit(Rows, options).Transform(ClassRows.View(Test, Classes))).LogLoss;
        Assert.InRange(logLoss - ClassRows.BestLogLoss(Test, Classes), -0.01, 0.04);
    });

    [Fact]
    public void ZerosAndReportsAreThoseOfThePlainFit()
    {
        LinearMulticlassModelParameters plain =
            Trainers.Multiclass(new SrsgOptions()).Fit(ClassRows.View(Rows, Classes)).Model;
        MaximumEntropyModelParameters model = Fit(Rows, new SrsgOptions()).Model;
        Assert.Contains(0, ClassRows.Weights(model)[0]);
        Assert.Equal(
            ClassRows.Weights(plain).SelectMany(each => each).Select(Math.Sign),
            ClassRows.Weights(model).SelectMany(each => each).Select(Math.Sign));
        Assert.Equal(plain.GetTrainingReports()!.Select(report => report.Objective),
            model.GetTrainingReports()!.Select(report => report.Objective));
    }

    [Fact]
    public void ThreadsAndSpillingDoNotChangeTheModelAndTheDataIsReadOnce()
    {
        int reads = 0;
        float[][] Weights(int threads, long? budget) =>
            ClassRows.Weights(
                Fit(Rows.Where(_ => ++reads > 0),
                    new SrsgOptions { NumberOfThreads = threads, MemoryBudgetInBytes = budget }).Model);

        Assert.Equal(Weights(1, null), Weights(4, 1));
        Assert.Equal(2 * Rows.Length, reads);
    }

    [Fact]
    public void ExampleWeightsCountInTheProbabilities()
    {
        // The features say nothing, and class 0 has 7 of each 10 units of weight.
        ClassRow[] rows =
            [.. ClassRows.Generate(2000, Classes, distance: 0)
                .Select(row => row with { Weight = row.Label == 0 ? 7 : 1 })];
        Assert.Equal(0.7, Probabilities(Fit(rows, new PsgOptions { ExampleWeightColumnName = "Weight" }), Test)
            .Average(row => row[0]), 0.04);
    }

    [Fact]
    public void RowsOfOneSamplingKeyDoNotVouchForEachOther()
    {
        // Twenty groups of near copies, with labels that are noise. Folds that split a group would seem to predict them
        // all.
        ClassRow[] groups = ClassRows.Generate(20, Classes, distance: 0);
        ClassRow[] rows =
        [
            .. Rows.Take(400).Select((jitter, i) => groups[i % 20] with
            {
                Features = [.. groups[i % 20].Features.Zip(jitter.Features, (x, noise) => x + (0.01f * noise))],
            }),
        ];
        double Confidence(string? key) =>
            Probabilities(Fit(rows, new PsgOptions { SamplingKeyColumnName = key }), Test).Average(row => row.Max());

        Assert.InRange(Confidence("Group"), 0.25, 0.5);
        Assert.InRange(Confidence(null), 0.6, 1);
    }

    [Fact]
    public void AFewLargeSamplingKeysCostIndependentRowsNothing()
    {
        var options = new PsgOptions { SamplingKeyColumnName = "Group" };
        Softmax model = Fit(Rows.Select((row, i) => row with { Group = i / 700 }), options);
        IDataView scored = model.Transform(ClassRows.View(Test, Classes));
        double logLoss = new MLContext(1).MulticlassClassification.Evaluate(scored).LogLoss;
        Assert.InRange(logLoss - ClassRows.BestLogLoss(Test, Classes), -0.01, 0.04);
    }

    [Fact]
    public void AClassWithOneSamplingKeyStaysInThePredictions()
    {
        var log = new ListLogger();
        var options = new PsgOptions { SamplingKeyColumnName = "Group", Logger = log };
        Softmax model = Fit(Rows.Select(row => row.Label == 0 ? row with { Group = -1 } : row), options);
        Assert.Contains("under one sampling key", Assert.Single(log.Warnings), StringComparison.Ordinal);
        Assert.InRange(ClassRows.Recall(model, Test.Where(row => row.Label == 0), Classes), 0.7, 1);
    }

    [Fact]
    public void RulesHoldForTheScaledWeights() => Assert.All(Trainers.Both(), options =>
    {
        options.FeatureRules = [new FeatureRule("0") { Maximum = 0.25f }, new FeatureRule("1") { Minimum = 0 }];
        float[][] weights = ClassRows.Weights(Fit(Rows, options).Model);
        Assert.InRange(weights.Max(each => each[0]), 0.2f, 0.25f);
        Assert.Equal(0, weights.Min(each => each[1]));
    });

    [Fact]
    public void ItReplacesSdcaMaximumEntropy()
    {
        var ml = new MLContext(1);
        IDataView tickets = ml.Data.LoadFromEnumerable(Tickets.All);
        IDataView view = Tickets.Featurizer(ml).Fit(tickets).Transform(tickets);
        Softmax model = ml.MulticlassClassification.Trainers.NesterovSrsg().WithProbabilities().Fit(view);
        var stock = ml.MulticlassClassification.Trainers.SdcaMaximumEntropy(maximumNumberOfIterations: 1);
        Assert.IsType(stock.Fit(view).GetType(), model);
        Assert.Equal(["billing invoice", "login password", "shipping parcel"], model.GetNonZeroWeights(view.Schema)
            .Select(weight => $"{weight.ClassName} {weight.Name}"));
        StockChecks.SameInOnnx(ml, Fit(Rows, new SrsgOptions()), ClassRows.View(Test[..20], Classes), "Score");
        StockChecks.SameInAnotherProcess(ml, model, view, "Score");
    }

    private static Softmax Fit(IEnumerable<ClassRow> rows, NesterovTrainerOptions options, int classes = Classes) =>
        Trainers.Multiclass(options).WithProbabilities().Fit(ClassRows.View(rows, classes));

    private static float[][] Probabilities(ITransformer model, ClassRow[] rows) =>
        [.. model.Transform(ClassRows.View(rows, Classes)).GetColumn<float[]>("Score")];
}
