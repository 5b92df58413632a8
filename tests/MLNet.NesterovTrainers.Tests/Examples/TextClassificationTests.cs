using TextClassification;

namespace MLNet.NesterovTrainers.Tests.Examples;

public sealed class TextClassificationTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    [Fact]
    public void TheRarerLabelIsPositiveAndAHeaderIsLeftOut()
    {
        Corpus corpus = Corpus.Read(_folder.Write("texts.tsv", $"label\ttext\r\n{Lines("ham\thello", 6)}{Lines("spam\twin\tnow", 5)}"));

        Assert.Equal(("spam", "ham", 11), (corpus.Positive, corpus.Negative, corpus.Messages.Length));
        Assert.Equal(new Message(true, "win\tnow"), corpus.Messages[^1]);
        Assert.Contains("Left out 1", corpus.Description, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("ham\t", "spam\t?!", "with a word in their text")]
    [InlineData("ham,hello", "spam,win", "no line has a label, a tab and a text")]
    [InlineData("ham\thello", "Ham\thi\nspam\twin", "line 7 has a third label, 'spam', after 'ham' and 'Ham'")]
    public void AnUnusableFileIsRefusedWithItsCause(string first, string second, string cause)
    {
        string path = _folder.Write("texts.tsv", Lines(first, 5) + Lines(second, 5));

        Assert.Contains(cause, Assert.Throws<FormatException>(() => Corpus.Read(path)).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void TheGeneratedReviewsGiveBackTheirDecidingWords()
    {
        Dictionary<string, float> weights = new SizeStudy(Corpus.Generate(), CancellationToken.None).DecidingWords(20).ToDictionary(word => word.Name, word => word.Weight);

        Assert.All(["broken", "refund", "flimsy", "late"], word => Assert.True(weights[word] > 0));
        Assert.All(["excellent", "sturdy", "delighted", "reliable"], word => Assert.True(weights[word] < 0));
    }

    public void Dispose() => _folder.Dispose();

    private static string Lines(string line, int count) => string.Concat(Enumerable.Repeat($"{line}\n", count));
}
