using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Tests.Tables;

/// <summary>A kind of term that only a later version has is refused, and never taken for a known one.</summary>
public class UnknownKindTests
{
    private const string Message = "The model has a term of the unknown kind 'word 4'. Update MLNet.NesterovTrainers.";

    private static readonly WordTerm Later =
        new(new TermInput("Text", TextDataViewType.Instance), (WordKind)4, "a", WordSplitter.For(_ => false));

    [Fact]
    public void InTheWordsOfASavedModel()
    {
        string saved = WordLines.Write([Later with { Kind = WordKind.Word }, Later]);
        Assert.Equal(Message, Assert.Throws<NotSupportedException>(() => WordLines.Read(saved).ToArray()).Message);
    }

    [Fact]
    public void ItHasNoShapeAndNoValue()
    {
        Assert.Equal(Message, Assert.Throws<NotSupportedException>(() => Later.Shape).Message);
        Assert.Equal(Message, Assert.Throws<NotSupportedException>(() => Later.ValueAt(Cell.Of("a"))).Message);
    }
}
