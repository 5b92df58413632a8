namespace MLNet.NesterovTrainers.Tests.Pairs;

public class RepeatedCaseTests
{
    /// <summary>Each customer comes eight times, and only the day differs. No two columns interact.</summary>
    [Fact]
    public void AFewVisitsWithAnotherLabelDoNotTurnNoiseIntoPairs()
    {
        var random = new Random(1);
        float[][] customers = Columns.Fill(500, _ => Columns.Fill(5, _ => random.NextSingle()));
        bool[] labels = Array.ConvertAll(customers, x => random.Label((3 * x[0]) - 1.5));
        (bool, float[]) Visit(int row) =>
            (labels[row / 8] != (row % 800 == 7), [.. customers[row / 8], random.NextSingle()]);

        IDataView visits = Dataset.Dense(Columns.Fill(4000, Visit)).View();
        Assert.Empty(Draw.Found(visits));
    }
}
