using System.Text;
using TextClassification;

namespace MLNet.NesterovTrainers.Tests.Examples;

public sealed class TextClassificationTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    [Fact]
    public void AHeaderLetterCaseAndOddSpacesAreTakenInStride()
    {
        Corpus corpus = Corpus.Read(_folder.Write("texts.tsv", $"label\ttext\r\n{Lines("ham\thello", 3)}{Lines("Ham\thi", 3)}{Lines("spam\twin\tit\u00A0now", 5)}"));

        Assert.Equal(["spam", "ham"], corpus.Classes);
        Assert.Equal([new("ham", "hello"), new("ham", "hi"), new Message("spam", "win it now")], corpus.Messages.Distinct());
        Assert.Contains("Left out line 1 as a header", corpus.Description, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("windows-1251", "привет")]
    [InlineData("windows-1252", "größe")]
    public void AnOldEncodingIsAskedForAndThenRead(string encoding, string word)
    {
        string path = _folder.Write("texts.tsv", CodePagesEncodingProvider.Instance.GetEncoding(encoding)!.GetBytes(Lines("a\thello", 5) + Lines($"b\t{word}", 5)));

        Assert.Matches($"line 6: .*--encoding {encoding}", Assert.Throws<FormatException>(() => Corpus.Read(path)).Message);
        Assert.Equal(word, Corpus.Read(path, encoding).Messages[^1].Text);
    }

    [Fact]
    public void EachOfManyClassesGetsItsOwnWords()
    {
        Corpus corpus = Corpus.Read(_folder.Write("texts.tsv", string.Concat(Integration.Tickets.All.Select(ticket => $"{ticket.Label}\t{ticket.Text}\n")) + "odd\tone\n"));
        var study = new SizeStudy(corpus, CancellationToken.None);

        DecidingWord word = Assert.Single(study.Train(1).DecidingWords()["login"]);
        Assert.Contains("password", word.Name, StringComparison.Ordinal);
        Assert.InRange(study.CrossValidate(() => { })[0].Accuracy, 0.99, 0.995);
        Assert.All(HeldOutLines.Predict(corpus, CancellationToken.None), guess => Assert.Equal((3, guess.Message.Label), (guess.Likeliest.Length, guess.Likeliest[0].Name)));
    }

    [Theory]
    [InlineData("ham\t", "spam\t?!", "with a word in their text")]
    [InlineData("ham,hello", "spam,win", "no line has a label, a tab and a text")]
    [InlineData("ham\thello", "Ham\thi", "every line has the label 'ham'")]
    public void AnUnusableFileIsRefusedWithItsCause(string first, string second, string cause)
    {
        string path = _folder.Write("texts.tsv", Lines(first, 5) + Lines(second, 5));

        Assert.Contains(cause, Assert.Throws<FormatException>(() => Corpus.Read(path)).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void SwappedColumnsAreRefused()
    {
        string path = _folder.Write("texts.tsv", Lines("ok\tham", 6) + Lines("yes\tham", 6) + string.Concat(Enumerable.Range(0, 40).Select(i => $"message {i}\tspam\n")));

        Assert.Contains("columns may be swapped", Assert.Throws<FormatException>(() => Corpus.Read(path)).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void QuotedCellsControlCharactersAndUnicodeSpellingsAreReadAsMeant()
    {
        string text = Lines("caf\u00E9\t\"one\n\nsaid \"\"two\"\"\"", 3) + Lines("cafe\u0301\t\"unclosed", 3) + Lines("t\u001Bea\tred\u001B[31m\"", 5);
        Corpus corpus = Corpus.Read(_folder.Write("texts.tsv", text));

        Assert.Equal([new("caf\u00E9", "one  said \"two\""), new("caf\u00E9", "\"unclosed"), new Message("t ea", "red [31m\"")], corpus.Messages.Distinct());
    }

    [Fact]
    public void TheGeneratedReviewsGiveBackTheirDecidingWords()
    {
        ILookup<string, DecidingWord> words =
            new SizeStudy(Corpus.Generate(), CancellationToken.None).Train(20).DecidingWords();

        Assert.Superset(new HashSet<string> { "broken", "refund", "flimsy", "late" }, words["complaint"].Select(word => word.Name).ToHashSet());
        Assert.Superset(new HashSet<string> { "excellent", "sturdy", "delighted", "reliable" }, words["praise"].Select(word => word.Name).ToHashSet());
    }

    [Fact]
    public void AHeldOutLineIsExplainedByItsOwnWords()
    {
        Assert.All(HeldOutLines.Predict(Tickets(), CancellationToken.None), guess =>
        {
            // The second word of a ticket is the one that only its class has.
            Assert.Equal(guess.Message.Text.Split(' ')[1], guess.Reasons[0].Name);
            Assert.True(guess.Reasons[0].Contribution > 0);
        });
    }

    [Fact]
    public void TheSavedModelOfTwoClassesIsSmallAndTrueForTheRarer()
    {
        string path = Save(Corpus.Generate(), budget: 20);

        // A compact model takes at most 20 KB, and 20 bytes for each weight.
        Assert.InRange(new FileInfo(path).Length, 1, 20_000 + (20 * 20));
        Assert.Equal([true, false], Predict<bool>(path, "Broken, so a refund!", "Sturdy and excellent."));
    }

    [Fact]
    public void TheSavedModelOfManyClassesGivesTheirNames()
    {
        string path = Save(Tickets(), budget: 1);

        Assert.Equal(["shipping", "login"], Predict<string>(path, "my parcel is lost", "my password is lost"));
    }

    [RealDataTheory]
    [InlineData("chinese")]
    [InlineData("commas")]
    public void TextsWithoutSpacesAreClassifiedWithoutAnError(string file)
    {
        Corpus corpus = Corpus.Read(SharedData.PathOf($"awkward/{file}.tsv"));

        SizeResult[] results = new SizeStudy(corpus, CancellationToken.None).CrossValidate(() => { });
        Guess[] guesses = HeldOutLines.Predict(corpus, CancellationToken.None);

        Assert.Equal(1, results.Max(result => result.Accuracy));
        Assert.All(guesses, guess => Assert.Equal(guess.Message.Label, guess.Likeliest[0].Name));
    }

    public void Dispose() => _folder.Dispose();

    private static string Lines(string line, int count) => string.Concat(Enumerable.Repeat($"{line}\n", count));

    private static Corpus Tickets()
    {
        Message[] messages = [.. Integration.Tickets.All.Select(ticket => new Message(ticket.Label, ticket.Text))];
        return new Corpus(messages, ["billing", "login", "shipping"], "");
    }

    private static T[] Predict<T>(string path, params string[] texts)
    {
        var ml = new MLContext(1);
        IDataView rows = ml.Data.LoadFromEnumerable(Array.ConvertAll(texts, text => new Unlabelled(text)));
        return [.. ml.Model.Load(path, out _).Transform(rows).GetColumn<T>("PredictedLabel")];
    }

    private string Save(Corpus corpus, int budget)
    {
        string path = _folder.PathOf("model.zip");
        new SizeStudy(corpus, CancellationToken.None).Train(budget).SaveCompact(path);
        return path;
    }

    private sealed record Unlabelled(string Text);
}
