using System.Globalization;
using System.Text.RegularExpressions;
using Microsoft.Extensions.Logging;

namespace MLNet.NesterovTrainers.Tests.Training;

/// <summary>
/// Probabilities and searches on sparse rows, whose folds are solved in blocks. A limit on passes keeps each fold
/// alone, which gives the figures to compare with.
/// </summary>
public class BlockFoldTests
{
    private const int Classes = 4;
    private const int NoRealLimit = 100_000;

    private static readonly TopicRow[] Rows = TopicRows.Generate(200, Classes);

    [Theory]
    [InlineData(NesterovLoss.Hinge, false)]
    [InlineData(NesterovLoss.SquaredHinge, true)]
    public void TwoClassesGetTheSigmoidThatTheyGetWithoutBlocks(NesterovLoss loss, bool isWeighted) =>
        Assert.All(Trainers.Both(), options =>
        {
            Dataset data = TopicRows.AgainstTheRest(Rows, 0);
            IDataView view = data.Map((row, i) => row with { Weight = 1 + (i % 3) }).View();
            (options.Loss, options.BalanceClasses) = (loss, isWeighted);
            options.ExampleWeightColumnName = isWeighted ? "Weight" : null;
            options.ConvergenceTolerance = 0.001;
            var (together, alone) = TogetherAndAlone(options, () => Trainers.FitWithProbabilities(view, options));
            Check.Identical(alone.SubModel, together.SubModel);
            Check.Close(alone.Calibrator.Slope, together.Calibrator.Slope, 0.02);
            Assert.Equal(alone.Calibrator.Offset, together.Calibrator.Offset, 0.03);
        });

    [Theory]
    [InlineData(1, null)]
    [InlineData(2, null)]
    [InlineData(5, 1L)]
    public void TwoClassesKeepThePlainFitsModelAndOneSigmoidOnAnyThreads(int threads, long? budget) =>
        Assert.All(Trainers.Both(), options =>
        {
            IDataView view = TopicRows.AgainstTheRest(Rows, 0).View();
            options.NumberOfThreads = 1;
            var plain = Trainers.Fit(view, options);
            var expected = Trainers.FitWithProbabilities(view, options).Calibrator;
            (options.NumberOfThreads, options.MemoryBudgetInBytes) = (threads, budget);
            var model = Trainers.FitWithProbabilities(view, options);
            Check.Identical(plain, model.SubModel);
            Assert.Equal((expected.Slope, expected.Offset), (model.Calibrator.Slope, model.Calibrator.Offset));
        });

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void TheFoldsFollowAModelThatFallsBackOnTheSquaredHinge(int threads)
    {
        // Beside the default penalty these rows are so short that the hinge collapses.
        IDataView view = TopicRows.AgainstTheRest(Rows.Select(row => row.Map((_, x) => 0.05f * x)), 0).View();
        var expected = Trainers.FitWithProbabilities(view, new PsgOptions { Loss = NesterovLoss.SquaredHinge });
        var model = Trainers.FitWithProbabilities(view, new PsgOptions { NumberOfThreads = threads });
        Assert.Equal(NesterovLoss.SquaredHinge, model.SubModel.GetTrainingReport()!.Loss);
        Assert.Equal(expected.Calibrator.Slope, model.Calibrator.Slope);
        Assert.Equal(expected.Calibrator.Offset, model.Calibrator.Offset);
    }

    [Fact]
    public void FoldsThatEndBeforeTheModelFallsBackAreSolvedAgain()
    {
        IDataView view = TopicRows.AgainstTheRest(Rows.Select(row => row.Map((_, x) => 0.05f * x)), 0).View();
        var expected = Trainers.FitWithProbabilities(view, new PsgOptions { Loss = NesterovLoss.SquaredHinge });
        var options = new PsgOptions { NumberOfThreads = 2, Logger = new SlowOnCallingThread() };
        Assert.Equal(expected.Calibrator.Slope, Trainers.FitWithProbabilities(view, options).Calibrator.Slope);
    }

    [Fact]
    public void TheFoldsOfTwoClassesTakeTheStrengthThatASearchChose()
    {
        IDataView view = TopicRows.AgainstTheRest(Rows, 0).View();
        var options = new PsgOptions { Loss = NesterovLoss.SquaredHinge };
        options.RegularizationSearch = RegularizationSearch.OneStandardError;
        var searched = Trainers.FitWithProbabilities(view, options);
        options.RegularizationSearch = RegularizationSearch.None;
        options.L2Regularization = searched.SubModel.Report().L2Regularization;
        var given = Trainers.FitWithProbabilities(view, options);
        Assert.Equal(given.Calibrator.Slope, searched.Calibrator.Slope);
        Assert.Equal(given.Calibrator.Offset, searched.Calibrator.Offset);
    }

    [Fact]
    public void CancellingAmongTheFoldsOfTwoClassesEndsTheFit()
    {
        using var source = new CancellationTokenSource();
        IDataView view = TopicRows.AgainstTheRest(Rows, 0).View();
        var log = new ListLogger();
        var options = new PsgOptions { Logger = log, CancellationToken = source.Token };
        options.Progress = new OnProgress(_ =>
        {
            if (log.Entries.Any(entry => entry.Text.StartsWith("Solved in a block", StringComparison.Ordinal)))
            {
                source.Cancel();
            }
        });
        var error = Assert.Throws<OperationCanceledException>(() => Trainers.FitWithProbabilities(view, options));
        Assert.Equal(source.Token, error.CancellationToken);
    }

