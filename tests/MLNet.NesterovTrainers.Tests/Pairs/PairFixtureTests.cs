namespace MLNet.NesterovTrainers.Tests.Pairs;

/// <summary>
/// A saved model with pairs, an exact value and calendar terms. Users have such files: never replace it.
/// </summary>
public class PairFixtureTests
{
    [Fact]
    public void ItKeepsItsScoresAndItsNames()
    {
        string path = Path.Combine(AppContext.BaseDirectory, "Fixtures", "customers-0.4.0.zip");
        ITransformer model = new MLContext(1).Model.Load(path, out DataViewSchema schema);

        IDataView rows = Draw.View(Customer.Many(1, 500, Customer.Everything));
        float[] scores = [.. model.Transform(rows).GetColumn<float>("Score")];

        float[] first = [1.0720984f, -1.0153136f, -0.5328381f, -0.4892254f, -0.5328381f, -1.0491796f, -0.97170085f];
        Assert.Equal(first, scores.Take(first.Length), (left, right) => Math.Abs(left - right) < 1e-6);
        Assert.Equal(-42.151638, scores.Sum(score => (double)score), 1e-4);
        Assert.Equal(
            [
                "Gain = 7298", "Minutes below 149 and Plan = pro", "Minutes above 260 and Voicemail = False",
                "Called on Monday to Saturday", "Voicemail = True and Income missing", "Called at 06:00 to 23:59",
                "Minutes below 260 and Voicemail = False", "Voicemail = True and Income not missing", "Income missing",
            ],
            model.GetNonZeroWeights(schema).Select(weight => weight.Name));
    }
}
