using MLNet.NesterovTrainers.Optimization;
using MLNet.NesterovTrainers.Optimization.Certified;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Tests.Solver;

/// <summary>One Newton round by itself, where no later round can make up for its faults.</summary>
public class NewtonRoundTests
{
    // Ample for Newton's method, and far too few for steps with a wrong Hessian.
    private const int MostPasses = 40;

    [Theory]
    [InlineData(1.0, true, 0.05, 0)]
    [InlineData(1.0, false, 0, 0.01)]
    [InlineData(0.2, true, 0, 0.01)]
    [InlineData(0.2, false, 0.05, 0.01)]
    public void ARoundEndsAtTheOptimum(double density, bool hasBias, double l1, double l2)
    {
        using var problem = new NewtonProblem(density, hasBias, Penalty.ElasticNet(l1, l2));
        using NewtonRound<SquaredHinge> round = NewRound<SquaredHinge>(problem);
        (Iterate model, Estimate estimate) = Run(problem, round, NewtonProblem.AllColumns);
        AssertOptimal(problem, model, NewtonProblem.AllColumns);

        float[] weights = Array.ConvertAll(model.Weights.Span.ToArray(), weight => (float)weight);
        double objective = problem.Data.Objective(weights, model.Bias, l1, l2, NesterovLoss.SquaredHinge);
        Assert.Equal(objective, estimate.Objective, 1e-7);
        Assert.Equal(objective, MeasuredBound<SquaredHinge>(problem, model), 1e-6);
    }

    [Theory]
    [InlineData(1.0)]
    [InlineData(0.2)]
    public void ARoundOnAsManyOtherColumnsGetsItsOwnHessian(double density)
    {
        using var problem = new NewtonProblem(density, hasBias: true, Penalty.L1(0.01));
        using NewtonRound<SquaredHinge> round = NewRound<SquaredHinge>(problem);

        // The second round can keep the first one's Hessian. The third and the fourth cannot.
        int[][] choices = [[0, 1, 2, 3], [0, 1, 2, 3], [8, 9, 10, 11], [0, 9, 10, 11]];
        foreach (int[] columns in choices)
        {
            AssertOptimal(problem, Run(problem, round, columns).Model, columns);
        }
    }

    [Fact]
    public void ARoundMeasuresTheSlacksAgainIfTheyAreOfAnotherIterate()
    {
        using var problem = new NewtonProblem(density: 1, hasBias: true, Penalty.L1(0.01));
        using NewtonRound<SquaredHinge> round = NewRound<SquaredHinge>(problem);
        problem.Evaluation.Run<SquaredHinge>(new Iterate(NewtonProblem.Width, problem.Arena) { Bias = 3 });
        problem.Evaluation.SlacksAreCurrent = false;
        Iterate model = Run(problem, round, NewtonProblem.AllColumns, measuresFirst: false).Model;
        AssertOptimal(problem, model, NewtonProblem.AllColumns);
    }

    [Fact]
    public void TheRoundedHingeEndsWithinTheGoalOfTheTrueOne()
    {
        const double Tolerance = 1e-3;
        using var problem = new NewtonProblem(density: 1, hasBias: true, Penalty.ElasticNet(0, 0.01));
        using NewtonRound<Hinge> round = NewRound<Hinge>(problem);
        Iterate model = Run(problem, round, NewtonProblem.AllColumns, Tolerance, mostPasses: 300).Model;
        float[] weights = Array.ConvertAll(model.Weights.Span.ToArray(), weight => (float)weight);
        double objective = problem.Data.Objective(weights, model.Bias, 0, 0.01);
        Assert.InRange(MeasuredBound<Hinge>(problem, model), objective * (1 - Tolerance), objective);
        Assert.All(problem.Evaluation.Alpha.Span.ToArray(), alpha => Assert.InRange(alpha, 0, 1));
    }

    private static NewtonRound<TLoss> NewRound<TLoss>(NewtonProblem problem)
        where TLoss : struct, ILoss =>
        new(problem.Rows, problem.Statistics, problem.Set, problem.Arena, problem.Workers);

    /// <summary>Runs a round from zero, which must reach its goal.</summary>
    private static (Iterate Model, Estimate Last) Run<TLoss>(
        NewtonProblem problem,
        NewtonRound<TLoss> round,
        int[] columns,
        double tolerance = 1e-7,
        int mostPasses = MostPasses,
        bool measuresFirst = true)
        where TLoss : struct, ILoss
    {
        var model = new Iterate(NewtonProblem.Width, problem.Arena);
        if (measuresFirst)
        {
            problem.Evaluation.Run<TLoss>(model);
        }

        problem.Choose(columns);
        round.Load(problem.Penalty, problem.Evaluation, model);
        var random = new SplitMix(1);
        (bool reached, Estimate last) = round.Run(new RoundGoal(tolerance), 1, problem.Passes(mostPasses), ref random);
        Assert.True(reached);
        round.Store(model);
        return (model, last);
    }

    private static double MeasuredBound<TLoss>(NewtonProblem problem, Iterate model)
        where TLoss : struct, ILoss
    {
        problem.Evaluation.Run<TLoss>(model);
        return problem.Evaluation.LowerBound(problem.Penalty, model, problem.Statistics);
    }

    /// <summary>The conditions for a minimum of the squared hinge, with the other weights held at zero.</summary>
    private static void AssertOptimal(NewtonProblem problem, Iterate model, int[] columns)
    {
        const double Precision = 1e-4;
        double l1 = problem.Penalty.Strengths.L1Regularization;
        double l2 = problem.Penalty.Strengths.L2Regularization;
        double[] u = problem.Correlations(model);
        Assert.NotEmpty(model.Support());
        Assert.Empty(model.Support().Except(columns));
        Assert.Equal(0, problem.Penalty.Bias.Exists ? u[^1] : model.Bias, Precision);
        foreach (int j in columns)
        {
            double weight = model.Weights[j];
            double balanced = weight == 0 ? Math.Clamp(u[j], -l1, l1) : (Math.Sign(weight) * l1) + (l2 * weight);
            Assert.Equal(balanced, u[j], Precision);
        }
    }
}
