namespace MLNet.NesterovTrainers.Tests.Pairs;

/// <summary>On data where a guess of the search is wrong, new rows must rank about as well as without the search.</summary>
public class WrongSearchGuessTests
{
    private const int Rows = 4000;

    private readonly MLContext _ml = new(1);
    private readonly Random _random = new(1);

    [Theory]
    [InlineData("rows are separate cases")]
    [InlineData("whole weights are counts")]
    [InlineData("effects add up in the log-odds")]
    [InlineData("a code is a low number")]
    [InlineData("a pair's columns matter alone")]
    public void TheSearchDoesLittleHarm(string guess)
    {
        IDataView training = guess switch
        {
            "rows are separate cases" => View(Cases(guess, Rows / 8).SelectMany(Visits)),
            "whole weights are counts" => View(Cases(guess, Rows).Select(row => row with { Weight = _random.Next(1, 30) })),
            _ => View(Cases(guess, Rows)),
        };
        IDataView test = View(Cases(guess, Rows));
        double AucWith(int pairs)
        {
            var options = new FeaturizeTableOptions { MaximumNumberOfPairs = pairs, ExampleWeightColumnName = "Weight" };
            var trainer = new SrsgOptions { Loss = NesterovLoss.SquaredHinge, ExampleWeightColumnName = "Weight" };
            var pipeline = _ml.Transforms.FeaturizeTable("Features", options, "X")
                .Append(_ml.BinaryClassification.Trainers.NesterovSrsg(trainer));
            return Draw.Auc(pipeline.Fit(training), test);
        }

        double without = AucWith(pairs: 0);
        Assert.InRange(without, 0.65, 1);
        Assert.InRange(AucWith(pairs: 500), without - 0.02, 1);
    }

    [Fact]
    public void OneCommonValueWithOneLabelIsNoSignOfRepeatedCases()
    {
        IDataView Rows() => View(Columns.Fill(3000, row =>
        {
            float[] x = [_random.NextSingle(), _random.NextSingle(), row % 5 == 0 ? 0 : _random.NextSingle()];
            return new Case(x, x[2] > 0 && _random.Label(x[0] > 0.5 == x[1] > 0.5 ? 1 : -1));
        }));

        var pipeline = _ml.Transforms.FeaturizeTable("Features", new FeaturizeTableOptions { MaximumNumberOfPairs = 20 }, "X")
            .Append(_ml.BinaryClassification.Trainers.NesterovSrsg(new SrsgOptions { Loss = NesterovLoss.SquaredHinge }));

        // Without the pair it is 0.68.
        Assert.InRange(Draw.Auc(pipeline.Fit(Rows()), Rows()), 0.78, 1);
    }

    private static TableOfValues View(IEnumerable<Case> cases)
    {
        Case[] rows = [.. cases];
        return new TableOfValues(
            ("X", new VectorDataViewType(NumberDataViewType.Single, rows[0].X.Length), [.. rows.Select(row => row.X)]),
            ("Label", BooleanDataViewType.Instance, [.. rows.Select(row => (object)row.Label)]),
            ("Weight", NumberDataViewType.Single, [.. rows.Select(row => (object)row.Weight)]));
    }

    /// <summary>Eight rows of one case, which differ only in their last column.</summary>
    private IEnumerable<Case> Visits(Case row) =>
        Enumerable.Range(0, 8).Select(_ => row with { X = [.. row.X[..^1], _random.NextSingle()] });

    private Case[] Cases(string guess, int count) => Columns.Fill(count, _ =>
    {
        float[] x = guess switch
        {
            "whole weights are counts" => Columns.Fill(5, _ => _random.Next(3) / 2f),
            "a pair's columns matter alone" => Columns.Fill(130, _ => _random.NextSingle()),
            _ => Columns.Fill(6, _ => _random.NextSingle()),
        };
        bool label = guess switch
        {
            "effects add up in the log-odds" => _random.NextDouble() < (x[0] + x[1]) / 2,
            "a code is a low number" => _random.Label((4 * x[0] * x[1]) + x[2] - 1.5),
            "a pair's columns matter alone" => _random.Label((4 * x[0]) - 2 + (x[128] > 0.5 == x[129] > 0.5 ? 1 : -1)),
            _ => _random.Label((3 * x[0]) + (2 * x[1]) - 2.5),
        };
        x[0] = guess == "a code is a low number" && _random.Next(5) == 0 ? -999 : x[0];
        return new Case(x, label);
    });

    private sealed record Case(float[] X, bool Label, float Weight = 1);
}
