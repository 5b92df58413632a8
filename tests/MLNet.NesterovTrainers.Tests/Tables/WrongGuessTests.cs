namespace MLNet.NesterovTrainers.Tests.Tables;

/// <summary>FeaturizeTable guesses about a column. These columns make each guess wrong, and it must do little harm.</summary>
public class WrongGuessTests
{
    private const int Rows = 3000;

    private readonly MLContext _ml = new(1);
    private readonly Random _random = new(1);

    public static TheoryData<float[], float, float[]> NumbersThatLookLikeCodes => new()
    {
        { Columns.Fill(39, k => k - 6f), -0.5f, [-20, -7, -6, -5.5f, -1, 0, 40] },
        { Columns.Fill(39, k => k - 6f), -5.5f, [-20, -7, -6, -5, 9] },
        { Columns.Fill(34, k => k - 1f), -0.5f, [-20, -2, -1, 0, 9] },
        { [12, 24, 36, 48, 60, 240, 360], 150, [6, 60, 72, 240, 300, 360, 480] },
        { [10, 15, 20, 30, 50, 200], 125, [50, 199, 200, 201, 400] },
    };

    [Theory]
    [MemberData(nameof(NumbersThatLookLikeCodes))]
    public void TheNeighboursOfAFalseCodeGetItsAnswer(float[] levels, float cut, float[] probes)
    {
        float[] values = Columns.Fill(Rows, _ => levels[_random.Next(levels.Length)]);
        void Holds(IEstimator<ITransformer> trainer, double tolerance)
        {
            IDataView scored = Fit(values, x => x < cut, trainer).Transform(Columns.View(("X", probes)));
            Assert.All(
                scored.GetColumn<float>("Probability"),
                (probability, k) => Assert.Equal(probes[k] < cut ? 1.0 : 0, probability, tolerance));
        }

        Holds(Srsg().WithProbabilities(), tolerance: 0.1);
        Holds(Srsg(new FeatureRule("X") { Maximum = 0 }).WithProbabilities(), tolerance: 0.1);

        // An L2 penalty shares the weight between a step and the values' own terms.
        Holds(_ml.BinaryClassification.Trainers.NesterovPsg().WithProbabilities(), tolerance: 0.3);
    }

    [Theory]
    [InlineData(new[] { -9f })]
    [InlineData(new[] { 997f, 998, 999 })]
    [InlineData(new[] { 123_456f })]
    public void RealCodesKeepTheirNamesAndSurviveASignThatAgrees(float[] codes)
    {
        float[] values = Columns.Fill(Rows, k => k % 10 == 0 ? codes[k / 10 % codes.Length] : _random.Next(18, 70));
        IDataView probes = Columns.View(("X", codes.Concat([17, 40, 75]).ToArray()));
        FeatureRule sign = codes[0] < 0 ? new("X") { Maximum = 0 } : new("X") { Minimum = 0 };
        ITransformer free = Fit(values, x => Array.IndexOf(codes, x) >= 0, Srsg());
        ITransformer bound = Fit(values, x => Array.IndexOf(codes, x) >= 0, Srsg(sign));

        bool[] expected = [.. codes.Select(_ => true), false, false, false];
        Assert.All([free, bound], model => Assert.Equal(expected, model.Scores(probes).Select(score => score > 0)));
        Assert.Equal(codes, free.GetFeatureCurves(probes.Schema)[0].SpecialValues.Select(point => (float)point.Value));
    }

    [Fact]
    public void ARuleMayStillNameAValueThatOnlyAStepReaches()
    {
        float[] values = Columns.Fill(Rows, k => new float[] { 10, 15, 20, 30, 50, 200 }[k % 6]);
        ITransformer model = Fit(values, x => x > 100, Srsg(new FeatureRule("X = 200")));

        Assert.Equal("X from 50 to 200", model.GetNonZeroWeights(Columns.View(("X", values)).Schema)[0].Name);
        Assert.Throws<ArgumentOutOfRangeException>(() => Fit(values, x => x > 100, Srsg(new FeatureRule("X = 201"))));
    }

