namespace MLNet.NesterovTrainers.Tool.Tests;

/// <summary>An effect is what the card itself says when every row is given the value and scored again.</summary>
public sealed class EffectTests
{
    [Fact]
    public void EveryKindOfColumnAgreesWithTheCard()
    {
        PlottedModel model = PlottedModel.Calls;
        IEnumerable<ScorecardFactorKind> kinds =
            model.Card.Terms.SelectMany(term => term.Factors, (_, each) => each.Kind);
        Assert.Equal("Ramp Missing Number Text Weekday Hour", string.Join(' ', kinds.Distinct().Order()));
        Assert.Contains(model.Card.Terms, term => term.Factors.Count == 2);

        AssertAgrees(model, "plan", "z", "p3", "never seen", "");
        AssertAgrees(model, "minutes", -5.0, 49.5, 80.0, double.NaN, double.PositiveInfinity);
        AssertAgrees(model, "age", 33.0, 999.0, double.NaN);
        AssertAgrees(model, "roams", true, false);
        AssertAgrees(model, "start", new DateTime(2023, 5, 7, 23, 59, 59), new DateTime(2023, 5, 8), default(DateTime));
    }

    [Fact]
    public void ManyClassesAreMeasuredInTheirScores()
    {
        string csv = Csv.Of("x,shop,y", 300, row => $"{row % 30},s{row % 7},c{(row % 7 == 0 ? 3 : row % 30 / 10)}");
        PlottedModel model = PlottedModel.Of(csv);

        AssertAgrees(model, "x", 2.0, 14.5);
        AssertAgrees(model, "shop", "s0", "s1");
    }

    [Fact]
    public void ASlotOfALibSvmFileIsAColumn()
    {
        using var folder = new TemporaryFolder();
        IEnumerable<string> lines =
            Enumerable.Range(0, 60).Select(row => $"{(row % 6 > 3 ? 1 : -1)} 2:{row % 6} 3:{row % 5}");
        File.WriteAllLines(folder.PathOf("rows.svm"), lines);
        PlottedModel model = PlottedModel.Of(TableReader.Read(folder.PathOf("rows.svm"), new Settings(), []), false);
        var sample = new ScoredSample(model.Card, model.Table);
        double weight = model.Card.Terms.Single(term => term.Factors[0].InputIndex == 0).Weights[0];

        // The slot's mean is 2.5.
        Assert.Equal(weight * (4 - 2.5), new AverageEffect(sample, 0, sample.FactorsOf(0)).At(4.0), 1e-9);
    }

    [Fact]
    public void RowsCountByTheirWeights()
    {
        PlottedModel plain = PlottedModel.Calls;
        double[] weights = [.. plain.Table.InputNamed("plan").Select(plan => plan is "z" ? 0.02 : 0.001)];
        PlottedModel model = plain with { Table = plain.Table with { Weights = weights } };
        var sample = new ScoredSample(model.Card, model.Table);
        double effect = new AverageEffect(sample, 0, sample.FactorsOf(model.InputOf("minutes"))).At(90.0);

        Assert.Equal(model.EffectOf(0, ("minutes", 90.0)), effect, 1.0);
        Assert.InRange(effect / plain.EffectOf(0, ("minutes", 90.0)), 2, 10);
    }

    [Fact]
    public void TheTruePairRanksFirst()
    {
        PlottedModel model = PlottedModel.Calls;
        ColumnPair pair = ColumnPair.AllOf(new ScoredSample(model.Card, model.Table))[0];
        Assert.Equal((model.InputOf("plan"), model.InputOf("minutes")), (pair.First, pair.Second));
    }

    [Fact]
    public void ATextIsExplainedByWholeWords()
    {
        string[] ends = ["dreadful,bad", "splendid,good", "splendid,good", "delivered,bad", "delivered,good"];
        string csv = Csv.Of("text,y", 150, row => $"the parcel was {ends[row % ends.Length]}");
        PlottedModel model = PlottedModel.Of(csv, settings: new Settings { Texts = ["text"] });
        Scorecard relative = model.Card.RelativeTo(model.Table.ToView());
        NamedEffect[] words = [.. WordEffects.Of(new ScoredSample(relative, model.Table), input: 0)[0]];
        NamedEffect raising = words.First(word => word.Effect > 0);
        NamedEffect lowering = words.First(word => word.Effect < 0);

        Assert.Equal(("dreadful", 30, "splendid", 60), (raising.Name, raising.Rows, lowering.Name, lowering.Rows));
        Assert.DoesNotContain(words, word => word.Name.Contains('(', StringComparison.Ordinal));
    }

    [Fact]
    public void AWordThatCountsOnlyInAPairIsCountedInAllItsRows()
    {
        string[] rows = ["not very good,bad", "very good not,good", "good not very,good", "Very not GOOD,good"];
        string csv = Csv.Of("text,y", 80, row => rows[row % rows.Length]);
        PlottedModel model = PlottedModel.Of(csv, settings: new Settings { Texts = ["text"] });
        var sample = new ScoredSample(model.Card, model.Table);

        Assert.Contains(sample.Results, result => result.GetWordReasons("text").Count < 3);
        Assert.Equal([80, 80, 80], WordEffects.Of(sample, input: 0)[0].Select(word => word.Rows));
    }

    private static void AssertAgrees(PlottedModel model, string name, params object[] values)
    {
        var sample = new ScoredSample(model.Card, model.Table);
        for (int score = 0; score < model.Card.Biases.Count; score++)
        {
            var effect = new AverageEffect(sample, score, sample.FactorsOf(model.InputOf(name)));
            Assert.All(values, value => Assert.Equal(model.EffectOf(score, (name, value)), effect.At(value), 1e-9));
        }
    }
}
