using System.Globalization;

namespace MLNet.NesterovTrainers.Export.Tests;

/// <summary>The generated class of a model of free text.</summary>
public class CSharpWordTests
{
    [Theory]
    [InlineData(1, 2, false)]
    [InlineData(2, 11, true)]
    public void ReasonsFollowTheAverageOfSomeRows(int seed, int classes, bool hasTable)
    {
        WordExample example = WordExample.Get(seed, classes, hasTable);
        Scorecard card = example.Card.RelativeTo(example.Training);
        Assert.Contains(
            card.Score(example.View).First().GetWordReasons(WordExample.Text),
            reason => reason.Name == "(average text)");
        WordChecks.Check(card, new CompiledModel(card), example.View);
    }

    [Theory]
    [InlineData(2, false, "Model.Score(x); Model.Probability(x);")]
    [InlineData(11, true, "Model.Score(x, 1); Model.Scores(x, result); Model.Probabilities(x, result);")]
    public void OnlyAThreadsFirstCallAllocates(int classes, bool hasTable, string scoring)
    {
        string user = $$"""
            static class User
            {
                static long Run(Model.Input x, double[] result, System.Func<long> allocated)
                {
                    long before = allocated();
                    {{scoring}}
                    Model.PredictedLabel(x);
                    return allocated() - before;
                }
            }
            """;
        WordExample example = WordExample.Get(seed: 1, classes, hasTable);
        var compiled = new CompiledModel(example.Card, userCode: user);
        var rows = new Rows(example.Card, example.View);
        Func<long> allocated = GC.GetAllocatedBytesForCurrentThread;
        long Run(int row) => (long)compiled.RunUser("User", compiled.Input(rows, row), new double[classes], allocated)!;

        // The first row has the empty text, so no later row can rely on room that a longer one made.
        Assert.True(Run(0) > 0);
        Assert.All(Enumerable.Range(0, rows.Count), row => Assert.Equal(0, Run(row)));
    }

    [Fact]
    public async Task ThreadsDoNotDisturbEachOther()
    {
        const int Threads = 4;
        WordExample example = WordExample.Get(seed: 1, classes: 11, hasTable: true);
        var rows = new Rows(example.Card, example.View);
        object[] inputs = [.. Enumerable.Range(0, rows.Count).Select(row => example.Compiled.Input(rows, row))];
        double[][] expected = Array.ConvertAll(example.Compiled.Predict(rows), prediction => prediction.Scores);
        using var start = new Barrier(Threads);
        void ScoreAll()
        {
            start.SignalAndWait();
            double[] scores = new double[example.Card.Classes.Count];
            for (int call = 0; call < 40 * inputs.Length; call++)
            {
                example.Compiled.Call<object>("Scores", inputs[call % inputs.Length], scores);
                Assert.True(scores.SequenceEqual(expected[call % inputs.Length]));
            }
        }

        await Task.WhenAll(
            Enumerable.Range(0, Threads).Select(_ => Task.Factory.StartNew(ScoreAll, TaskCreationOptions.LongRunning)));
    }

    [Fact]
    public void TheTurkishCultureChangesNeitherTheFileNorItsAnswers()
    {
        WordExample example = WordExample.Get(seed: 1, classes: 2, hasTable: false);
        Assert.Contains(example.Card.Terms, term => term.Factors[0].Texts[0].Contains('i', StringComparison.Ordinal));
        string file = example.Card.ToCSharp("Model");
        CultureInfo before = CultureInfo.CurrentCulture;
        try
        {
            CultureInfo.CurrentCulture = new CultureInfo("tr-TR");
            Assert.Equal(file, example.Card.ToCSharp("Model"));
            WordChecks.Check(example.Card, new CompiledModel(example.Card), example.View);
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    [Fact]
    public void NullIsTheEmptyText()
    {
        WordExample example = WordExample.Get(seed: 1, classes: 2, hasTable: false);
        object unset = Activator.CreateInstance(example.Compiled.InputType)!;
        Assert.Equal(example.Card.Biases[0], example.Compiled.Call<double>("Score", unset));
        Assert.Empty(example.Compiled.CallForReasons("WordReasons", unset, WordExample.Text));
    }

    [Fact]
    public void WrongArgumentsAreRefused()
    {
        CompiledModel compiled = WordExample.Get(seed: 1, classes: 11, hasTable: true).Compiled;
        object input = Activator.CreateInstance(compiled.InputType)!;
        Assert.Throws<ArgumentException>(() => compiled.Call<object>("Scores", input, new double[10]));
        Assert.Throws<ArgumentNullException>(() => compiled.Call<object>("WordReasons", input, null!));
        Assert.Throws<ArgumentOutOfRangeException>(() => compiled.Call<object>("WordReasons", input, "Size", 11));
        Assert.Throws<ArgumentOutOfRangeException>(() => compiled.Call<object>("WordReasons", input, "Size", -1));
    }

    /// <summary>Twice as many terms as a score can have as code.</summary>
    [Fact]
    public void TwentyThousandWordsAreData()
    {
        Scorecard card = CardOfWords(count: 20_000, weight: 0.5, [WordExample.Text]);
        string[] texts = ["w0", "W19999 w7, w7", "w20000"];
        WordChecks.Check(card, new CompiledModel(card), new TableOfValues(Small.Column(WordExample.Text, texts)));
        Assert.InRange(card.ToCSharp("Model").Length, 0, 20 * card.Terms.Count);
    }

    /// <summary>Scattered separators take 200 KB a text, and are far quicker to make than so many words.</summary>
    [Fact]
    public void MoreDataThanAnAssemblyHoldsAreRefused()
    {
        string separators = string.Join(' ', Enumerable.Range(0, 25_000).Select(place => $"{0x100 + (2 * place):X4}"));
        string[] inputs = [.. Enumerable.Range(0, 28).Select(place => $"text {place}")];
        Scorecard card = CardOfWords(inputs.Length, weight: 0.5, inputs, separators);
        var error = Assert.Throws<NotSupportedException>(() => card.ToCSharp("Model"));
        Assert.Contains("a C# class can take 5,500,000. Train it with", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void AWeightBeyondASingleIsRefused()
    {
        Scorecard card = CardOfWords(count: 1, weight: 1e39, [WordExample.Text]);
        var error = Assert.Throws<NotSupportedException>(() => card.ToCSharp("Model"));
        Assert.Equal("The weight of 'w0' is too large for a Single.", error.Message);
    }

    /// <summary>A binary card of the words w0, w1 and so on, which go to its texts by turns.</summary>
    private static Scorecard CardOfWords(int count, double weight, string[] inputs, string separators = "")
    {
        string Input(string name) => $$"""
            { "name": "{{name}}", "type": "String", "typical": null, "separators": "001F-0020 002C 003C 003E {{separators}}" }
            """;
        string Term(int place) => string.Create(CultureInfo.InvariantCulture, $$"""
            { "name": "w{{place}}", "weight": {{weight * (place + 1)}}, "factors": [{ "kind": "Word",
              "input": "{{inputs[place % inputs.Length]}}", "texts": ["w{{place}}"],
              "whereMissing": 0, "whereTypical": 0 }] }
            """);

        return Scorecard.FromJson($$"""
            {
              "format": "MLNet.NesterovTrainers scorecard", "version": 1,
              "probability": "None", "hasTypicalRow": false, "threshold": 0, "biases": [-1],
              "inputs": [{{string.Join(',', inputs.Select(Input))}}],
              "terms": [{{string.Join(',', Enumerable.Range(0, count).Select(Term))}}]
            }
            """);
    }
}
