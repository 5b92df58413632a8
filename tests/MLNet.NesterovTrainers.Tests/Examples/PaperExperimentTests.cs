using PaperExperiments;
using static MLNet.NesterovTrainers.Tests.Loading.LibSvmFiles;

namespace MLNet.NesterovTrainers.Tests.Examples;

public sealed class PaperExperimentTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();
    private readonly List<string> _notes = [];

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void TheFullSetsAreReadWhenTheyAreThere()
    {
        _folder.Write("rcv1.sample", "1 1:9");
        _folder.Write("rcv1_train.binary", "1 2:0.25\n-1 1:1e-1\n");
        _folder.Write("sido0_train.data", "0 1 1 \r\n1 0 0 \r\n\r\n");
        _folder.Write("sido0_train.targets", "-1 \r\n1 \r\n");
        Assert.Equal(
            [("RCV1", 0.002f, "True 0 0.25|False 0.1 0"), ("SIDO", 0.05f, "False 0 1 1|True 1 0 0")],
            PaperSet.Find(_folder.Path, _notes.Add).Select(set => (set.Name, set.L1, Describe(set.Open(new MLContext())))));
    }

    [Fact]
    public void AStandInKeepsItsOwnNameAndMissingSetsAreNamed()
    {
        _folder.Write("rcv1.sample.gz", Gzip(Utf8("1 1:9")));
        Assert.Equal("rcv1.sample", Assert.Single(PaperSet.Find(_folder.Path, _notes.Add)).Name);
        Assert.Contains(_notes, note => note.StartsWith("SIDO was not run", StringComparison.Ordinal));
        Assert.Contains(_notes, note => note.StartsWith("RCV1 was not run", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("0 1\n1\n", "1\n-1\n", "line 2: found 1 values")]
    [InlineData("0 x\n", "1\n", "line 1: 'x' is not a number")]
    [InlineData("0 1\n1 1\n", "1\n", "each of the 2 rows")]
    public void BrokenSidoFilesAreRefused(string data, string targets, string expected) => Assert.Contains(
        expected,
        Assert.Throws<FormatException>(() => SidoReader.Read(new MLContext(), _folder.Write("a.data", data), _folder.Write("a.targets", targets))).Message,
        StringComparison.Ordinal);

    [Theory]
    [InlineData(0.05f)]
    [InlineData(0f)]
    public void EveryMethodApproachesTheOptimum(float l1)
    {
        IDataView view = Generated.Dense(200, 12, noise: 3).View();
        (TrainingReport optimum, Curve[] curves) = new Experiment(trials: 2, scales: [0.1, 1]).Run(new Problem(view, new SparseRows(view), l1, 300), l1 > 0 ? Method.Sparse : Method.Svm, () => { });
        Assert.Equal(StopReason.Converged, optimum.StopReason);
        Assert.All(curves, curve => Assert.InRange(curve.Excess[^1], 0, Math.Min(0.06, curve.Excess[0] / 3)));
    }

    [Fact]
    public void TheRivalsFirstStepsAreAsWritten()
    {
        // One row with y·x = 0.5, and λ = 0.25.
        var rows = new SparseRows(Dataset.Dense((false, [-0.5f])).View());
        double Second(Func<Rival, Func<int, double, double[]>> pick)
        {
            Func<int, double, double[]> step = pick(new Rival(rows, 0.25, 1));
            step(0, 1);
            return step(0, 2)[0];
        }

        double size = 1 / Math.Sqrt(2);
        Assert.Equal((0 + 0.25 + (0.25 + (0.25 * size))) / 3, Second(rival => rival.Comid), 1e-12);
        Assert.Equal((0 + 0.25 + (0.25 + (0.25 * size))) / 3, Second(rival => rival.PrimalAveragingProximal), 1e-12);
        Assert.Equal((0 + 0.5 + (0.5 + (0.25 * size))) / 3, Second(rival => rival.PrimalAveraging), 1e-12);
        Assert.Equal(((1 * 0) + (2 * 2) + (3 * 2)) / 6.0, Second(rival => rival.PrimalAveragingStronglyConvex), 1e-12);
        Assert.Equal(1, Second(rival => rival.Pegasos), 1e-12);
    }
}
