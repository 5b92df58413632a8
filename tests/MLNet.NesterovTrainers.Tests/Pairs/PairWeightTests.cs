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

    [Theory]
    [InlineData(0, 20, 1)]
    [InlineData(0, 1, 0.05f)]
    [InlineData(3, 20, 1)]
    [InlineData(3, 10, 0.5f)]
    public void ClassWeightsTurnNoNoiseIntoPairs(int levels, float ofTrue, float ofFalse)
    {
        IDataView Rows(int seed, int rows, Func<float[], double> logOdds) =>
            Levelled(seed, rows, levels, logOdds)
                .Map((row, _) => row with { Weight = row.Label ? ofTrue : ofFalse })
                .View();

        Assert.InRange(SeedsWithTerms(seed => Rows(seed, 1000, _ => -3)), 0, 1);
        Assert.Contains(Draw.Found(Rows(1, 3000, x => Draw.Crossed(x) - 4), Weighted), term => term is PairTerm);
    }

    [Theory]
    [InlineData(20, 1)]
    [InlineData(10, 10)]
    public void CopiesInATableOfFewValuesTurnNoNoiseIntoPairs(float ofTrue, float ofFalse)
    {
        IDataView Rows(int seed) => Levelled(seed, 400, levels: 3, _ => -2)
            .Map((row, _) => row with { Weight = row.Label ? ofTrue : ofFalse })
            .WeightsAsCopies()
            .View();

        Assert.InRange(SeedsWithTerms(Rows), 0, 1);
    }

    [Theory]
    [InlineData(0.3)]
    [InlineData(100)]
    public void ASurveysWeightsInATableOfFewValuesTurnNoNoiseIntoPairs(double scale)
    {
        IDataView Rows(int seed, Func<float[], double> logOdds)
        {
            var random = new Random(100 + seed);
            return Levelled(seed, 2000, levels: 3, logOdds)
                .Map((row, _) => row with { Weight = (float)(scale * Math.Exp(1.5 * random.Normal())) })
                .View();
        }

        Assert.InRange(SeedsWithTerms(seed => Rows(seed, _ => 0)), 0, 1);
        Assert.Contains(Draw.Found(Rows(1, Draw.Crossed), Weighted), term => term is PairTerm);
    }

    [Fact]
    public void OneHugeWeightForAllRowsTurnsNoNoiseIntoPairs()
    {
        IDataView view = Draw.Normals(1, 600, 2, _ => 0).Map((row, _) => row with { Weight = 1e6f }).View();

        Assert.Empty(Draw.Found(view, Weighted).OfType<PairTerm>());
    }

    /// <summary>Four columns, each with so many values. For 0, they are normal.</summary>
    private static Dataset Levelled(int seed, int rows, int levels, Func<float[], double> logOdds)
    {
        var random = new Random(seed);
        float Value() => (float)(levels > 0 ? random.Next(levels) - 0.5 : random.Normal());
        (bool, float[]) Row()
        {
            float[] x = [Value(), Value(), Value(), Value()];
            return (random.Label(logOdds(x)), x);
        }

        return Dataset.Dense([.. Enumerable.Range(0, rows).Select(_ => Row())]);
    }

    private static int SeedsWithTerms(Func<int, IDataView> rows) =>
        Enumerable.Range(1, 10).Count(seed => Draw.Found(rows(seed), Weighted).OfType<PairTerm>().Any());

    private static string[] Names(Term[] terms) => Array.ConvertAll(terms, term => term.Name);
}
