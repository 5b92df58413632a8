namespace MLNet.NesterovTrainers.Tests.Rules;

public class RuleNameTests
{
    private readonly MLContext _ml = new(1);
    private readonly IDataView _view;

    public RuleNameTests()
    {
        IDataView people = _ml.Data.LoadFromEnumerable(Generated.Dense(500, 6).Rows.Select(row =>
        {
            float[] x = [.. row.Features.GetValues()];
            return new Person(row.Label, x[0], x[1], x[2] > 0 ? "age" : "clerk", [x[3], x[4]], x[5] > 0 ? "north" : "south");
        }).ToArray());
        var pipeline = _ml.Transforms.Categorical.OneHotEncoding([new("job"), new("placeCode", "place")])
            .Append(_ml.Transforms.Concatenate("numbers", "age", "age.squared"))
            .Append(_ml.Transforms.Concatenate("Features", "numbers", "job", "readings", "placeCode"))
            .Append(_ml.Transforms.NormalizeMinMax("Features"));
        _view = _ml.Data.TrainTestSplit(_ml.Data.Cache(pipeline.Fit(people).Transform(people)), seed: 1).TrainSet;
    }

    [Theory]
    [InlineData("numbers.age", new[] { 0 })]
    [InlineData("age", new[] { 0 })]
    [InlineData("numbers", new[] { 0, 1 })]
    [InlineData("job", new[] { 2, 3 })]
    [InlineData("readings", new[] { 4, 5 })]
    [InlineData("5", new[] { 5 })]
    [InlineData("place", new[] { 6, 7 })]
    [InlineData("placeCode", new[] { 6, 7 })]
    [InlineData("Features", new[] { 0, 1, 2, 3, 4, 5, 6, 7 })]
    public void ANameStandsForAFeatureOrAnInputColumn(string name, int[] slots) => Assert.Equal(slots, KeptOut(Out(name)));

    [Fact]
    public void ALaterRuleReplacesAnEarlierOne()
    {
        Assert.Equal([1], KeptOut(Out("numbers"), new FeatureRule("age")));
        Assert.Equal([0, 1], KeptOut(new FeatureRule("age"), Out("numbers")));
    }

    [Theory]
    [InlineData("Job.clerc", "'job.clerk'")]
    [InlineData("reading", "'readings'")]
    [InlineData("Label", "neither a feature")]
    [InlineData("8", "neither a feature")]
    public void AnUnknownNameIsRefusedWithTheNearestOnes(string name, string expected) =>
        Assert.Contains(expected, Assert.Throws<ArgumentOutOfRangeException>(() => KeptOut(Out(name))).Message, StringComparison.Ordinal);

    [Theory]
    [InlineData(float.NaN, 1, 1, "Minimum")]
    [InlineData(0.1f, 1, 1, "Minimum")]
    [InlineData(-1, -0.1f, 1, "Maximum")]
    [InlineData(-1, float.NaN, 1, "Maximum")]
    [InlineData(-1, 1, -1, "PenaltyFactor")]
    [InlineData(-1, 1, float.NaN, "PenaltyFactor")]
    public void ABadValueIsRefusedWhenTheTrainerIsMade(float minimum, float maximum, float factor, string member)
    {
        var options = new PsgOptions { FeatureRules = [new("age") { Minimum = minimum, Maximum = maximum, PenaltyFactor = factor }] };
        Assert.StartsWith($"{member} of the rule for 'age'", Assert.Throws<ArgumentOutOfRangeException>(() => _ml.BinaryClassification.Trainers.NesterovPsg(options)).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void RulesAreCopiedAndMustFitTheBudget()
    {
        var rule = new FeatureRule("numbers") { PenaltyFactor = 0 };
        NesterovSrsgTrainer trainer = _ml.BinaryClassification.Trainers.NesterovSrsg(new SrsgOptions { FeatureRules = [rule], MaximumNonZeroWeights = 1 });
        rule.PenaltyFactor = 1;
        Assert.Contains("keep 2 features", Assert.Throws<InvalidOperationException>(() => trainer.Fit(_view)).Message, StringComparison.Ordinal);
    }

    private static FeatureRule Out(string name) => new(name) { PenaltyFactor = float.PositiveInfinity };

    private int[] KeptOut(params FeatureRule[] rules) =>
        [.. Trainers.Fit(_view, new PsgOptions { FeatureRules = rules }).Weights.Select((weight, j) => weight == 0 ? j : -1).Where(j => j >= 0)];

    private sealed record Person(
        bool Label,
        [property: ColumnName("age")] float Age,
        [property: ColumnName("age.squared")] float Other,
        [property: ColumnName("job")] string Job,
        [property: ColumnName("readings"), VectorType(2)] float[] Readings,
        [property: ColumnName("place")] string Place);
}
