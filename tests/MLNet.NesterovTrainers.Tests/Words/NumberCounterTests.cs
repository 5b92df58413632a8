using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Tests.Words;

/// <summary>The fast ways to find and count terms give what the plain ones do.</summary>
public class NumberCounterTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(64)]
    [InlineData(4096)]
    [InlineData(500_000)]
    public void CountsComeInRisingOrderAndStartAfresh(int end)
    {
        var random = new Random(1);
        var counter = new NumberCounter(end);
        for (int text = 0; text < 3; text++)
        {
            int[] numbers = [end - 1, 0, end - 1, .. Columns.Fill(300, _ => random.Next(end))];
            Array.ForEach(numbers, counter.Add);

            IEnumerable<WordCount> expected = numbers.Order().GroupBy(each => each, (each, all) => new WordCount(each, all.Count()));
            Assert.Equal(expected, counter.Take().ToArray());
        }
    }

    [Fact]
    public void KeysThatShareTheLastPlaceAreAllFound()
    {
        ulong[] keys = [0, 0x1FF, 0x2FF, 0x3FF];
        var table = new KeyTable(keys.Length);
        for (int number = 0; number < keys.Length; number++)
        {
            table.Add(keys[number], number);
        }

        Assert.Equal([0, 1, 2, 3, -1], keys.Append(0x4FFul).Select(table.NumberOf));
    }

    [Fact]
    public void ACardWithAWordTwiceIsRefused()
    {
        string json = File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "Fixtures", "messages-0.5.0.json"));
        string twice = json.Replace("[\"hello\"]", "[\"good\"]", StringComparison.Ordinal);

        Assert.Throws<FormatException>(() => Scorecard.FromJson(twice));
    }
}
