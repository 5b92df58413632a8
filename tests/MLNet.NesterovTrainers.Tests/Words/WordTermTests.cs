using System.Globalization;
using MLNet.NesterovTrainers.Featurizing;
using MLNet.NesterovTrainers.Platform;
using MLNet.NesterovTrainers.Tables;
using MLNet.NesterovTrainers.Tests.Scorecards;

namespace MLNet.NesterovTrainers.Tests.Words;

/// <summary>Which terms a text gets, and their values.</summary>
public class WordTermTests
{
    private readonly MLContext _ml = new(1);

    [Theory]
    [InlineData("Red,green;BLUE", "blue|green|red")]
    [InlineData("one\ttwo\r\nthree\u00A0four", "four|one|three|two")]
    [InlineData("cafe\u0301 caf\u00E9", "cafe\u0301|caf\u00E9")]
    [InlineData("<a>b\u001Fc|d", "a|b|c|d")]
    [InlineData("good\U0001F600bad", "bad|good")]
    [InlineData("नमस्ते दुनिया", "दुनिया|नमस्ते")]
    public void WordsEndAtWhatIsNoLetter(string text, string words) =>
        Assert.Equal(words.Split('|'), Messages.TermsOf(text, WordKind.Word));

    [Fact]
    public void APairIsTwoNeighbours() => Assert.Equal(["a b", "b c"], Messages.TermsOf("A  b, c", WordKind.Pair));

    [Theory]
    [InlineData("refund", "<ref|efun|fund|refu|und>")]
    [InlineData("退款", "<退|<退款|款|款>|退|退款|退款>")]
    public void PiecesSuitTheScript(string text, string pieces) =>
        Assert.Equal(pieces.Split('|').Order(StringComparer.Ordinal), Messages.TermsOf(text, WordKind.Piece));

    [Fact]
    public void AnEmojiIsASymbolButHalfOfOneIsNot()
    {
        Assert.Equal(["!", "\U0001F600"], Messages.TermsOf("a\U0001F600 b\uD83D c\uDE00!", WordKind.Symbol));
        Assert.Equal(["b", "c"], Messages.TermsOf("b\uD83Dc", WordKind.Word));
    }

    [Fact]
    public void ATermNeedsTwoRowsAndNotAll()
    {
        WordTerm[] terms = Messages.Terms(Messages.Of("all two once once", "all two", "all"));
        Assert.Equal(["two"], terms.Where(term => term.Kind == WordKind.Word).Select(term => term.Text));
    }

    [Fact]
    public void AValueGrowsWithTheLogOfTheCountAndTheRarity()
    {
        IDataView rows = Messages.Of("a a a", "a b", "b", "b", "c", "d");
        ITransformer words = _ml.Transforms.Text.FeaturizeWords("Features", "Text").Fit(rows);
        float[][] features = [.. words.Transform(rows).GetColumn<float[]>("Features")];

        Assert.Equal(["Text: b", "Text: a"], Columns.SlotNames(words.Transform(rows)));
        Assert.Equal((1 + Math.Log(3)) * Math.Sqrt(1.6 / 2), features[0][1] / features[1][1], 1e-5);
        Assert.Equal(Math.Log(3) / Math.Log(2), features[1][1] / features[1][0], 1e-5);
        Assert.Equal(1, features.Average(row => row.Sum(value => value * value)), 1e-5);
    }

    [Fact]
    public void AWordThatSeveralRowsRepeatIsCountedAfreshInEach()
    {
        IDataView rows = Messages.Of("a a a a", "a a", "a a a", "b", "b");
        IEnumerable<float[]> features = Messages.Featurizer().Fit(rows).Transform(rows).GetColumn<float[]>("Features");

        Assert.Equal(1, features.Average(row => row.Sum(value => value * value)), 1e-5);
    }

    [Fact]
    public void AWordOfAMillionLettersIsCutAndHasOnlyPieces()
    {
        string text = new string('x', 1_000_000) + " end";
        WordTerm[] terms = Messages.Terms(Messages.Of(text, text, ""));
        Assert.Equal(["<xxx", "xxx>", "xxxx"], terms.Select(term => term.Text).Order(StringComparer.Ordinal));
    }

