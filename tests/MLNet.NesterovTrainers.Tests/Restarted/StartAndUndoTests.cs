using MLNet.NesterovTrainers.Optimization;
using MLNet.NesterovTrainers.Optimization.Restarted;
using MLNet.NesterovTrainers.Platform;
using MLNet.NesterovTrainers.Tests.Solver;

namespace MLNet.NesterovTrainers.Tests.Restarted;

/// <summary>The restarted method keeps its best model. That one must be allowed, and be what it describes.</summary>
public class StartAndUndoTests
{
    [Fact]
    public void AWarmStartThatBreaksTheLimitsIsNotKeptForItsLowerLoss() => Assert.All(Trainers.Both(), options =>
    {
        IDataView view = Generated.Dense(300, 10).View();
        LinearBinaryModelParameters free = Trainers.Fit(view, options);
        Assert.InRange(free.Weights.Min(), float.MinValue, -0.1f);

        options.Method = NesterovMethod.Restarted;
        options.Loss = free.Report().Loss;
        options.EnforceNonNegativity = true;
        Assert.Equal(0, Trainers.Fit(view, options, free).Weights.Min());
    });

    [Fact]
    public void TheScoresAreThoseOfTheModelAndNotOfAStageThatWasUndone()
    {
        using var problem = new NewtonProblem(density: 1, hasBias: true, Penalty.L1(0.01));
        var objective = new Objective(problem.Rows, NesterovLoss.Hinge, problem.Penalty, problem.Statistics);
        using var solver = new AstraySolver(objective, problem.Workers);
        solver.StartFrom(new Iterate(NewtonProblem.Width, problem.Arena) { Bias = 0.5 });
        solver.Solve(objective, tolerance: -1, problem.Passes(AstraySolver.Passes));

        Assert.InRange(solver.Model.Bias, -1, 1);
        Assert.Equal(solver.Model.Bias > 0, solver.Scores.OnlyPrediction);
    }

    /// <summary>Ends each stage at a far worse model, which predicts the other class for every row.</summary>
    private sealed class AstraySolver(Objective objective, Workers workers)
        : RestartedSolver<Hinge>(objective, new SolverSettings { MostPasses = Passes }, workers)
    {
        public const int Passes = 3;

        protected override void RunStage(IEnumerable<MiniBatch> batches, double scale, Iterate last)
        {
            base.RunStage(batches, scale, last);
            last.Weights.Span.Clear();
            last.Bias = Model.Bias > 0 ? -100 : 100;
        }
    }
}
