namespace MLNet.NesterovTrainers.Tests.Training;

public class DeterminismTests
{
    // Large enough for several cursors, several lanes, a sampled start, and more rows than one window holds.
    private static readonly Dictionary<string, Lazy<Dataset>> Sets = new()
    {
        ["tall"] = new(() => Generated.Dense(100_000, 12)),
        ["long rows"] = new(() => Generated.Dense(30_000, 300, noise: 2)),
        ["sparse"] = new(() => Generated.Sparse(90_000, 1 << 18, 20)),
    };

    [Theory]
    [InlineData("tall", 1e-3f, 0f, NesterovMethod.Certified)]
    [InlineData("tall", 0f, 1e-4f, NesterovMethod.Stochastic)]
    [InlineData("long rows", 0f, 1e-4f, NesterovMethod.Certified)]
    [InlineData("long rows", 5e-3f, 0f, NesterovMethod.Certified)]
    [InlineData("sparse", 1e-4f, 0f, NesterovMethod.Certified)]
    [InlineData("sparse", 0f, 1e-5f, NesterovMethod.Certified)]
    public void ThreadsSpillingAndProgressDoNotChangeTheModel(string set, float l1, float l2, NesterovMethod method)
    {
        IDataView view = Sets[set].Value.Cached(new MLContext(1));
        LinearBinaryModelParameters Fit(Action<NesterovTrainerOptions> configure) => Trainers.Fit(
            view, l1, l2, configure + (options => (options.Method, options.MaximumNumberOfIterations) = (method, method == NesterovMethod.Stochastic ? 2 : null)));

        LinearBinaryModelParameters first = Fit(options => options.NumberOfThreads = 1);
        Assert.True(Check.TrueReport(Sets[set].Value, first).NonZeroWeights > 5);
        Check.Identical(first, Fit(options => options.NumberOfThreads = 2));
        Check.Identical(first, Fit(options => options.NumberOfThreads = 8));
        Check.Identical(first, Fit(options => (options.NumberOfThreads, options.MemoryBudgetInBytes) = (1, 1)));
        Check.Identical(first, Fit(options => (options.NumberOfThreads, options.MemoryBudgetInBytes) = (8, 3_000_000)));
        Check.Identical(first, Fit(options => options.Progress = new OnProgress(_ => { })));
    }

    [Theory]
    [InlineData(NesterovMethod.Certified)]
    [InlineData(NesterovMethod.Stochastic)]
    public void OneTrainerGivesTheSameModelAgainAndInParallel(NesterovMethod method)
    {
        IDataView view = Generated.Dense(3000, 20).View();
        NesterovSrsgTrainer trainer = new MLContext(1).BinaryClassification.Trainers.NesterovSrsg(new SrsgOptions { Method = method, MaximumNumberOfIterations = 10 });
        LinearBinaryModelParameters first = trainer.Fit(view).Model;
        Check.Identical(first, trainer.Fit(view).Model);
        Parallel.For(0, 8, _ => Check.Identical(first, trainer.Fit(view).Model));
    }

    [Fact]
    public void TheSeedComesFromTheOptionsOrElseTheContext()
    {
        IDataView view = Generated.Dense(500, 20).View();
        LinearBinaryModelParameters Fit(int? context, int? option) => new MLContext(context).BinaryClassification.Trainers.NesterovPsg(new PsgOptions { Seed = option }).Fit(view).Model;

        Check.Identical(Fit(7, null), Fit(1, 7));
        Check.Identical(Fit(null, null), Fit(null, null));
        Assert.NotEqual(Fit(1, null).Weights, Fit(2, null).Weights);
        Assert.NotEqual(Fit(1, 1).Weights, Fit(1, 2).Weights);
    }
}