    [Fact]
    public void TheTurkishCultureChangesNothing()
    {
        CultureInfo before = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = new CultureInfo("tr-TR");
        try
        {
            IDataView rows = Columns.View(
                ("Text", Columns.Fill(40, k => k % 2 == 0 ? "TITLE İzmir" : "ısı other")),
                ("Label", Columns.Fill(40, k => k % 2 == 0)));
            ITransformer model = Messages.Featurizer().Append(_ml.BinaryClassification.Trainers.NesterovPsg()).Fit(rows);

            Assert.Contains("title", Messages.Terms(rows).Select(term => term.Text));
            CardChecks.AgreesAlsoAfterLoading(model, rows);
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    [Fact]
    public void TheTermsAreTheSameOnAnyThreads()
    {
        IDataView rows = Messages.View(rows: 8000);
        (string, float)[] On(int threads) =>
            [.. Messages.Terms(rows, new() { NumberOfThreads = threads }).Select(term => (term.Name, term.Scale))];

        Assert.Equal(On(1), On(3));
        Assert.Equal(On(1), On(11));
    }

    [Fact]
    public void TermsGoByKindAndThenFromCommonToRareInAnyOrderOfRows()
    {
        string[] texts = ["z y", "z y", "z", "z a!", "a!", "a", "p", "p", "q", "q", "r", "r"];
        string[] Terms(IEnumerable<string> rows) => [.. Messages.Terms(Messages.Of([.. rows])).Select(term => term.Text)];

        Assert.Equal(["z", "a"], Terms(texts)[..2]);
        Assert.Equal(["z y", "!"], Terms(texts)[^2..]);
        Assert.Equal(Terms(texts), Terms(Enumerable.Reverse(texts)));
    }

    [Fact]
    public void TermsOfVeryManyRowsStillGoByKind()
    {
        IDataView rows = Columns.View(("Text", new[] { "a b!", "c d?", "" }), ("Weight", new[] { 100_000f, 2, 1 }));
        WordTerm[] terms = Messages.Terms(rows, new() { ExampleWeightColumnName = "Weight" });

        Assert.Equal(terms.Select(term => term.Kind).Order(), terms.Select(term => term.Kind));
        Assert.Equal(["!", "?"], terms[^2..].Select(term => term.Text));
    }

    [Theory]
    [InlineData(1, false)]
    [InlineData(3, true)]
    public void ManyWordsAreCountedAsADictionaryCountsThem(int threads, bool isWeighted)
    {
        var random = new Random(1);
        using var arena = new Arena();
        var summary = new WordSummary(new Workers(threads, default), arena, WordTerms.MostCounted, isWeighted);
        Dictionary<string, double> expected = [];
        for (int row = 0; row < 3000; row++)
        {
            // The first row has more terms than any buffer has room for at first.
            string[] words = Columns.Fill(row == 0 ? 5000 : 12, _ => $"w{random.Next(1 + random.Next(20_000))}");
            float weight = isWeighted ? 0.5f * random.Next(1, 5) : 1;
            summary.Add(string.Join(' ', words), weight);
            foreach (string word in words.Distinct())
            {
                expected[word] = expected.GetValueOrDefault(word) + weight;
            }
        }

        Assert.Equal(
            expected.Where(word => isWeighted || word.Value > 1).ToDictionary(),
            summary.Finish().Counts.Where(term => term.Kind == WordKind.Word).ToDictionary(term => term.Text, term => term.Weight));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void ATermThatIsForgottenAndComesBackIsListedOnce(bool isWeighted)
    {
        using var arena = new Arena();
        var summary = new WordSummary(new Workers(1, default), arena, capacity: 800, isWeighted);
        for (int row = 0; row < 60_000; row++)
        {
            summary.Add($"{row / 2 % 5000} {row / 3 % 11}", weight: 1);
        }

        TermCount[] counts = summary.Finish().Counts;
        Assert.Distinct(counts.Select(term => term.Key));
        Assert.All(counts, term => Assert.True(term.Weight > 0));
        Assert.Contains(counts, term => term.Text == "10");
    }

    [Fact]
    public void AWeightCountsAsSoManyRows()
    {
        IDataView weighted = Columns.View(
            ("Text", new[] { "aa bb", "bb cc", "cc dd", "cc dd", "ee" }), ("Weight", new[] { 3f, 1, 1, 0, 1 }));
        WordTerm[] expected = Messages.Terms(Messages.Of("aa bb", "aa bb", "aa bb", "bb cc", "cc dd", "ee"));
        WordTerm[] terms = Messages.Terms(weighted, new() { ExampleWeightColumnName = "Weight" });

        Assert.Equal(expected.Select(term => term.Name), terms.Select(term => term.Name));
        Assert.All(terms, (term, place) => Assert.Equal(expected[place].Scale, term.Scale, 1e-5));
    }

    [Theory]
    [InlineData(3)]
    [InlineData(0.125f)]
    public void WeightedRowsWithRepeatedWordsHaveAMeanSquaredLengthOfOne(float weight)
    {
        IDataView rows = Columns.View(
            ("Text", new[] { "a a a", "a b", "b b", "b", "c" }), ("Weight", Columns.Fill(5, _ => weight)));
        ITransformer words = Messages.Featurizer(new() { ExampleWeightColumnName = "Weight" }).Fit(rows);
        IEnumerable<float[]> features = words.Transform(rows).GetColumn<float[]>("Features");

        Assert.Equal(1, features.Average(row => row.Sum(value => value * value)), 1e-5);
    }

    [Fact]
    public void AWeightOfOneCountsAsSeveralRowsBesideSmallerOnes()
    {
        string[] Terms(float largest)
        {
            IDataView rows = Columns.View(
                ("Text", new[] { "a", "b", "b", "b", "c" }),
                ("Weight", Columns.Fill(5, row => row == 0 ? largest : largest / 4)));
            return [.. Messages.Terms(rows, new() { ExampleWeightColumnName = "Weight" }).Select(term => term.Text)];
        }

        // The first row has half of the weight, so it stands for two and a half of the five rows.
        Assert.Equal(["a"], Terms(largest: 0.5f));
        Assert.Equal(["a"], Terms(largest: 1));
    }

    [Fact]
    public void CountingForgetsRareTermsAndKeepsCommonOnes()
    {
        const int Capacity = 8000;
        using var arena = new Arena();
        var summary = new WordSummary(new Workers(1, default), arena, Capacity);
        for (int row = 0; row < 40_000; row++)
        {
            summary.Add($"{row / 2} {(row % 10 == 0 ? "common" : "")}", weight: 1);
        }

        TermCount[] counts = summary.Finish().Counts;
        Assert.InRange(counts.Length, 1, Capacity);
        Assert.Equal(4000, Assert.Single(counts, term => term.Text == "common").Weight);
    }

    [Theory]
    [InlineData(5, false)]
    [InlineData(120, true)]
    public void ForgettingGetsAWarning(int rows, bool warns)
    {
        // Each letter of these texts starts three pieces, and nearly all of the longer two are new.
        var random = new Random(1);
        string Text(int row) => row % 2 == 0 ? "even" : new(Columns.Fill(20_000, _ => (char)random.Next(0x4E00, 0x9FFF)));

        var log = new ListLogger();
        Messages.Terms(Messages.Of(Columns.Fill(rows, Text)), new() { Logger = log });
        Assert.Equal(warns, log.Warnings.Any(text => text.Contains("the order of the rows", StringComparison.Ordinal)));
    }

    [Fact]
    public void TooManyTermsLeaveTheCommonest()
    {
        using var arena = new Arena();
        var summary = new WordSummary(new Workers(1, default), arena, capacity: 1000);
        Array.ForEach(["z", "z", "z", "a", "a", "m", "m", "m", "m"], text => summary.Add(text, weight: 1));
        var input = new TermInput("Text", TextDataViewType.Instance);

        Assert.Equal(["m", "z"], WordTerms.Choose(input, summary, 9, 1, most: 2).Select(term => term.Text));
    }

    [Fact]
    public void CountingCanBeCancelled()
    {
        using var cancellation = new CancellationTokenSource();
        int read = 0;
        IEnumerable<Note> Endless()
        {
            while (++read < 5_000_000)
            {
                if (read == 1000)
                {
                    cancellation.Cancel();
                }

                yield return new Note("some words");
            }
        }

        IDataView rows = _ml.Data.LoadFromEnumerable(Endless());
        Assert.ThrowsAny<OperationCanceledException>(
            () => Messages.Terms(rows, new() { CancellationToken = cancellation.Token }));
        Assert.InRange(read, 1000, 100_000);
    }

    [Theory]
    [InlineData("one row")]
    [InlineData("", "", "")]
    [InlineData(null, null, "x")]
    [InlineData("the same", "the same", "the same")]
    public void ATextWithoutATermTrainsAndSaysSo(params string?[] texts)
    {
        var log = new ListLogger();
        IDataView rows = Columns.View(("Text", texts), ("Label", Columns.Fill(texts.Length, k => k == 0)));
        ITransformer model = Messages.Featurizer(new() { Logger = log })
            .Append(_ml.BinaryClassification.Trainers.NesterovSrsg())
            .Fit(rows);

        Assert.Contains(log.Warnings, warning => warning.Contains("No word of column 'Text'", StringComparison.Ordinal));
        CardChecks.AgreesAlsoAfterLoading(model, rows);
    }

    [Fact]
    public void WithoutTheOptionTheWarningNamesIt()
    {
        var log = new ListLogger();
        _ml.Transforms.FeaturizeTable("Features", new FeaturizeTableOptions { Logger = log }, "Text", "Amount")
            .Fit(Messages.View());

        Assert.Contains(log.Warnings, warning => warning.Contains("TextColumnNames", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("Amount")]
    [InlineData("Txet")]
    public void ATextColumnMustBeATextAmongTheInputs(string name)
    {
        var options = new FeaturizeTableOptions { TextColumnNames = [name] };
        Exception error = Assert.ThrowsAny<ArgumentException>(
            () => _ml.Transforms.FeaturizeTable("Features", options, "Text", "Amount").Fit(Messages.View()));

        Assert.Contains(name, error.Message, StringComparison.Ordinal);
    }

    private sealed record Note(string Text);
}
