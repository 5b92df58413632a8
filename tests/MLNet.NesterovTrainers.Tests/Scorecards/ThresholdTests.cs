using MLNet.NesterovTrainers.Tests.Integration;

namespace MLNet.NesterovTrainers.Tests.Scorecards;

/// <summary>A threshold on the probability.</summary>
public class ThresholdTests
{
    private static readonly MLContext Context = new(1);
    private static readonly IDataView Rows = Context.Data.LoadFromEnumerable(Loans.All);
    private static readonly NesterovPsgTrainer Psg = Context.BinaryClassification.Trainers.NesterovPsg();
    private static readonly Scorecard Card = CardOf(Psg.WithProbabilities());

    [Fact]
    public void ARowIsTrueExactlyWhereItsProbabilityIsAboveIt()
    {
        // The probabilities of some rows are among the thresholds, so that equality is tested too.
        ScorecardResult[] before = [.. Card.Score(Rows)];
        double[] thresholds = [0, 1e-300, 0.17, 0.5, 0.99, 1, .. before[..30].Select(row => row.Probability!.Value)];
        Assert.All(thresholds, threshold =>
        {
            ScorecardResult[] after = [.. Card.WithProbabilityThreshold(threshold).Score(Rows)];
            Assert.Equal(before.Select(row => row.Probability > threshold), after.Select(row => row.IsPositive));
            Assert.Equal(before.Select(row => row.Probability), after.Select(row => row.Probability));
        });
        Assert.Equal(before.Select(row => row.IsPositive), Card.Score(Rows).Select(row => row.IsPositive));
    }

    [Theory]
    [InlineData(-0.1)]
    [InlineData(17)]
    [InlineData(double.NaN)]
    public void ANumberThatIsNoProbabilityIsRefused(double threshold) =>
        Assert.Throws<ArgumentOutOfRangeException>(() => Card.WithProbabilityThreshold(threshold));

    [Fact]
    public void ACardWithoutOneProbabilityIsRefused()
    {
        var many = Context.Transforms.Conversion.MapValueToKey("Label", "Owner")
            .Append(Context.MulticlassClassification.Trainers.NesterovPsg().WithProbabilities());
        string MessageOf(IEstimator<ITransformer> trainer) =>
            Assert.Throws<InvalidOperationException>(() => CardOf(trainer).WithProbabilityThreshold(0.2)).Message;

        Assert.Contains("WithProbabilities", MessageOf(Psg), StringComparison.Ordinal);
        Assert.Contains("two classes", MessageOf(many), StringComparison.Ordinal);
    }

    private static Scorecard CardOf(IEstimator<ITransformer> trainer) =>
        Context.Transforms.FeaturizeTable("Features", "Age", "Job").Append(trainer).Fit(Rows).GetScorecard(Rows.Schema);
}