    [Fact]
    public void ManyClassesGetTheProbabilitiesThatTheyGetWithoutBlocks() => Assert.All(Trainers.Both(), options =>
    {
        // The last class has one row, so one of its folds has nothing to learn from.
        IDataView view = TopicRows.View([.. Rows, TopicRows.Generate(5, classes: 5, seed: 2)[4]], Classes + 1);
        IDataView test = TopicRows.View(TopicRows.Generate(100, Classes, seed: 3), Classes + 1);
        options.ConvergenceTolerance = 0.001;
        var (together, alone) = TogetherAndAlone(options, () => Grade(options, new ClassSplit(view, test)));
        Check.Close(alone.LogLoss, together.LogLoss, 0.01);
    });

    [Fact]
    public void AFoldThatHoldsOutAllOtherClassesIsSolved() => Assert.All(Trainers.Both(), options =>
    {
        IDataView view = TopicRows.View([.. Rows.Where((row, i) => row.Label == 0 || i == 1)], Classes);
        var (together, alone) = TogetherAndAlone(options, () => Grade(options, new ClassSplit(view, view)));
        Assert.Equal(alone.LogLoss, together.LogLoss, 0.01);
    });

    [Fact]
    public void ASearchGradesEachStrengthAsItDoesWithoutBlocks() => Assert.All(Trainers.Both(), options =>
    {
        IDataView view = TopicRows.AgainstTheRest(Rows, 0).View();
        options.RegularizationSearch = RegularizationSearch.BestScore;
        options.Loss = NesterovLoss.SquaredHinge;

        // At the strongest penalties F is so flat that a looser tolerance leaves the grades open.
        options.ConvergenceTolerance = 1e-4;
        double[] Grades()
        {
            Trainers.Fit(view, options);
            return
            [
                .. from entry in ((ListLogger)options.Logger!).Entries
                   where entry.Text.Contains("has a cross-validated score", StringComparison.Ordinal)
                   select double.Parse(entry.Text[^7..^1], CultureInfo.InvariantCulture),
            ];
        }

        (double[] together, double[] alone) = TogetherAndAlone(options, Grades);
        Assert.Equal(20, together.Length);
        Assert.All(alone, (grade, k) => Assert.Equal(grade, together[k], 0.02));
    });

    [Fact]
    public void ThreadsAndTheMemoryBudgetChangeNoSearchAndNoProbability() => Assert.All(Trainers.Both(), options =>
    {
        IDataView view = TopicRows.View(Rows[..80], Classes);
        options.RegularizationSearch = RegularizationSearch.OneStandardError;
        options.NumberOfFolds = 3;
        float[] Model(int threads, long? budget)
        {
            (options.NumberOfThreads, options.MemoryBudgetInBytes) = (threads, budget);
            MaximumEntropyModelParameters model = Trainers.Multiclass(options).WithProbabilities().Fit(view).Model;
            return [.. ClassRows.Weights(model).SelectMany(weights => weights), .. model.GetBiases()];
        }

        float[] expected = Model(1, null);
        Assert.Equal(expected, Model(5, null));
        Assert.Equal(expected, Model(2, 1));
    });

    private static ProbabilityGrades Grade(NesterovTrainerOptions options, ClassSplit split) =>
        split.Grade(Trainers.Multiclass(options).WithProbabilities().Fit(split.Train));

    private static (T Together, T Alone) TogetherAndAlone<T>(NesterovTrainerOptions options, Func<T> fit)
    {
        T Run(int? mostPasses)
        {
            var log = new ListLogger();
            (options.Logger, options.MaximumNumberOfIterations) = (log, mostPasses);
            T result = fit();

            // A fold's message has no name of a class before it.
            bool hadBlocks = log.Entries.Any(entry => Regex.IsMatch(entry.Text, "^(Solved in a|Left its) block"));
            Assert.Equal(mostPasses is null, hadBlocks);
            return result;
        }

        return (Run(null), Run(NoRealLimit));
    }

    /// <summary>Holds up the thread that made it, which solves the model, so that the folds get ahead.</summary>
    private sealed class SlowOnCallingThread : ILogger
    {
        private readonly int _thread = Environment.CurrentManagedThreadId;

        public IDisposable? BeginScope<TState>(TState state)
            where TState : notnull => null;

        public bool IsEnabled(LogLevel logLevel) => true;

        public void Log<TState>(
            LogLevel logLevel,
            EventId eventId,
            TState state,
            Exception? exception,
            Func<TState, Exception?, string> formatter)
        {
            if (Environment.CurrentManagedThreadId == _thread)
            {
                // A busy pool can take a while to give the folds a thread.
                SpinWait.SpinUntil(() => ThreadPool.PendingWorkItemCount == 0, millisecondsTimeout: 1000);
                Thread.Sleep(50);
            }
        }
    }
}