    [Theory]
    [InlineData(1e-40)]
    [InlineData(1e-200)]
    [InlineData(1e60)]
    public void DoublesOfAnySizeGetACurve(double unit)
    {
        double[] values = Columns.Fill(Rows, _ => unit * _random.NextDouble());
        ITransformer model = Fit(values, x => x < 0.3 * unit, Srsg());
        IDataView rows = Columns.View(("X", new[] { 0.1 * unit, 0.5 * unit, 0.05 }));

        Assert.Equal([true, false, unit > 1], model.Scores(rows).Select(score => score > 0));
        Scorecards.CardChecks.AgreesAlsoAfterLoading(model, rows);
    }

    [Fact]
    public void NumbersThatAreCategoriesStillGetTheirOwnAnswers()
    {
        Assert.InRange(AucOnNewRows(() => _random.Next(10), x => x % 2 == 0), 0.99, 1);
        Assert.InRange(AucOnNewRows(() => _random.Next(60), x => x is 7 or 22 or 23 or 41, pairs: 1), 0.99, 1);
    }

    [Fact]
    public void ARareClassAmongTheOutliersStillRanksFirst() =>
        Assert.InRange(AucOnNewRows(() => _random.NextDouble(), x => x > 0.997), 0.99, 1);

    [Fact]
    public void ARareClassInANarrowBandRanksHighThoughItGetsFewBends() =>
        Assert.InRange(AucOnNewRows(() => _random.NextDouble(), x => x is > 0.55 and < 0.56), 0.75, 1);

    [Fact]
    public void AMissingValueNeedNotBeLikeTheMedian()
    {
        double Number() => _random.Next(10) == 0 ? double.NaN : _random.NextDouble();
        DateTime Date() => _random.Next(10) == 0 ? default : new DateTime(2020, 1, 1).AddDays(_random.Next(900));

        Assert.InRange(AucOnNewRows(Number, x => x is double.NaN or > 0.9), 0.99, 1);
        Assert.InRange(AucOnNewRows(Date, date => date < new DateTime(2020, 3, 1)), 0.99, 1);
    }

    [Fact]
    public void AVeryCommonZeroNeedNotDifferFromSmallAmounts() =>
        Assert.InRange(AucOnNewRows(() => _random.Next(2) * _random.NextDouble(), x => x > 0.6), 0.99, 1);

    [Theory]
    [InlineData(600, true)]
    [InlineData(200, false)]
    public void CategoriesThatAreAllRareGetAWarning(int categories, bool warns)
    {
        var log = new ListLogger();
        IDataView rows = Columns.View(("X", Columns.Fill(Rows, k => $"shop {k % categories}")));
        _ml.Transforms.FeaturizeTable("Features", new FeaturizeTableOptions { Logger = log }, "X").Fit(rows);
        Assert.Equal(warns, log.Warnings.Any(warning => warning.Contains("too rare", StringComparison.Ordinal)));
    }

    private double AucOnNewRows<T>(Func<T> next, Func<T, bool> isTrue, int pairs = 0)
    {
        IDataView Draw()
        {
            T[] values = Columns.Fill(2 * Rows, _ => next());
            return Columns.View(("X", values), ("Label", Array.ConvertAll(values, value => isTrue(value))));
        }

        var options = new FeaturizeTableOptions { MaximumNumberOfPairs = pairs };
        return Pairs.Draw.Auc(_ml.Transforms.FeaturizeTable("Features", options, "X").Append(Srsg()).Fit(Draw()), Draw());
    }

    private NesterovSrsgTrainer Srsg(params FeatureRule[] rules) =>
        _ml.BinaryClassification.Trainers.NesterovSrsg(new SrsgOptions { FeatureRules = rules });

    /// <summary>One label in fifty is wrong.</summary>
    private ITransformer Fit<T>(T[] values, Func<T, bool> isTrue, IEstimator<ITransformer> trainer)
    {
        bool[] labels = Array.ConvertAll(values, value => isTrue(value) != (_random.Next(50) == 0));
        return _ml.Transforms.FeaturizeTable("Features", "X").Append(trainer).Fit(Columns.View(("X", values), ("Label", labels)));
    }
}
