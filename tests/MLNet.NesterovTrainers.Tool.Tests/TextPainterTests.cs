namespace MLNet.NesterovTrainers.Tool.Tests;

/// <summary>A label of a PNG file is painted in pieces that each have one direction.</summary>
public sealed class TextPainterTests
{
    [Fact]
    public void ANumberIsNoPartOfTheArabicWordsBesideIt()
    {
        const string Words = "\u062f\u0628\u064a - \u0645\u0635\u0631";
        IEnumerable<string> pieces = TextPainter.PiecesOf($"in {Words} (2024) {Words}").Select(piece => piece.Text);
        Assert.Equal(["in ", Words, " (2024) ", Words], pieces);
    }
}
