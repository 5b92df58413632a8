namespace MLNet.NesterovTrainers.Tests.Tables;

/// <summary>Numbers that are tiny, that only partly look like codes, or that come as text.</summary>
public class NumberEdgeTests
{
    private readonly MLContext _ml = new(1);

    [Fact]
    public void MinusOneBelowPositiveNumbersIsACodeThoughItIsNoCommonerThanThey()
    {
        float[] values = Columns.Fill(1000, k => k % 20 == 0 ? -1f : 17 + (k % 20));
        ITransformer model = Fit(values, x => x < 0);

        Assert.Equal("X = -1", model.GetNonZeroWeights(Columns.View(("X", values)).Schema)[0].Name);
        Assert.Equal([true, false], Labels(model, -1, 3));
    }

    [Fact]
    public void ARealCodeDoesNotMakeCodesOfTheValuesBeforeIt()
    {
        float[] levels = [12, 24, 36, 48, 60, 240, 360, 999];
        ITransformer model = Fit(Columns.Fill(1000, k => levels[k % levels.Length]), x => x > 150);

        Assert.Equal([false, true, true, true, true], Labels(model, 60, 240, 300, 480, 999));
    }

    [Fact]
    public void TinySinglesGetACurve()
    {
        ITransformer model = Fit(Columns.Fill(1000, k => k * 1e-36f), x => x < 3e-34f);
        Assert.Equal([true, false], Labels(model, 1e-34f, 5e-34f));
    }

    [Fact]
    public void AVectorOfTextsForOneOfNumbersIsRefused()
    {
        IDataView Joined(Array values)
        {
            IDataView parts = Columns.View(("A", values), ("B", values));
            return _ml.Transforms.Concatenate("X", "A", "B").Fit(parts).Transform(parts);
        }

        ITransformer table = _ml.Transforms.FeaturizeTable("Features", "X").Fit(Joined(Columns.Fill(20, k => k / 2f)));
        Assert.Throws<ArgumentOutOfRangeException>(() => table.Transform(Joined(Columns.Fill(20, _ => ""))));
    }

    private static IEnumerable<bool> Labels(ITransformer model, params float[] values) =>
        model.Scores(Columns.View(("X", values))).Select(score => score > 0);

    private ITransformer Fit(float[] values, Func<float, bool> isTrue) => _ml.Transforms.FeaturizeTable("Features", "X")
        .Append(_ml.BinaryClassification.Trainers.NesterovSrsg())
        .Fit(Columns.View(("X", values), ("Label", values.Select(isTrue).ToArray())));
}
