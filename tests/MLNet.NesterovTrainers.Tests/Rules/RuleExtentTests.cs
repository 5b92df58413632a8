namespace MLNet.NesterovTrainers.Tests.Rules;

/// <summary>A rule binds all that comes from its input, and nothing else.</summary>
public class RuleExtentTests
{
    private const int Rows = 600;

    private readonly MLContext _ml = new(1);

    [Theory]
    [InlineData("Age", "Income")]
    [InlineData("Income", "Age")]
    public void KeepingOneSlotOfAVectorOutLeavesItsNeighbourIn(string first, string second)
    {
        IDataView view = Columns.View(
            ("Age", Columns.Fill(Rows, k => (float)(k % 20))),
            ("Income", Columns.Fill(Rows, k => (float)(k / 20))),
            ("Label", Columns.Fill(Rows, k => (k % 20) + (k / 20) > 24)));
        ITransformer model = _ml.Transforms.Concatenate("Numbers", first, second)
            .Append(_ml.Transforms.FeaturizeTable("Features", "Numbers"))
            .Append(Trainer(new FeatureRule("Age") { PenaltyFactor = float.PositiveInfinity }))
            .Fit(view);

        float[] ages = [0, 19, 0];
        float[] incomes = [0, 0, 29];
        float[] scores = model.Scores(Columns.View(("Age", ages), ("Income", incomes)));
        Assert.Equal(scores[0], scores[1]);
        Assert.InRange(scores[2] - scores[0], 1, 100);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void EitherSignHoldsAcrossACode(bool rising)
    {
        // The code lies below all other values, and has the class of the highest.
        float[] values = Columns.Fill(Rows, k => k % 11 == 0 ? -9f : k % 100);
        bool[] labels = Array.ConvertAll(values, x => (x is -9 or >= 50) == rising);
        IDataView view = Columns.View(("X", values), ("Label", labels));
        FeatureRule rule = rising ? new("X") { Minimum = 0 } : new("X") { Maximum = 0 };
        ITransformer model = _ml.Transforms.FeaturizeTable("Features", "X").Append(Trainer(rule)).Fit(view);

        float[] scores = model.Scores(Columns.View(("X", Columns.Fill(120, k => k - 15f))));
        Assert.Contains("X = -9", Columns.SlotNames(model.Transform(view)));
        Assert.Equal(rising ? scores.Order() : scores.OrderDescending(), scores);
        Assert.NotEqual(scores[0], scores[^1]);
    }

    [Fact]
    public void AnUpdateOfAWideModelBindsTheNamedFeatureThoughItsRowsLackIt()
    {
        const int Width = 1 << 15;
        LabelledRow Row(bool label, int feature) => new(label, new VBuffer<float>(Width, 1, [1], [feature]), 1);
        var batch = new Dataset([Row(true, 10), Row(false, 20)]);
        var all = new Dataset([.. batch.Rows, Row(true, 20_000), Row(false, 30_000)]);
        LinearBinaryModelParameters earlier = Trainers.Fit(all.View(), new PsgOptions());
        Assert.InRange(earlier.Weights[20_000], 0.1, 100);

        var options = new PsgOptions { FeatureRules = [new("20000") { Maximum = 0 }] };
        LinearBinaryModelParameters updated = Trainers.Update(batch.View(), options, earlier, all.Rows.Count);
        Assert.Equal(0, updated.Weights[20_000]);
        Assert.Equal(earlier.Weights[30_000], updated.Weights[30_000]);
    }

    private NesterovPsgTrainer Trainer(FeatureRule rule) =>
        _ml.BinaryClassification.Trainers.NesterovPsg(new PsgOptions { FeatureRules = [rule] });
}
