namespace MLNet.NesterovTrainers.Tool.Tests;

/// <summary>The figures that train prints come from rows that the model has not seen in any form.</summary>
public sealed class HeldOutTests
{
    [Fact]
    public void SortedRowsGiveEveryFoldItsShareOfEachClass()
    {
        LabelledTable table = Csv.Read(Csv.Of("x,y", 100, i => $"{i * i},{(i < 10 ? "rare" : "usual")}"), []);
        int[][] folds = Folds.Of(table);
        Assert.Equal(Enumerable.Range(0, 100), folds.SelectMany(fold => fold).Order());
        Assert.All(folds, fold => Assert.Equal((20, 2), (fold.Length, fold.Count(row => row < 10))));
    }

    [Fact]
    public void CopiesOfARowCannotVouchForEachOther()
    {
        // Each text has a word of its own and a random class, so only a model that has seen it can know that.
        var random = new Random(1);
        string WordOf() => new(random.GetItems<char>("bcdfghjklmnpqrstvwxz", 8));
        string[] rows = [.. Enumerable.Range(0, 150).Select(_ => $"{WordOf()} is here,{random.Next(2)}")];
        Assert.InRange(AccuracyOf(Csv.Of("text,y", 450, i => rows[i % 150])), 0.3, 0.65);
    }

    [Fact]
    public void RowsThatAreAlikeByChanceAreLearntFrom() =>
        Assert.Equal(1, AccuracyOf(Csv.Of("shop,y", 1000, i => $"shop {i % 40},{i % 2}")));

    [Fact]
    public void ASamplingKeyHoldsItsRowsOutTogether()
    {
        string text = Csv.Of("key,shop,y", 1000, i => $"k{i % 40},shop {i % 40},{i % 2}");
        Assert.InRange(AccuracyOf(text, new Settings { SamplingKey = "key" }), 0, 0.6);
    }

    [Fact]
    public void ASamplingKeyAlsoKeepsTheProbabilitiesModest()
    {
        // A shop tells the class only of its own key's rows, so for a new key the model has no reason to be sure.
        string text = Csv.Of("key,shop,y", 400, i => $"k{i % 20},shop {i % 20},{i % 2}");
        LabelledTable table = Csv.Read(text, [], new Settings { SamplingKey = "key" });
        Scorecard card = Learner.Fit(table, new Recipe { SearchesForPairs = false }, []);
        Assert.All(card.Score(table.ToView()), result => Assert.InRange(result.Probabilities[0], 0.1, 0.9));
    }

    [Fact]
    public void TheTermsAreChosenWithoutTheHeldOutRows()
    {
        // A category needs 10 rows for a term. Here it has those only with the held-out ones.
        string text = Csv.Of("shop,y", 2000, i => $"shop {i % 200},{i % 2}");
        Assert.InRange(AccuracyOf(text), 0.4, 0.6);
    }

    private static double AccuracyOf(string text, Settings? settings = null)
    {
        using var progress = new ProgressLines(TextWriter.Null, "");
        var recipe = new Recipe { SearchesForPairs = false };
        return HeldOut.Judge(Csv.Read(text, [], settings), recipe, usesEveryFold: false, progress).Judgement.Accuracy;
    }
}
