using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Tests.Words;

public class KeyTableTests
{
    [Fact]
    public void EveryBitOfAKeyTellsTermsApart()
    {
        const ulong Key = 0x0123456789ABCDEF;
        var table = new KeyTable(count: 1);
        table.Add(Key, number: 7);

        Assert.Equal(7, table.NumberOf(Key));
        Assert.All(Enumerable.Range(0, 64), bit => Assert.Equal(-1, table.NumberOf(Key ^ (1UL << bit))));
    }
}
