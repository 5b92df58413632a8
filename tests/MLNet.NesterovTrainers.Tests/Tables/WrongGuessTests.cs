namespace MLNet.NesterovTrainers.Tests.Tables;

/// <summary>FeaturizeTable guesses about a column. These columns make each guess wrong, and it must do little harm.</summary>
public class WrongGuessTests
{
    private const int Rows = 3000;

    private readonly MLContext _ml = new(1);
    private readonly Random _random = new(1);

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

    private NesterovSrsgTrainer Srsg(params FeatureRule[] rules) =>
        _ml.BinaryClassification.Trainers.NesterovSrsg(new SrsgOptions { FeatureRules = rules });

    /// <summary>One label in fifty is wrong.</summary>
    private ITransformer Fit<T>(T[] values, Func<T, bool> isTrue, IEstimator<ITransformer> trainer)
    {
        bool[] labels = Array.ConvertAll(values, value => isTrue(value) != (_random.Next(50) == 0));
        return _ml.Transforms.FeaturizeTable("Features", "X").Append(trainer).Fit(Columns.View(("X", values), ("Label", labels)));
    }
}
