using MLNet.NesterovTrainers.Tables;
using MLNet.NesterovTrainers.Tests.Integration;
using MLNet.NesterovTrainers.Tests.Pairs;
using MLNet.NesterovTrainers.Tests.Scorecards;

namespace MLNet.NesterovTrainers.Tests.Words;

/// <summary>A text with the trainers' other options, and in a card.</summary>
public class WordModelTests
{
    private static readonly IDataView Rows = Messages.View();
    private static readonly IDataView NewRows = Messages.View(seed: 2);

    private readonly MLContext _ml = new(1);

    [Fact]
    public void ATextAndANumberAreBothLearnt()
    {
        ITransformer model = Messages.Featurizer(null, "Amount")
            .Append(_ml.BinaryClassification.Trainers.NesterovSrsg().WithProbabilities())
            .Fit(Rows);

        Assert.InRange(Draw.Auc(model, NewRows), 0.99, 1);
        CardChecks.AgreesAlsoAfterLoading(model, NewRows);
    }

    [Fact]
    public void ManyClassesAreLearntWithASearchAndProbabilities()
    {
        var options = new SrsgOptions { RegularizationSearch = RegularizationSearch.OneStandardError };
        ITransformer model = _ml.Transforms.Conversion.MapValueToKey("Label", "Topic")
            .Append(_ml.Transforms.Text.FeaturizeWords("Features", "Text"))
            .Append(_ml.MulticlassClassification.Trainers.NesterovSrsg(options).WithProbabilities())
            .Fit(Rows);
        Scorecard card = CardChecks.AgreesAlsoAfterLoading(model, NewRows);

        Assert.Equal(NewRows.GetColumn<string>("Topic"), card.Score(NewRows).Select(result => result.ClassName));
    }

    [Fact]
    public void TheSavedStockChainGivesTheDirectFeatures()
    {
        ITransformer table = Messages.Featurizer(null, "Amount").Fit(Rows);
        float[] Values(ITransformer model) =>
            [.. model.Transform(NewRows).GetColumn<float[]>("Features").SelectMany(row => row)];

        Assert.Equal(Values(table), Values(table.Reloaded(Rows.Schema)), (left, right) => Math.Abs(left - right) < 1e-6);
    }

    [Fact]
    public void ItScoresWithoutThisLibraryAndOneRowAtATime()
    {
        ITransformer model = Fit(new PsgOptions());
        using var engine = _ml.Model.CreatePredictionEngine<Message, Scored>(model);
        IEnumerable<float> oneByOne = _ml.Data.CreateEnumerable<Message>(NewRows, reuseRowObject: false)
            .Select(message => engine.Predict(message).Score);

        Assert.Equal(model.Scores(NewRows), oneByOne, (left, right) => Math.Abs(left - right) < 1e-5);
        StockChecks.SameInAnotherProcess(_ml, model.Reloaded(Rows.Schema), NewRows, "Score");
    }

    [Fact]
    public void TheFeaturesMayTakeTheNameOfTheText()
    {
        ITransformer model = _ml.Transforms.Text.FeaturizeWords("Text", "Text")
            .Append(_ml.BinaryClassification.Trainers.NesterovSrsg(featureColumnName: "Text"))
            .Fit(Rows);

        CardChecks.AgreesAlsoAfterLoading(model, NewRows);
    }

    [Fact]
    public void RowsStaySparse()
    {
        IDataView featurized = Messages.Featurizer(null, "Amount").Fit(Rows).Transform(Rows);
        Assert.All(featurized.GetColumn<VBuffer<float>>("Features"), row => Assert.False(row.IsDense));
    }

    [Fact]
    public void AnUpdateLearnsFromNewTexts()
    {
        ITransformer words = Messages.Featurizer().Fit(Rows);
        IDataView thankful = Columns.View(
            ("Text", NewRows.GetColumn<string>("Text").ToArray()),
            ("Label", NewRows.GetColumn<string>("Topic").Select(topic => topic == "thanks").ToArray()));
        LinearBinaryModelParameters earlier = Trainers.Fit(words.Transform(Rows), new PsgOptions());
        ITransformer updated = _ml.BinaryClassification.Trainers.NesterovPsg().Update(words.Transform(thankful), earlier, 10);

        Assert.InRange(Draw.Auc(words.Append(updated), thankful), 0.99, 1);
    }

