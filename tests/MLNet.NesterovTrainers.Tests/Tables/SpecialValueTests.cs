namespace MLNet.NesterovTrainers.Tests.Tables;

/// <summary>What a curve lists for a code is all that the code adds to the score.</summary>
public class SpecialValueTests
{
    [Fact]
    public void ASpecialValueIncludesTheRampsBeneathIt()
    {
        // The code lies above all other values, where each ramp is 1, and has the class of the lowest.
        float[] values = Columns.Fill(600, k => k % 11 == 0 ? 9999f : k % 100);
        IDataView view = Columns.View(("X", values), ("Label", Array.ConvertAll(values, x => x is >= 50 and < 100)));
        var ml = new MLContext(1);
        ITransformer model = ml.Transforms.FeaturizeTable("Features", "X")
            .Append(ml.BinaryClassification.Trainers.NesterovPsg())
            .Fit(view);

        FeatureCurveCollection curves = model.GetFeatureCurves(view.Schema);
        CurvePoint code = Assert.Single(Assert.Single(curves).SpecialValues);
        Assert.Equal(9999, code.Value);
        Assert.Equal(model.Scores(view)[0], curves.Biases[0] + code.Contribution, 1e-4);
    }
}
