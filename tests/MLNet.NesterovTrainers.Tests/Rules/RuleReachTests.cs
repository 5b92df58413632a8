using Microsoft.ML.Transforms;

namespace MLNet.NesterovTrainers.Tests.Rules;

/// <summary>A rule on an input holds for the score, through whatever features are made from it.</summary>
public class RuleReachTests
{
    private const int Rows = 1200;

    private static readonly MLContext Context = new(1);

    private static readonly Dictionary<string, IEstimator<ITransformer>> Pipelines = new()
    {
        ["table"] = Table("Features"),
        ["table and raw"] = Table("Table").Append(Join("Table", "Age", "Flag")),
        ["raw and table"] =
            Table("Table").Append(Join("Flag", "Age", "Table")).Append(Context.Transforms.NormalizeMinMax("Features")),
        ["two tables"] = Table("Table").Append(Table("Again")).Append(Join("Table", "Again")),
        ["nested"] = Table("Table")
            .Append(Context.Transforms.Concatenate("Inner", "Age", "Table"))
            .Append(Join("Flag", "Inner")),
        ["copied"] = Context.Transforms.CopyColumns("Years", "Age")
            .Append(Context.Transforms.FeaturizeTable("Table", "Years", "Income", "Member"))
            .Append(Join("Table", "Age")),
        ["vector"] = Context.Transforms.Concatenate("Numbers", "Income", "Age")
            .Append(Context.Transforms.FeaturizeTable("Features", "Numbers", "Member")),
        ["one-hot Boolean"] = Context.Transforms.Categorical.OneHotEncoding("Hot", "Member").Append(Join("Hot", "Age")),
        ["table and one-hot"] = Table("Table")
            .Append(Context.Transforms.Categorical.OneHotEncoding("Hot", "Age"))
            .Append(Join("Hot", "Table")),
        ["table and hashes"] = Table("Table")
            .Append(Context.Transforms.Categorical.OneHotHashEncoding(
                [new("Age", "Age"), new("Hot", "Member")], numberOfBits: 8))
            .Append(Join("Age", "Hot", "Table")),
        ["number and its key"] = Context.Transforms.Conversion.MapValueToKey("Key", "Age")
            .Append(Context.Transforms.FeaturizeTable("Features", "Age", "Key", "Member")),
        ["Boolean as a key"] = Context.Transforms.Conversion.MapValueToKey("Member").Append(Table("Features")),
    };

    private readonly ListLogger _log = new();
    private readonly IDataView _view;

    public RuleReachTests()
    {
        // Risk falls with age and then rises. Members and those without an income are risky.
        var random = new Random(1);
        float[] ages = Columns.Fill(Rows, _ => random.Next(40) == 0 ? -9f : random.Next(18, 70));
        float[] incomes = Columns.Fill(Rows, _ => random.Next(4) == 0 ? float.NaN : random.Next(100));
        bool[] members = Columns.Fill(Rows, _ => random.Next(3) == 0);
        double Risk(int row) =>
            (Math.Abs(ages[row] - 55) / 10)
            + (members[row] ? 2 : 0)
            + (float.IsNaN(incomes[row]) ? 2 : -incomes[row] / 50);
        _view = View(ages, incomes, members, Columns.Fill(Rows, row => Risk(row) + random.NextDouble() > 2.5));
    }

