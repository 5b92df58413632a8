namespace MLNet.NesterovTrainers.Tests.Pairs;

/// <summary>
/// The search sees the rows that a trainer later holds out. Fresh rows show that this misleads no fold.
/// </summary>
public class HonestyTests
{
    private const int Seeds = 6;

    private static readonly BinaryClassificationCatalog Binary = new MLContext(1).BinaryClassification;

    private static readonly Dictionary<string, Func<float[], double>> Signals = new()
    {
        ["noise"] = _ => 0,
        ["a weak line"] = x => x[0] / 2,
        ["a pair that is barely found"] = x => 0.45 * Draw.Crossed(x),
        ["a clear pair"] = Draw.Crossed,
    };

    public static TheoryData<string> Names => [.. Signals.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void ProbabilitiesAreAsSureAsFreshRowsAllow(string signal)
    {
        IDataView fresh = Rows(signal, seed: 0, 3000);
        double Overconfidence(int seed)
        {
            var pipeline = Draw.Featurizer().Append(Binary.Trainers.NesterovSrsg().WithProbabilities());
            IDataView scored = pipeline.Fit(Rows(signal, seed, 300)).Transform(fresh);

            // The share of right answers that the model expects, less the share that it gets.
            return scored.GetColumn<float>("Probability")
                .Zip(scored.GetColumn<bool>("Label"), (p, label) => Math.Max(p, 1 - p) - (p > 0.5 == label ? 1 : 0))
                .Average();
        }

        // With 300 rows, one model's share has a standard error of about 0.03.
        Assert.InRange(Enumerable.Range(1, Seeds).Average(Overconfidence), -0.05, 0.04);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void TheSearchForLambdaDoesNoWorseOnFreshRowsForThePairs(string signal)
    {
        IDataView fresh = Rows(signal, seed: 0, 3000);
        var trainer = Binary.Trainers.NesterovSrsg(
            new SrsgOptions { RegularizationSearch = RegularizationSearch.BestScore });
        (double Auc, int Weights) Grade(int seed, int pairs)
        {
            ITransformer model =
                Draw.Featurizer(new() { MaximumNumberOfPairs = pairs }).Append(trainer).Fit(Rows(signal, seed, 300));
            return (Draw.Auc(model, fresh), model.GetNonZeroWeights(fresh.Schema).Count);
        }

        var without = Enumerable.Range(1, Seeds / 2).Select(seed => Grade(seed, pairs: 0)).ToArray();
        var with = Enumerable.Range(1, Seeds / 2).Select(seed => Grade(seed, pairs: 200)).ToArray();

        Assert.InRange(with.Average(grade => grade.Auc), without.Average(grade => grade.Auc) - 0.005, 1);
        Assert.InRange(with.Average(grade => grade.Weights), 0, without.Average(grade => grade.Weights) + 5);
    }

    private static RowsView Rows(string signal, int seed, int rows) =>
        Draw.Normals(seed, rows, 12, Signals[signal]).View();
}
