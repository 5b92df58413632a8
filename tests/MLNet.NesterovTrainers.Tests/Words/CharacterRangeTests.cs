using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Tests.Words;

/// <summary>How saved models spell their separators.</summary>
public class CharacterRangeTests
{
    [Theory]
    [InlineData("", "")]
    [InlineData("\0", "0000")]
    [InlineData(" abcxy\uFFFE\uFFFF", "0020 0061-0063 0078-0079 FFFE-FFFF")]
    public void CharactersAreWrittenAsRangesAndReadBack(string characters, string ranges)
    {
        Assert.Equal(ranges, CharacterRanges.Write(characters));
        Assert.Equal(characters, CharacterRanges.Read(ranges));
    }

    [Theory]
    [InlineData("002")]
    [InlineData("002G")]
    [InlineData("0020-")]
    [InlineData("-0020")]
    [InlineData("0021-0020")]
    [InlineData("0020-0030 0030")]
    [InlineData("0020,0030")]
    public void OtherTextIsRefused(string text) => Assert.Null(CharacterRanges.Read(text));
}
