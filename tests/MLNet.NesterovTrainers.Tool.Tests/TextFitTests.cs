namespace MLNet.NesterovTrainers.Tool.Tests;

/// <summary>A name that is too long for a plot is cut between its letters, in any script.</summary>
public sealed class TextFitTests
{
    [Theory]
    [InlineData("W")]
    [InlineData("\u6f22")]
    [InlineData("\u0e17\u0e35\u0e48")]
    [InlineData("e\u0301")]
    [InlineData("\U0001F468\u200D\U0001F469")]
    public void ALongNameKeepsWholeLettersAtBothEnds(string letter)
    {
        string fitted = TextFit.Within(120, $"1{string.Concat(Enumerable.Repeat(letter, 40))}2");

        Assert.Equal("1\u20262", fitted.Replace(letter, "", StringComparison.Ordinal));
        Assert.InRange(TextFit.WidthOf(fitted), 90, 120);
    }

    [Fact]
    public void AChineseLetterIsAsWideAsItIsHigh()
    {
        Assert.Equal("abcdeabcde", TextFit.Within(100, "abcdeabcde", size: 12));
        Assert.InRange(TextFit.Within(100, new string('\u6f22', 10), size: 12).Length, 6, 8);
    }

    [Theory]
    [InlineData(-0.3, 0.9, new[] { -0.2, 0, 0.2, 0.4, 0.6, 0.8 })]
    [InlineData(3, 98, new[] { 20.0, 40, 60, 80 })]
    [InlineData(7, 7, new[] { 7.0 })]
    public void AnAxisHasRoundMarks(double min, double max, double[] expected) =>
        Assert.Equal(expected, new Interval(min, max).RoundMarks(mostSteps: 6).Select(mark => Math.Round(mark, 9)));
}
