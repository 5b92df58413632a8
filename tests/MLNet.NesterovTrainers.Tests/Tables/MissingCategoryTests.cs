namespace MLNet.NesterovTrainers.Tests.Tables;

/// <summary>The missing category is counted apart from the others, and by the same weights.</summary>
public class MissingCategoryTests
{
    private readonly MLContext _ml = new(1);

    [Fact]
    public void OneHeavyRowMakesTheMissingCategoryCommon()
    {
        string[] branches = ["a", "b", ""];
        IDataView view = Columns.View(("X", branches), ("W", Columns.Fill(3, _ => 100f)));
        var options = new FeaturizeTableOptions { ExampleWeightColumnName = "W" };
        IDataView rows = _ml.Transforms.FeaturizeTable("Features", options, "X").Fit(view).Transform(view);
        Assert.Equal(["X = (other)", "X missing", "X = a", "X = b"], Columns.SlotNames(rows));
    }
}
