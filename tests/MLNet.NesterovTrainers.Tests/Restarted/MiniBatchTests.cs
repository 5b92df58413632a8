using MLNet.NesterovTrainers.Optimization.Restarted;

namespace MLNet.NesterovTrainers.Tests.Restarted;

/// <summary>A batch is a fair sample, whatever the order of the rows.</summary>
public class MiniBatchTests
{
    [Theory]
    [InlineData(2)]
    [InlineData(8)]
    public void EachBatchHasItsShareOfEachKindOfPeriodicRow(int period)
    {
        const int StepsPerPass = 8;
        const int Blocks = 4000;
        for (int step = 0; step < StepsPerPass; step++)
        {
            var batch = new MiniBatch(StepsPerPass, Pass: 0, step, Deal: 12345);
            ILookup<int, int> byKind = Enumerable.Range(0, Blocks).Select(batch.RowOf).ToLookup(row => row % period);
            Assert.All(Enumerable.Range(0, period), kind => Check.Close(Blocks / period, byKind[kind].Count(), 0.2));
        }
    }
}
