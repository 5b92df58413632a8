namespace MLNet.NesterovTrainers.Tool.Tests;

/// <summary>A date that stands for "never" or "unknown" says nothing of the century of the others.</summary>
public class CsvCenturyTests
{
    [Theory]
    [InlineData("12/31/9999")]
    [InlineData("1/13/1000")]
    public void AStandInDoesNotMoveTwoDigitYears(string standIn)
    {
        DateTime[] dates = Csv.ReadColumn<DateTime>(["2/20/98", "2/20/21", standIn], []);
        Assert.Equal([new DateTime(1998, 2, 20), new DateTime(2021, 2, 20)], dates[..2]);
    }
}
