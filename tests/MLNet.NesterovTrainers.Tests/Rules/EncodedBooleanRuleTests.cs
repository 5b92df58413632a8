namespace MLNet.NesterovTrainers.Tests.Rules;

public class EncodedBooleanRuleTests
{
    /// <summary>The slot of false falls as the Boolean grows, and so does each ramp that a table makes of it.</summary>
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void ASignHoldsThroughOneHotEncodingAndATable(bool agrees)
    {
        var ml = new MLContext(1);
        IDataView rows = Columns.View(
            ("Member", Columns.Fill(100, k => k % 2 == 0)), ("Label", Columns.Fill(100, k => k % 2 == 0 == agrees)));
        var options = new PsgOptions { FeatureRules = [new("Member") { Minimum = 0 }] };
        float[] scores = ml.Transforms.Categorical.OneHotEncoding("Hot", "Member")
            .Append(ml.Transforms.FeaturizeTable("Features", "Hot"))
            .Append(ml.BinaryClassification.Trainers.NesterovPsg(options))
            .Fit(rows)
            .Scores(rows);

        Assert.Equal(agrees ? 1 : 0, Math.Sign(scores[0] - scores[1]));
    }
}
