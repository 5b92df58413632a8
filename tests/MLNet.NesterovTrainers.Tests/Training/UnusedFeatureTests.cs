using MLNet.NesterovTrainers.Interop;

namespace MLNet.NesterovTrainers.Tests.Training;

/// <summary>Wide rows that leave many features unused are solved without those, and get sparse weights.</summary>
public class UnusedFeatureTests
{
    private const int Width = 20_000;
    private const int ValuesInRow = 100;

    [Theory]
    [InlineData(1000, 1, false)]
    [InlineData(1000, 40, false)]
    [InlineData(15_000, 2, false)]
    [InlineData(15_100, 1, true)]
    public void WeightsAreDenseOnlyIfOverThreeQuartersOfTheFeaturesAreUsed(int used, int repeats, bool isDense)
    {
        LabelledRow Row(int i)
        {
            int[] features = [.. Enumerable.Range(Width - used + (ValuesInRow * i % used), ValuesInRow)];
            float[] values = Array.ConvertAll(features, _ => 0.1f);
            return new LabelledRow(i % 2 == 0, new VBuffer<float>(Width, ValuesInRow, values, features));
        }

        var data = new Dataset(Enumerable.Range(0, repeats * used / ValuesInRow).Select(Row));
        LinearBinaryModelParameters model = Trainers.Fit(data.View(), new PsgOptions());

        Check.Converged(data, model);
        Assert.Equal(isDense, MLNetInternals.GetWeights(model).IsDense);
    }
}
