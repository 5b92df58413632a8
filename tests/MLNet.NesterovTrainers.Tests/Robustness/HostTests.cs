
namespace MLNet.NesterovTrainers.Tests.Robustness;

public class HostTests
{
    private static readonly Dataset Data = Generated.Dense(40_000, 30);

    [Fact]
    public async Task FitNeedsNoHelpFromASingleThreadedHost()
    {
        var context = new StalledContext();
        IDataView view = Data.Cached(new MLContext(1));
        TrainingReport report = await Task.Factory.StartNew(
            () =>
            {
                SynchronizationContext? before = SynchronizationContext.Current;
                SynchronizationContext.SetSynchronizationContext(context);
                TrainingReport result = Trainers.Fit(view, new SrsgOptions { NumberOfThreads = 4 }).Report();
                SynchronizationContext.SetSynchronizationContext(before);
                return result;
            },
            CancellationToken.None,
            TaskCreationOptions.None,
            new ConcurrentExclusiveSchedulerPair().ExclusiveScheduler).WaitAsync(TimeSpan.FromMinutes(2));
        Assert.Equal((StopReason.Converged, 0), (report.StopReason, context.Posts));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void AUsersExceptionArrivesAsItselfAndTheTrainerStillWorks(bool fromView)
    {
        (var thrown, bool failing) = (new TimeoutException(), true);
        var view = new RowsView(Data.Width, Data.Rows.Count, i => failing && fromView && i == 30_000 ? throw thrown : Data.Rows[(int)i]);
        NesterovPsgTrainer trainer = new MLContext(1).BinaryClassification.Trainers.NesterovPsg(new PsgOptions
        {
            Progress = new OnProgress(_ => _ = failing ? throw thrown : null!),
        });

        Assert.Same(thrown, Record.Exception(() => trainer.Fit(view)));
        Assert.Equal(view.CursorsOpened, view.CursorsClosed);
        failing = false;
        Check.Identical(Trainers.Fit(view, new PsgOptions()), trainer.Fit(view).Model);
    }

    [Fact]
    public void CancellingStopsTheReadingAtTheNextRow()
    {
        using var cancellation = new CancellationTokenSource();
        long last = 0;
        var endless = new RowsView(Data.Width, long.MaxValue, i =>
        {
            if ((last = i) == 500)
            {
                cancellation.Cancel();
            }

            return Data.Rows[(int)i];
        });

        OperationCanceledException error = Assert.Throws<OperationCanceledException>(() => Trainers.Fit(endless, new PsgOptions { CancellationToken = cancellation.Token }));
        Assert.Equal((500, cancellation.Token, 1), (last, error.CancellationToken, endless.CursorsClosed));
    }

    [Theory]
    [InlineData(NesterovMethod.Certified)]
    [InlineData(NesterovMethod.Stochastic)]
    public void CancellingStopsTheSolverWithinThePass(NesterovMethod method)
    {
        using var cancellation = new CancellationTokenSource();
        int passes = 0;
        var options = new SrsgOptions { Method = method, ConvergenceTolerance = 0, CancellationToken = cancellation.Token };
        options.Progress = new OnProgress(_ =>
        {
            passes++;
            cancellation.Cancel();
        });

        Assert.Throws<OperationCanceledException>(() => Trainers.Fit(Data.View(), options));
        Assert.Equal(1, passes);
    }

    [Theory]
    [InlineData(NesterovMethod.Certified, true)]
    [InlineData(NesterovMethod.Certified, false)]
    [InlineData(NesterovMethod.Stochastic, false)]
    public void CancellingTheContextStopsAFit(NesterovMethod method, bool whileReading)
    {
        var ml = new MLContext(1);
        int calls = 0;
        void Cancel()
        {
            calls++;
            typeof(MLContext).GetMethod("CancelExecution", System.Reflection.BindingFlags.Instance | System.Reflection.BindingFlags.NonPublic)!.Invoke(ml, null);
        }

        var view = new RowsView(Data.Width, Data.Rows.Count, i =>
        {
            if (whileReading && i >= 100)
            {
                Cancel();
            }

            return Data.Rows[(int)i];
        });
        var options = new SrsgOptions { Method = method, ConvergenceTolerance = 0, Progress = new OnProgress(_ => Cancel()) };
        Assert.Throws<OperationCanceledException>(() => ml.BinaryClassification.Trainers.NesterovSrsg(options).Fit(view));
        Assert.Equal(1, calls);
    }

    /// <summary>The context of a thread that is busy: nothing posted to it ever runs.</summary>
    private sealed class StalledContext : SynchronizationContext
    {
        public int Posts { get; private set; }

        public override void Post(SendOrPostCallback d, object? state) => Posts++;

        public override void Send(SendOrPostCallback d, object? state) => Posts++;
    }
}