    public static TheoryData<string> Names => [.. Pipelines.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void AnInputThatIsKeptOutChangesNoScore(string pipeline)
    {
        Assert.InRange(RangeOf(ScoresByAge(Fit(Pipelines[pipeline]))), 0.5, 100);
        Assert.Equal(0, RangeOf(ScoresByAge(Fit(Pipelines[pipeline], Out("Age")))), 1e-6);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void ASignHoldsForTheScore(string pipeline)
    {
        ITransformer model =
            Fit(Pipelines[pipeline], new FeatureRule("Age") { Minimum = 0 }, new FeatureRule("Member") { Maximum = 0 });
        float[] byAge = ScoresByAge(model);
        Assert.All(byAge.Zip(byAge[1..]), two => Assert.True(two.Second >= two.First - 1e-5));
        float[] byMember = model.Scores(View([30, 30], [50, 50], [false, true], [false, false]));
        Assert.True(byMember[1] <= byMember[0]);
    }

    [Fact]
    public void ASignThatAgreesWithABooleanLeavesItsEffect()
    {
        float[] byMember = Fit(Table("Features"), new FeatureRule("Member") { Minimum = 0 })
            .Scores(View([30, 30], [50, 50], [false, true], [false, false]));
        Assert.True(byMember[1] > byMember[0] + 0.5);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AnInputIsKeptOutOfTheLengthOfARow(bool contrast)
    {
        var pipeline = Table("Features").Append<ITransformer>(
            contrast
                ? Context.Transforms.NormalizeGlobalContrast("Features")
                : Context.Transforms.NormalizeLpNorm("Features"));
        Assert.Equal(0, RangeOf(ScoresByAge(Fit(pipeline, Out("Age")))), 1e-6);
        Assert.Contains(_log.Warnings, warning => warning.Contains("keeps those out too", StringComparison.Ordinal));
        Assert.Equal(
            0, RangeOf(ScoresByAge(Fit(pipeline, Out("Age"), new FeatureRule("Income") { Maximum = 0 }))), 1e-6);

        // A rule on one feature, as on a word of a text, leaves the others alone.
        Assert.InRange(RangeOf(ScoresByAge(Fit(pipeline, Out("Income missing")))), 0.5, 100);
    }

    [Fact]
    public void ASignThatMayNotHoldGetsAWarning()
    {
        var rising = new FeatureRule("Age") { Minimum = 0 };
        Fit(Pipelines["raw and table"], rising);
        Assert.DoesNotContain(_log.Warnings, warning => warning.Contains("a sign", StringComparison.Ordinal));

        Fit(Context.Transforms.Expression("Age", "x => -x", "Age").Append(Table("Features")), rising);
        Assert.Contains(_log.Warnings, warning => warning.Contains("through a formula", StringComparison.Ordinal));

        ITransformer code = Fit(Context.Transforms.Categorical.OneHotEncoding("Features", "Age"), rising);
        Assert.Contains(
            _log.Warnings, warning => warning.Contains("can still both rise and fall", StringComparison.Ordinal));
        Assert.InRange(code.GetNonZeroWeights(_view.Schema).Min(weight => weight.Weight), 0, 100);
    }

    [Fact]
    public void ASignOnALoneColumnThroughARowNormaliserGetsAWarning()
    {
        var lone = Context.Transforms.FeaturizeTable("Features", "Age").Append(Context.Transforms.NormalizeLpNorm("Features"));
        Fit(lone, new FeatureRule("Age") { Minimum = 0 });
        Assert.Contains(_log.Warnings, warning => warning.Contains("NormalizeLpNorm", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("Age", "Table", true)]
    [InlineData("Age", "Features", true)]
    [InlineData("Age", "Age", true)]
    [InlineData("Income missing", "Income", true)]
    [InlineData("Income", "Income missing", false)]
    [InlineData("Table", "Member", false)]
    [InlineData("Age", "Income", false)]
    public void ALaterRuleThatCancelsAKeepOutGetsAWarning(string keptOut, string later, bool warns)
    {
        bool HasWarning() => _log.Warnings.Any(each => each.Contains("Put the keep-out last", StringComparison.Ordinal));

        Fit(Pipelines["table and raw"], new FeatureRule(later) { Minimum = -5 }, Out(keptOut));
        Assert.False(HasWarning());
        Fit(Pipelines["table and raw"], Out(keptOut), new FeatureRule(later) { Minimum = -5 });
        Assert.Equal(warns, HasWarning());
    }

    [Fact]
    public void ARuleIsNoErrorWhereTheseRowsGiveItNoFeature()
    {
        IDataView rows = Columns.View(
            ("Age", Columns.Fill(100, row => (float)row)),
            ("Id", Columns.Fill(100, row => $"{row}")),
            ("Label", Columns.Fill(100, row => row > 50)));
        IDataView features = Context.Transforms.FeaturizeTable("Features", "Age", "Id").Fit(rows).Transform(rows);
        IReadOnlyList<float> Weights(params FeatureRule[] rules) =>
            Trainers.Fit(features, new PsgOptions { FeatureRules = rules }).Weights;

        Assert.Equal(Weights(new FeatureRule("Age")), Weights(Out("Age missing"), Out("Id"), Out("Id missing")));
        Assert.Throws<ArgumentOutOfRangeException>(() => Weights(Out("Aeg missing")));
    }

    [Fact]
    public void AnUnusedColumnCalledLikeAFeatureDoesNotHideIt()
    {
        var pipeline = Context.Transforms.CopyColumns("Income missing", "Flag").Append(Table("Features"));
        Assert.Equal(0, RangeOf(ScoresByIncome(Fit(pipeline, Out("Income")))), 1e-6);
    }

    [Fact]
    public void ASignBindsTheMissingValueUnlessALaterRuleFreesIt()
    {
        var falling = new FeatureRule("Income") { Maximum = 0 };
        float[] bound = ScoresByIncome(Fit(Table("Features"), falling));
        float[] freed = ScoresByIncome(Fit(Table("Features"), falling, new FeatureRule("Income missing")));
        Assert.True(bound[0] <= bound[1]);
        Assert.True(freed[0] > freed[1] && freed[1] > freed[2]);
    }

    private static IEstimator<ITransformer> Table(string output) =>
        Context.Transforms.FeaturizeTable(output, "Age", "Income", "Member");

    private static ColumnConcatenatingEstimator Join(params string[] parts) =>
        Context.Transforms.Concatenate("Features", parts);

    private static double RangeOf(float[] scores) => scores.Max() - scores.Min();

    private static FeatureRule Out(string name) => new(name) { PenaltyFactor = float.PositiveInfinity };

    private static IDataView View(float[] ages, float[] incomes, bool[] members, bool[] labels) => Columns.View(
        ("Age", ages), ("Income", incomes), ("Member", members), ("Label", labels), ("Flag", new float[ages.Length]));

    private static float[] ScoresByAge(ITransformer model) =>
        model.Scores(View(Columns.Fill(100, k => k - 15f), [50], [false], [false]));

    private static float[] ScoresByIncome(ITransformer model) =>
        model.Scores(View([30], [float.NaN, 0, 100], [false], [false]));

    private TransformerChain<ITransformer> Fit(IEstimator<ITransformer> features, params FeatureRule[] rules) =>
        features
            .Append<ITransformer>(Context.BinaryClassification.Trainers.NesterovPsg(
                new PsgOptions { FeatureRules = rules, Logger = _log }))
            .Fit(_view);
}
