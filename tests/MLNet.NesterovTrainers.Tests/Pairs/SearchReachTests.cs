using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Tests.Pairs;

/// <summary>Which rows, categories and classes the search takes its evidence from.</summary>
public class SearchReachTests
{
    [Fact]
    public void RowsAfterTheSampleIsFullCountToo()
    {
        Dataset early = Draw.Normals(1, 55_000, 2, _ => 0);
        Dataset late = Draw.Normals(2, 20_000, 2, Draw.Crossed);

        Assert.Contains(Draw.Found(new Dataset(early.Rows.Concat(late.Rows)).View()), term => term is PairTerm);
    }

    [Fact]
    public void LittleRoomIsSpreadOverTheInteractions()
    {
        static double LogOdds(float[] x) => 2 * (Math.Sign(x[0] * x[1]) + (0.8 * Math.Sign(x[2] * x[3])));

        Term[] found = Draw.Found(Draw.Normals(1, 3000, 4, LogOdds).View(), new() { MaximumNumberOfPairs = 2 });

        Assert.Equal(["Features.0 Features.1", "Features.2 Features.3"], found.Select(Draw.InputsOf).Order());
    }

    [Fact]
    public void OneClassGetsAWarning()
    {
        var log = new ListLogger();
        IDataView rows = Draw.Normals(1, 50, 2, _ => 99).View();

        Assert.Empty(Draw.Found(rows, new() { MaximumNumberOfPairs = 5, Logger = log }));
        Assert.Contains("only one class", Assert.Single(log.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void AnEmptyLabelIsNoClass()
    {
        TableOfValues Rows(string third) =>
            Classes(seed: 1, rows: 1000, (x, random) => x[0] * x[1] > 0 ? third : $"class {random.Next(2)}");

        Assert.NotEmpty(Draw.Found(Rows("third")));
        Assert.Empty(Draw.Found(Rows("")));
    }

    [Fact]
    public void TheLastOfManyCategoriesGetsItsPair()
    {
        static string TownOf(int row) => $"town {row % 40}";
        static IDataView Rows(string town) => Draw.View(
            Customer.Many(1, 4000, _ => 0).Select(
                (row, i) => row with { Plan = TownOf(i), Label = row.Voicemail != (TownOf(i) == town) }));
        CategoryTerm[] towns = [.. Draw.Terms(Rows(""), new(), "Plan").OfType<CategoryTerm>()];
        Assert.Equal(40, towns.Length);

        Term[] found = Draw.Found(Rows(towns[^1].Category), null, "Plan", "Voicemail");

        Assert.Contains(found, term => term.Name.Contains(towns[^1].Category, StringComparison.Ordinal));
    }

    [Fact]
    public void RoomForOnePairGoesToTheClassWithTheBestEvidence()
    {
        static string ClassOf(float[] x, Random random) =>
            random.Label(0.3 + (Draw.Crossed(x[2..]) / 4)) ? "commonest" : x[0] * x[1] > 0 ? "alike" : "unlike";
        TableOfValues view = Classes(seed: 1, rows: 3000, ClassOf);

        Assert.Contains("Features.2 Features.3", Draw.Found(view).Select(Draw.InputsOf));
        Term only = Assert.Single(Draw.Found(view, new() { MaximumNumberOfPairs = 1 }));
        Assert.Equal("Features.0 Features.1", Draw.InputsOf(only));
    }

    [Fact]
    public void ManyClassesAreNoMoreChancesOfAFalseTerm()
    {
        static bool Finds(int seed) =>
            Draw.Found(Classes(seed, rows: 1500, (_, random) => $"class {random.Next(30)}")).Length > 0;

        Assert.InRange(Enumerable.Range(1, 10).Count(Finds), 0, 1);
    }

    /// <summary>Four normal columns, and a label of text.</summary>
    private static TableOfValues Classes(int seed, int rows, Func<float[], Random, string> classOf)
    {
        var random = new Random(seed);
        float[][] features =
            [.. Enumerable.Range(0, rows).Select(_ => Array.ConvertAll(new float[4], _ => (float)random.Normal()))];
        return new TableOfValues(
            ("Features", new VectorDataViewType(NumberDataViewType.Single, 4), [.. features]),
            ("Label", TextDataViewType.Instance, [.. features.Select(x => classOf(x, random))]));
    }
}
