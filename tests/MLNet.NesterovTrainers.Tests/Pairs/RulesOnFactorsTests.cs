using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Tests.Pairs;

/// <summary>A pair keeps the rule of each of its factors, whichever way up that is.</summary>
public class RulesOnFactorsTests
{
    [Theory]
    [InlineData("Minutes", "Voicemail")]
    [InlineData("Voicemail", "Minutes")]
    public void ALaterRuleOnOneColumnDoesNotLetTheOtherBackIn(string keptOut, string other)
    {
        IDataView train =
            Draw.View(Customer.Many(1, 1000, row => row is { Minutes: > 260, Voicemail: false } ? 3 : -2));
        IReadOnlyList<FeaturePair> Pairs(params FeatureRule[] rules) =>
            Fit(train, ["Minutes", "Voicemail"], rules).GetFeatureCurves(train.Schema).Pairs;
        var keepOut = new FeatureRule(keptOut) { PenaltyFactor = float.PositiveInfinity };
        var mild = new FeatureRule(other) { PenaltyFactor = 1.5f };

        Assert.NotEmpty(Pairs(mild));
        Assert.Empty(Pairs(keepOut, mild));
    }

    [Fact]
    public void ADateThatMayOnlyRaiseTheScoreHasNoPairWithAllDaysButOne()
    {
        static double LogOdds(Customer row) => row.Voicemail && row.Called.DayOfWeek != DayOfWeek.Wednesday ? 3 : -2;
        string[] inputs = ["Called", "Voicemail"];
        IDataView train = Draw.View(Customer.Many(1, 2000, LogOdds));
        Assert.Contains(
            Draw.Found(train, null, inputs).SelectMany(term => term.Factors),
            factor => factor is CalendarTerm { IsOpposite: true });

        ITransformer model = Fit(train, inputs, new FeatureRule("Called") { Minimum = 0 });

        Customer customer = Customer.Many(2, 1, LogOdds)[0] with { Voicemail = true };
        IEnumerable<Customer> days =
            Enumerable.Range(0, 15).Select(day => customer with { Called = customer.Called.AddDays(day) });
        float[] scores = [.. model.Transform(Draw.View(days)).GetColumn<float>("Score")];
        Assert.All(scores.Zip(scores.Skip(1)), two => Assert.InRange(two.Second - two.First, -1e-5, float.MaxValue));
    }

    private static TransformerChain<ITransformer> Fit(IDataView train, string[] inputs, params FeatureRule[] rules)
    {
        var options =
            new SrsgOptions { Loss = NesterovLoss.SquaredHinge, L1Regularization = 0.003f, FeatureRules = rules };
        return Draw.Featurizer(null, inputs)
            .Append<ITransformer>(new MLContext(1).BinaryClassification.Trainers.NesterovSrsg(options))
            .Fit(train);
    }
}
