namespace MLNet.NesterovTrainers.Tests.Training;

public class ClassNameTests
{
    [Fact]
    public void ClassesWithoutKeyValuesHaveTheNumbersOfAFile()
    {
        using var folder = new TemporaryFolder();
        File.WriteAllLines(folder.PathOf("rows.tsv"), ["0\t1\t0\t0", "1\t0\t1\t0", "2\t0\t0\t1"]);
        IDataView view = new MLContext(1).Data.LoadFromTextFile(
            folder.PathOf("rows.tsv"),
            [new("Label", DataKind.UInt32, [new(0)], new KeyCount(3)), new("Features", DataKind.Single, 1, 3)]);
        var weights = Trainers.Multiclass(new PsgOptions()).Fit(view).GetNonZeroWeights(view.Schema);
        Assert.Equal(
            [("0", 0), ("1", 1), ("2", 2)],
            weights.Where(each => each.Weight > 0).Select(each => (each.ClassName!, each.Index)).Order());
    }
}
