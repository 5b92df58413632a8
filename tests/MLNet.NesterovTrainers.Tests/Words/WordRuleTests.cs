namespace MLNet.NesterovTrainers.Tests.Words;

/// <summary>A rule on a word holds for what that word does to the score.</summary>
public class WordRuleTests
{
    private static readonly IDataView Rows = Messages.View();

    private readonly MLContext _ml = new(1);
    private readonly ListLogger _log = new();

    [Fact]
    public void ARuleKeepsOutAWholeText()
    {
        string[] names = Names(Fit(KeepOut("Text")));
        Assert.NotEmpty(names);
        Assert.All(names, name => Assert.StartsWith("Amount", name, StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("Text: Refund")]
    [InlineData("Text: no-refund")]
    public void ARuleKeepsOutAWordWithItsPairsAndPieces(string name)
    {
        string[] names = Names(Fit(KeepOut(name)));
        Assert.DoesNotContain(names, IsTraceOfRefund);
        Assert.Contains("Text: thanks", names);
    }

    [Theory]
    [InlineData("Text: unheard")]
    [InlineData("Text: didn't")]
    [InlineData("Text: refund the")]
    [InlineData("Text: …refu…")]
    public void ARuleOnSomethingElseLeavesTheWordIn(string name)
    {
        string[] names = Names(Fit(KeepOut(name)));
        Assert.DoesNotContain(name, names);
        Assert.Contains("Text: refund", names);
        Assert.Contains("Text: …efun…", names);
    }

    [Theory]
    [InlineData("Words.Text: refund", false)]
    [InlineData("Text: refund", false)]
    [InlineData("Inner.Words.Text: refund", true)]
    public void AWordIsKeptOutUnderTheNameThatConcatenateGivesIt(string name, bool isNested)
    {
        var options = new PsgOptions { FeatureRules = [KeepOut(name)] };
        ITransformer model = _ml.Transforms.Text.FeaturizeWords("Words", "Text")
            .Append(_ml.Transforms.Concatenate("Inner", "Words", "Amount"))
            .Append(_ml.Transforms.Concatenate("Features", isNested ? "Inner" : "Words", "Amount"))
            .Append(_ml.BinaryClassification.Trainers.NesterovPsg(options))
            .Fit(Rows);

        Assert.DoesNotContain(Names(model), IsTraceOfRefund);
        Assert.Contains(Names(model), each => each.EndsWith("Words.Text: thanks", StringComparison.Ordinal));
    }

    [Fact]
    public void ARuleKeepsOutAWordFromLongerTermsOfAScriptWithoutSpaces()
    {
        IDataView rows = Columns.View(
            ("Text", Columns.Fill(20, k => k % 2 == 0 ? "请退款吧" : "谢谢你")),
            ("Label", Columns.Fill(20, k => k % 2 == 0)));
        var options = new PsgOptions { FeatureRules = [KeepOut("Text: 退款")] };
        ITransformer model =
            Messages.Featurizer().Append(_ml.BinaryClassification.Trainers.NesterovPsg(options)).Fit(rows);
        string[] names = [.. model.GetNonZeroWeights(rows.Schema).Select(weight => weight.Name)];

        Assert.Contains("Text: …请退…", names);
        Assert.DoesNotContain(names, name => name.Contains("退款", StringComparison.Ordinal));
    }

    [Fact]
    public void ARuleOnAWordOfOneTextLeavesItInAnother()
    {
        string[] texts = Columns.Fill(20, k => k % 2 == 0 ? "refund please" : "many thanks");
        IDataView rows = Columns.View(("Title", texts), ("Body", texts), ("Label", Columns.Fill(20, k => k % 2 == 0)));
        var table = new FeaturizeTableOptions { TextColumnNames = ["Title", "Body"] };
        var options = new PsgOptions { FeatureRules = [KeepOut("Title: refund")] };
        ITransformer model = _ml.Transforms.FeaturizeTable("Features", table, "Title", "Body")
            .Append(_ml.BinaryClassification.Trainers.NesterovPsg(options))
            .Fit(rows);
        IEnumerable<string> names = model.GetNonZeroWeights(rows.Schema).Select(weight => weight.Name);

        Assert.Equal(
            ["Body: refund", "Body: refund please"],
            names.Where(name => name.Contains("refund", StringComparison.Ordinal)).Order(StringComparer.Ordinal));
    }

    [Fact]
    public void ASignHoldsForAllThatTheWordAdds()
    {
        Assert.InRange(EffectOfRefund(Fit()), 1, 10);
        Assert.InRange(EffectOfRefund(Fit(new FeatureRule("Text: refund") { Maximum = 0 })), -10, 0);
    }

    [Fact]
    public void ARuleOnAnotherWordDoesNotLetAWordBackIn()
    {
        // The first shares its pieces, and the second its pairs.
        FeatureRule[] others = [new("Text: refunds") { Minimum = 0 }, new("Text: the") { Minimum = 0 }];

        Assert.DoesNotContain(Names(Fit([KeepOut("Text: refund"), .. others])), IsTraceOfRefund);
        Assert.DoesNotContain(_log.Warnings, warning => warning.Contains("kept out", StringComparison.Ordinal));
    }

    [Fact]
    public void OneWordMayBeLetIntoATextThatIsKeptOut()
    {
        string[] names = Names(Fit(KeepOut("Text"), new FeatureRule("Text: refund")));
        Assert.Equal(["Text: refund"], names.Where(name => name.StartsWith("Text", StringComparison.Ordinal)));
    }

    private static FeatureRule KeepOut(string name) => new(name) { PenaltyFactor = float.PositiveInfinity };

    private static bool IsTraceOfRefund(string name)
    {
        string[] traces = ["refund", "ref…", "…refu…", "…efun…", "…fund…", "…und"];
        return traces.Any(trace => name.Contains(trace, StringComparison.Ordinal));
    }

    private static string[] Names(ITransformer model) =>
        [.. model.GetNonZeroWeights(Rows.Schema).Select(weight => weight.Name)];

    private static double EffectOfRefund(ITransformer model)
    {
        Scorecard card = model.GetScorecard(Rows.Schema);
        return card.Score("refund").Score - card.Score("").Score;
    }

    private ITransformer Fit(params FeatureRule[] rules) => Messages.Featurizer(null, "Amount")
        .Append(_ml.BinaryClassification.Trainers.NesterovPsg(new PsgOptions { FeatureRules = rules, Logger = _log }))
        .Fit(Rows);
}