    [Fact]
    public void ThePairSearchPassesATextBy()
    {
        Dataset crossed = Draw.Normals(seed: 1, rows: 2000, columns: 2, Draw.Crossed);
        float[][] numbers = [.. crossed.View().GetColumn<float[]>("Features")];
        IDataView rows = Columns.View(
            ("X", Array.ConvertAll(numbers, row => row[0])),
            ("Y", Array.ConvertAll(numbers, row => row[1])),
            ("Text", Array.ConvertAll(numbers, row => row[1] > 0 ? "high" : "low")),
            ("Label", crossed.View().GetColumn<bool>("Label").ToArray()));
        var options = new FeaturizeTableOptions { MaximumNumberOfPairs = 50, TextColumnNames = ["Text"] };
        IReadOnlyList<Term> terms = Draw.Terms(rows, options, "X", "Text", "Y");

        Assert.Equal(["X Y"], terms.OfType<PairTerm>().Select(Draw.InputsOf).Distinct());
        Assert.Contains(terms, term => term.Name == "Text: high");
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void TheWordsAddUpToTheirColumnsReason(bool isFromAverage)
    {
        Scorecard card = Fit(new PsgOptions()).GetScorecard(Rows.Schema);
        ScorecardResult result = (isFromAverage ? card.RelativeTo(Rows) : card).Score("The REFUND, the refunded chairs!");
        IReadOnlyList<ScorecardReason> words = result.GetWordReasons("Text");
        double whole = result.Reasons.Single(reason => reason.Name == "Text").Contribution;

        Assert.Equal(whole, words.Sum(word => word.Contribution), 1e-9);
        Assert.Equal("refund", words[0].Name);
        Assert.InRange(words.Single(word => word.Name == "refunded").Contribution, 0.01, words[0].Contribution);
        Assert.Single(words, word => word.Name == "the");
        Assert.Equal(isFromAverage, words.Any(word => word.Name == "(average text)"));
    }

    [Fact]
    public void EachOfTwoTextsIsMeasuredFromItsOwnAverage()
    {
        var options = new FeaturizeTableOptions { TextColumnNames = ["Text", "Topic"] };
        ITransformer model = _ml.Transforms.FeaturizeTable("Features", options, "Text", "Topic")
            .Append(_ml.BinaryClassification.Trainers.NesterovPsg())
            .Fit(Rows);
        ScorecardResult[] results = [.. model.GetScorecard(Rows.Schema).RelativeTo(Rows).Score(Rows)];
        double MeanReason(string name) =>
            results.Average(result => result.GetWordReasons(name).Sum(word => word.Contribution));

        Assert.Equal(0, MeanReason("Text"), 1e-6);
        Assert.Equal(0, MeanReason("Topic"), 1e-6);
    }

    [Fact]
    public void SpacesPunctuationAndEmojiThatNoTrainingRowHadSplitWords()
    {
        IDataView rows = Columns.View(
            ("Text", Columns.Fill(20, k => k % 2 == 0 ? "claim prize" : "see you")),
            ("Label", Columns.Fill(20, k => k % 2 == 0)));
        ITransformer model = Messages.Featurizer().Append(_ml.BinaryClassification.Trainers.NesterovPsg()).Fit(rows);
        Scorecard card = model.GetScorecard(rows.Schema);
        string[] gaps =
        [
            .. from code in Enumerable.Range(0, char.MaxValue + 1)
               where char.IsWhiteSpace((char)code) || char.IsPunctuation((char)code)
               select $"{(char)code}",
            "🔥", "✅", "❤\uFE0F", "⭐", "★", "→", "™", "₹", "฿", "×", "≥", "\u200B", "\uFEFF", "\uFFFD", "\U00020BB7",
        ];
        string[] texts = Array.ConvertAll(gaps, gap => $"{gap}claim{gap}prize{gap}");

        Assert.All(gaps, (gap, k) =>
        {
            string spaces = new(' ', gap.Length);
            Assert.Equal(card.Score($"{spaces}claim{spaces}prize{spaces}").Score, card.Score(texts[k]).Score);
        });
        CardChecks.AgreesAlsoAfterLoading(model, Columns.View(("Text", texts), ("Label", new bool[texts.Length])));
    }

    [Fact]
    public void EachOfTwoTextsKeepsItsOwnSeparatorsWhenSaved()
    {
        // A line of a box is a rare symbol, so only the text that had one is split at it.
        IDataView rows = Columns.View(
            ("Plain", Columns.Fill(20, k => k % 2 == 0 ? "yes" : "no")),
            ("Boxed", Columns.Fill(20, k => k % 2 == 0 ? "very│good" : "quite│bad")),
            ("Label", Columns.Fill(20, k => k % 2 == 0)));
        var options = new FeaturizeTableOptions { TextColumnNames = ["Plain", "Boxed"] };
        ITransformer model = _ml.Transforms.FeaturizeTable("Features", options, "Plain", "Boxed")
            .Append(_ml.BinaryClassification.Trainers.NesterovPsg())
            .Fit(rows);

        CardChecks.AgreesAlsoAfterLoading(model, rows);
    }

    [Fact]
    public async Task ThreadsCanShareACard()
    {
        const int Threads = 4;
        Scorecard card = Fit(new PsgOptions()).GetScorecard(Rows.Schema);

        // With long texts, threads are inside a text at the same time even if they take turns on one core.
        string[] texts = [.. NewRows.GetColumn<string>("Text").Chunk(30).Select(some => string.Join(' ', some))];
        double[] expected = Array.ConvertAll(texts, text => card.Score(text).Score);
        using var start = new Barrier(Threads);
        void ScoreAll()
        {
            start.SignalAndWait();
            for (int round = 0; round < 30; round++)
            {
                Assert.Equal(expected, texts.Select(text => card.Score(text).Score));
            }
        }

        await Task.WhenAll(
            Enumerable.Range(0, Threads).Select(_ => Task.Factory.StartNew(ScoreAll, TaskCreationOptions.LongRunning)));
    }

    [Fact]
    public void AMissingTextScoresAsAnEmptyOne()
    {
        Scorecard card = Fit(new PsgOptions()).GetScorecard(Rows.Schema);
        Assert.Equal(card.Score("").Score, card.Score(text: null).Score);
        Assert.Empty(card.Score(text: null).GetWordReasons("Text"));
    }

    [Fact]
    public void ACompactModelKeepsOnlyTheWordsWithAWeight()
    {
        ITransformer model = Fit(new SrsgOptions());
        ITransformer compact = _ml.Model.Compact(model, Rows.Schema).Reloaded(Rows.Schema);
        string[] names = [.. model.GetNonZeroWeights(Rows.Schema).Select(weight => weight.Name).Order()];

        Assert.Equal(names.Length, compact.Transform(Rows).GetColumn<float[]>("Features").First().Length);
        Assert.Equal(names, compact.GetNonZeroWeights(Rows.Schema).Select(weight => weight.Name).Order());
    }

    private ITransformer Fit(NesterovTrainerOptions options)
    {
        BinaryClassificationCatalog.BinaryClassificationTrainers trainers = _ml.BinaryClassification.Trainers;
        IEstimator<ITransformer> trainer =
            options is PsgOptions psg ? trainers.NesterovPsg(psg) : trainers.NesterovSrsg((SrsgOptions)options);
        return Messages.Featurizer(null, "Amount").Append(trainer).Fit(Rows);
    }

    private sealed class Message
    {
        public string Text { get; set; } = "";

        public float Amount { get; set; }
    }

    private sealed class Scored
    {
        public float Score { get; set; }
    }
}
