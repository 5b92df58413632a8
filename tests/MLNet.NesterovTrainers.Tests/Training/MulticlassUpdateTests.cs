using MLNet.NesterovTrainers.Tests.Integration;

namespace MLNet.NesterovTrainers.Tests.Training;

public class MulticlassUpdateTests
{
    private const int Classes = 8;

    private static readonly ClassRow[] Rows = ClassRows.Generate(4000, Classes, distance: 3);
    private static readonly ClassRow[] Test = ClassRows.Generate(2000, Classes, distance: 3, seed: 2);

    [Fact]
    public void NoRowsLeaveTheModelAsItWas() => Assert.All(Trainers.Both(), options =>
    {
        NesterovMulticlassTrainer trainer = Trainers.Multiclass(options);
        LinearMulticlassModelParameters model = trainer.Fit(View(Rows[..400])).Model;
        LinearMulticlassModelParameters updated = trainer.Update(View([]), model, 400).Model;
        Assert.Equal(ClassRows.Weights(model), ClassRows.Weights(updated));
        Assert.Equal(model.GetBiases(), updated.GetBiases());
    });

    [Fact]
    public void StreamsThatLackMostClassesDoNoHarm() => Assert.All(Trainers.Both(), options =>
    {
        var streams = new ClassStreams(new ClassSplit(View(Rows), View(Test)), Trainers.Multiclass(options));
        Assert.InRange(streams.Shuffled(size: 1, batches: 50), -0.005, 1);
        Assert.InRange(streams.Shuffled(size: 3, batches: 50), -0.005, 1);
        Assert.InRange(streams.OneClass(size: 20, batches: 25), -0.02, 1);
    });

    [Fact]
    public void FiveBatchesLearnWhatOneFitDoes() => Assert.All(Trainers.Both(), options =>
    {
        var streams = new ClassStreams(new ClassSplit(View(Rows[..600]), View(Test)), Trainers.Multiclass(options));
        Assert.InRange(streams.Shuffled(size: 120, batches: 4), 0.02, 1);
        Assert.InRange(streams.FiveBatches(), -0.02, 1);
    });

    [Theory]
    [InlineData(40, 0.3)]
    [InlineData(800, 0.6)]
    public void AClassThatHadNoRowsIsLearntLater(int batch, double leastRecall) =>
        Assert.All(Trainers.Both(), options =>
        {
            NesterovMulticlassTrainer trainer = Trainers.Multiclass(options);
            ClassRow[] earlier = [.. Rows[..200].Where(row => row.Label != 2)];
            var model = trainer.Fit(View(earlier));
            model = trainer.Update(View(earlier[..20]), model.Model, earlier.Length);
            Assert.Equal(0, ClassRows.Recall(model, Test.Where(row => row.Label == 2), Classes));

            ClassRow[] later = [.. Rows[200..(200 + batch)], .. Rows[^160..].Where(row => row.Label == 2)];
            model = trainer.Update(View(later), model.Model, earlier.Length + 20);
            Assert.InRange(ClassRows.Recall(model, Test.Where(row => row.Label == 2), Classes), leastRecall, 1);
            Assert.InRange(ClassRows.Recall(model, Test.Where(row => row.Label != 2), Classes), 0.72, 1);
        });

    [Theory]
    [InlineData(350)]
    [InlineData(7000)]
    public void ForANewClassTheOtherRowsStandInForTheEarlierOnes(int earlierRows)
    {
        const int NewClass = 2;
        var options = new PsgOptions { Loss = NesterovLoss.SquaredHinge, ConvergenceTolerance = 1e-6 };
        NesterovMulticlassTrainer trainer = Trainers.Multiclass(options);
        LinearMulticlassModelParameters model = trainer.Fit(View([.. Rows[..400].Where(IsOld)])).Model;
        ClassRow[] batch = Rows[400..800];
        TrainingReport report = trainer.Update(View(batch), model, earlierRows).Model.GetTrainingReports()![NewClass];

        float standsFor = 1 + ((float)earlierRows / batch.Count(IsOld));
        Dataset all = new(batch.Select(row =>
            new LabelledRow(!IsOld(row), Dataset.Sparse(row.Features), IsOld(row) ? standsFor : 1)));
        options.ExampleWeightColumnName = "Weight";
        TrainingReport expected = Trainers.Fit(all.View(), options).Report();
        Check.Close(expected.L2Regularization, report.L2Regularization, 1e-5);
        Check.Close(expected.Objective, report.Objective, 1e-4);

        static bool IsOld(ClassRow row) => row.Label != NewClass;
    }

    [Fact]
    public void AKeyWithOtherClassesIsRefusedAlsoByALoadedModel()
    {
        var ml = new MLContext(1);
        IDataView Featurise(IEnumerable<Ticket> tickets)
        {
            IDataView view = ml.Data.LoadFromEnumerable(tickets);
            return Tickets.Featurizer(ml).Fit(view).Transform(view);
        }

        NesterovMulticlassTrainer trainer = ml.MulticlassClassification.Trainers.NesterovPsg();
        using var stream = new MemoryStream();
        ml.Model.Save(trainer.Fit(Featurise(Tickets.All)), Featurise(Tickets.All).Schema, stream);
        var model =
            (LinearMulticlassModelParameters)((IPredictionTransformer<object>)ml.Model.Load(stream, out _)).Model;
        string Refusal(IEnumerable<Ticket> tickets) =>
            Assert.Throws<ArgumentException>(() => trainer.Update(Featurise(tickets), model, 150)).Message;

        Assert.Contains(
            "has 'login' as class 1, but the model has 'billing'. Map the new labels with the MapValueToKey",
            Refusal(Tickets.All[1..]),
            StringComparison.Ordinal);
        Assert.Contains("has 4 classes, but the model has 3",
            Refusal([.. Tickets.All, Tickets.All[0] with { Label = "new" }]), StringComparison.Ordinal);
    }

    [Fact]
    public void BudgetsAndRulesHoldInAnUpdate()
    {
        NesterovMulticlassTrainer trainer =
            Trainers.Multiclass(new PsgOptions { MaximumNonZeroWeights = 3, EnforceNonNegativity = true });
        float[][] weights =
            ClassRows.Weights(trainer.Update(View(Rows[400..800]), trainer.Fit(View(Rows[..400])).Model, 400).Model);
        Assert.All(weights, each => Assert.InRange(each.Count(weight => weight != 0), 1, 3));
        Assert.Equal(0, weights.Min(each => each.Min()));
    }

    [RealDataTheory]
    [InlineData("dna")]
    [InlineData("satimage")]
    [InlineData("trec6")]
    public void RealStreamsKeepTheirStart(string set) => Assert.All(Trainers.Both(), options =>
    {
        var streams = new ClassStreams(ClassData.Splits(set).First(), Trainers.Multiclass(options));
        Assert.InRange(streams.Shuffled(size: 2, batches: 20), -0.01, 1);
        Assert.InRange(streams.OneClass(size: 20, batches: 10), -0.02, 1);
    });

    private static IDataView View(ClassRow[] rows) => ClassRows.View(rows, Classes);
}
