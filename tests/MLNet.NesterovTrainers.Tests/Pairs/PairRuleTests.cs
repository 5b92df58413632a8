namespace MLNet.NesterovTrainers.Tests.Pairs;

/// <summary>Rules on searched models, judged by scoring many rows at many values of one column.</summary>
public class PairRuleTests
{
    private static readonly IDataView Train = Draw.View(Customer.Many(1, 5000, Customer.Everything));
    private static readonly ITransformer Featurizer = Draw.Featurizer(null, Customer.Inputs).Fit(Train);

    // The values that a column runs through, in rising order.
    private static readonly Dictionary<string, Func<Customer, IEnumerable<Customer>>> Sweeps = new()
    {
        ["Minutes"] = row => Enumerable.Range(-1, 83).Select(k => row with { Minutes = 5 * k }),
        ["Voicemail"] = row => [row with { Voicemail = false }, row with { Voicemail = true }],
        ["Plan"] = row => ((string[])["basic", "pro", "", "unseen"]).Select(plan => row with { Plan = plan }),
        ["Income"] = row => ((float[])[float.NaN, 0, 50_000, 99_000]).Select(income => row with { Income = income }),
        ["Gain"] = row => ((int[])[0, 7297, 7298, 7299, 15_000]).Select(gain => row with { Gain = gain }),
        ["Called"] = row => Enumerable.Range(0, 60).Select(k => row with { Called = row.Called.AddHours(3 * k) }),
    };

    public static TheoryData<string> Columns => [.. Customer.Inputs];

    [Theory]
    [MemberData(nameof(Columns))]
    public void AColumnThatIsKeptOutMovesNoScore(string column)
    {
        Assert.Contains(Steps(column, rule: null), step => Math.Abs(step) > 0.2);

        var keepOut = new FeatureRule(column) { PenaltyFactor = float.PositiveInfinity };
        Assert.All(Steps(column, keepOut), step => Assert.Equal(0, step));
    }

    [Theory]
    [InlineData("Minutes")]
    [InlineData("Voicemail")]
    [InlineData("Gain")]
    [InlineData("Called")]
    public void AMonotoneRuleHoldsWhateverTheOtherColumnsAre(string column)
    {
        float[] free = Steps(column, rule: null);
        Assert.True(free.Min() < -0.1 && free.Max() > 0.1);

        Assert.InRange(Steps(column, new FeatureRule(column) { Minimum = 0 }).Min(), -1e-5, float.MaxValue);
        Assert.InRange(Steps(column, new FeatureRule(column) { Maximum = 0 }).Max(), float.MinValue, 1e-5);
    }

    [Fact]
    public void AMonotoneRuleKeepsThePairsThatAgreeWithIt()
    {
        ITransformer model = Fit(new FeatureRule("Minutes") { Minimum = 0 });

        Assert.Contains(
            model.GetFeatureCurves(Train.Schema).Pairs,
            pair => pair is { FirstName: "Minutes", SecondName: "Voicemail" });
    }

    private static TransformerChain<ITransformer> Fit(FeatureRule? rule)
    {
        var options = new SrsgOptions { Loss = NesterovLoss.SquaredHinge, FeatureRules = rule is null ? null : [rule] };
        NesterovSrsgTrainer trainer = new MLContext(1).BinaryClassification.Trainers.NesterovSrsg(options);
        return Featurizer.Append<ITransformer>(trainer.Fit(Featurizer.Transform(Train)));
    }

    /// <summary>How the score changes from each value of a column to the next, in each of many rows.</summary>
    private static float[] Steps(string column, FeatureRule? rule)
    {
        Customer[][] sweeps = [.. Customer.Many(2, 100, _ => 0).Select(row => Sweeps[column](row).ToArray())];
        IEnumerable<float> scores =
            Fit(rule).Transform(Draw.View(sweeps.SelectMany(rows => rows))).GetColumn<float>("Score");
        IEnumerable<float[]> bySweep = scores.Chunk(sweeps[0].Length);
        return [.. bySweep.SelectMany(sweep => sweep.Zip(sweep.Skip(1), (low, high) => high - low))];
    }
}
