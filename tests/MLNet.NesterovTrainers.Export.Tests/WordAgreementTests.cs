namespace MLNet.NesterovTrainers.Export.Tests;

/// <summary>
/// A text is split by our own features, by ML.NET's stock chain, by the card and by the generated C#. They must all
/// agree, on random texts of many scripts.
/// </summary>
public class WordAgreementTests
{
    // Eleven classes need a second byte of bits in the generated data.
    [Theory]
    [InlineData(1, 2, false)]
    [InlineData(4, 2, true)]
    [InlineData(6, 3, false)]
    [InlineData(1, 11, true)]
    [InlineData(2, 11, true)]
    public void OnRandomTexts(int seed, int classes, bool hasTable)
    {
        WordExample example = WordExample.Get(seed, classes, hasTable);

        // Without a weight on each kind of term, the forms could agree on nothing.
        HashSet<ScorecardFactorKind> kinds = [.. example.Card.Terms.Select(term => term.Factors[0].Kind)];
        Assert.Contains(ScorecardFactorKind.Word, kinds);
        Assert.Contains(ScorecardFactorKind.Piece, kinds);
        Assert.Contains(ScorecardFactorKind.Symbol, kinds);
        Assert.Equal(hasTable, kinds.Contains(ScorecardFactorKind.Ramp));

        CheckAllForms(example.Model, example.Compiled, example.View);
    }

    [Fact]
    public void OnTextsThatAreCut()
    {
        WordExample example = WordExample.Get(seed: 1, classes: 2, hasTable: false);
        CheckAllForms(example.Model, example.Compiled, example.TableOf(example.Texts.TooLong()));
    }

    [Fact]
    public void OnEveryCharacterThatHasACase()
    {
        IEnumerable<char> cased = Enumerable.Range(0, char.MaxValue + 1)
            .Select(code => (char)code)
            .Where(each => char.IsUpper(each) || char.ToLowerInvariant(each) != each);
        string[] texts = [.. cased.Chunk(50).Select(letters => string.Join(' ', letters))];

        // A term must be in two rows.
        var table = new TableOfValues(
            Small.Column(WordExample.Text, texts.Concat(texts)),
            Small.Column("Label", texts.Concat(texts).Select((_, row) => row % texts.Length % 2 == 0)));
        var ml = new MLContext(1);
        ITransformer model = ml.Transforms.Text.FeaturizeWords("Features", WordExample.Text)
            .Append(ml.BinaryClassification.Trainers.NesterovPsg())
            .Fit(table);
        Scorecard card = model.GetScorecard(table.Schema);
        Assert.InRange(card.Terms.Count, 2000, int.MaxValue);
        CheckAllForms(model, new CompiledModel(card), table);
    }

    private static void CheckAllForms(ITransformer model, CompiledModel compiled, IDataView view)
    {
        ITransformer stock = SavedAndLoaded(model, view);
        Assert.Equal(FeaturesOf(model, view), FeaturesOf(stock, view));

        var direct = new Example(model, view);
        Scorecard card = direct.Card;
        WordChecks.Check(card, compiled, view);

        // The generated C# agrees with the card, so each pipeline that agrees with it does too.
        Prediction[] predictions = compiled.Predict(direct.Rows);
        ITransformer compact = SavedAndLoaded(new MLContext(1).Model.Compact(model, view.Schema), view);
        Example[] pipelines = [direct, new Example(stock, view), new Example(compact, view)];
        Assert.All(pipelines, pipeline => pipeline.Check(predictions));

        ScorecardResult[] ofJson = [.. Scorecard.FromJson(card.ToJson()).Score(view)];
        Assert.All(direct.OfCard, (result, row) =>
        {
            Assert.Equal(result.Scores, ofJson[row].Scores);
            Assert.Equal(result.Reasons, ofJson[row].Reasons);
            Assert.Equal(result.GetWordReasons(WordExample.Text), ofJson[row].GetWordReasons(WordExample.Text));
            Assert.All(pipelines, other => Assert.Equal(result.Scores, other.OfCard[row].Scores, WordChecks.AreClose));
            Assert.Equal(
                result.Reasons.Single(reason => reason.Name == WordExample.Text).Contribution,
                result.GetWordReasons(WordExample.Text).Sum(reason => reason.Contribution),
                tolerance: 1e-9);
        });
    }

    /// <summary>The row, the slot and the value of each feature that is not zero.</summary>
    private static (int, int, float)[] FeaturesOf(ITransformer model, IDataView view) =>
    [
        .. model.Transform(view).GetColumn<float[]>("Features").SelectMany(
            (features, row) => features.Select((value, slot) => (row, slot, value)).Where(each => each.value != 0)),
    ];

    private static ITransformer SavedAndLoaded(ITransformer model, IDataView view)
    {
        var ml = new MLContext(1);
        using var file = new MemoryStream();
        ml.Model.Save(model, view.Schema, file);
        file.Position = 0;
        return ml.Model.Load(file, out _);
    }
}
