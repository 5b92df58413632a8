using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Tests.Pairs;

/// <summary>In the search, too, a weight is a count of rows.</summary>
public class PairWeightTests
{
    private static readonly FeaturizeTableOptions Weighted =
        new() { MaximumNumberOfPairs = 50, ExampleWeightColumnName = "Weight" };

    [Fact]
    public void AWeightFindsWhatAsManyCopiesDo()
    {
        Dataset data = Draw.Normals(1, 1200, 4, Draw.Crossed).Map((row, i) => row with { Weight = i % 4 });

        string[] names = Names(Draw.Found(data.View(), Weighted));

        Assert.NotEmpty(names);
        Assert.Equal(Names(Draw.Found(data.WeightsAsCopies().View())), names);
    }

    [Theory]
    [InlineData(0f)]
    [InlineData(0.001f)]
    public void RowsOfLittleWeightGiveNoPair(float weight)
    {
        IEnumerable<LabelledRow> light =
            Draw.Normals(1, 1000, 4, Draw.Crossed).Rows.Select(row => row with { Weight = weight });
        IEnumerable<LabelledRow> heavy = Draw.Normals(2, 1000, 4, x => Draw.Crossed(x[2..])).Rows;
        IDataView view = new Dataset(light.Concat(heavy)).View();

        Assert.Equal(["Features.2 Features.3"], Draw.Found(view, Weighted).Select(Draw.InputsOf).Distinct());
        Assert.Contains("Features.0 Features.1", Draw.Found(view).Select(Draw.InputsOf));
    }

    [Fact]
    public void ATableOfCountsIsAsMuchEvidenceAsItsRows()
    {
        static IDataView Counts(float count) => Dataset
            .Dense((false, [0, 0]), (true, [0, 1]), (true, [1, 0]), (false, [1, 1]))
            .Map((row, _) => row with { Weight = count })
            .View();

        Assert.Empty(Draw.Found(Counts(1), Weighted));
        Assert.Contains(Draw.Found(Counts(50), Weighted), term => term is PairTerm);
    }

    [Theory]
    [InlineData(1e-6f)]
    [InlineData(1e6f)]
    public void TheScaleOfWeightsTurnsNoNoiseIntoPairs(float scale)
    {
        Dataset Scaled(Func<float[], double> logOdds) =>
            Draw.Normals(1, 2000, 5, logOdds).Map((row, i) => row with { Weight = scale * (1 + (i % 9)) });

        Assert.Empty(Draw.Found(Scaled(x => x[0]).View(), Weighted).OfType<PairTerm>());
        Assert.NotEmpty(Draw.Found(Scaled(Draw.Crossed).View(), Weighted).OfType<PairTerm>());
    }

    private static string[] Names(Term[] terms) => Array.ConvertAll(terms, term => term.Name);
}
