using MLNet.NesterovTrainers.Optimization;
using MLNet.NesterovTrainers.Optimization.Certified;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Tests.Solver;

/// <summary>The quadratic model against plain loops over centred rows.</summary>
public class HessianModelTests
{
    private const double L2 = 0.01;

    // With all columns the model centres its sums, and with some it centres each row.
    public static TheoryData<double, int[]> Layouts => new()
    {
        { 1.0, NewtonProblem.AllColumns },
        { 0.7, NewtonProblem.AllColumns },
        { 0.2, NewtonProblem.AllColumns },
        { 1.0, [1, 4, 5, 11] },
        { 0.2, [1, 4, 5, 11] },
    };

    [Theory]
    [MemberData(nameof(Layouts))]
    public void TheDirectionSolvesNewtonsEquationAsRowsComeAndGo(double density, int[] columns)
    {
        using var problem = new NewtonProblem(density, hasBias: true, Penalty.ElasticNet(0, L2));
        NewtonState state = LoadAtZero(problem, columns);
        using var model = new HessianModel(problem.Rows, problem.Statistics, problem.Set, state, problem.Workers);
        double[][] rows = CentredRows(problem, columns);
        var random = new Random(2);
        for (int step = 0; step < 3; step++)
        {
            double[] curvatures = Array.ConvertAll(rows, _ => random.Next(3) / (double)rows.Length);
            curvatures.CopyTo(state.Curvatures.Span);
            model.Minimise(problem.Passes(100));

            double[] direction = [.. state.Direction.Span[..columns.Length], state.BiasDirection];
            double[] correlations = [.. state.Correlations.Span[..columns.Length], state.Imbalance];
            Assert.Contains(correlations, correlation => Math.Abs(correlation) > 0.01);
            for (int a = 0; a < direction.Length; a++)
            {
                double product = rows.Zip(curvatures, (x, curvature) => curvature * x[a] * Dot(x, direction)).Sum();
                double ridge = a < columns.Length ? L2 * direction[a] : 0;
                Assert.Equal(correlations[a], product + ridge, 1e-6);
            }
        }
    }

    [Theory]
    [MemberData(nameof(Layouts))]
    public void ScoresAndCorrelationsAreThoseOfCentredRows(double density, int[] columns)
    {
        using var problem = new NewtonProblem(density, hasBias: true, Penalty.ElasticNet(0, L2));
        NewtonState state = LoadAtZero(problem, columns);
        using var model = new HessianModel(problem.Rows, problem.Statistics, problem.Set, state, problem.Workers);
        double[][] rows = CentredRows(problem, columns);
        double[] weights = Array.ConvertAll(columns, j => Math.Sin(j));
        weights.CopyTo(state.Direction.Span);
        Buffer<double> scores = problem.Arena.Zeros<double>(rows.Length);
        model.Score(state.Direction, bias: 0.5, scores);
        Assert.All(rows, (x, i) => Assert.Equal(Dot(x, [.. weights, 0.5]), scores[i], 1e-12));

        state.Correlations.Span.Clear();
        model.AddCorrelations(scores);
        for (int slot = 0; slot < columns.Length; slot++)
        {
            Assert.Equal(rows.Select((x, i) => scores[i] * x[slot]).Sum(), state.Correlations[slot], 1e-8);
        }
    }

    private static NewtonState LoadAtZero(NewtonProblem problem, int[] columns)
    {
        var zero = new Iterate(NewtonProblem.Width, problem.Arena);
        problem.Evaluation.Run<SquaredHinge>(zero, new AlphaRule(Width: -1, 0, 0));
        problem.Choose(columns);
        var state = new NewtonState(problem.Arena);
        state.Load(problem.Penalty, problem.Evaluation, zero, problem.Set, problem.Statistics);
        return state;
    }

    /// <summary>Each row's working columns less their centres, and then a 1 for the bias.</summary>
    private static double[][] CentredRows(NewtonProblem problem, int[] columns)
    {
        double[] Centred(LabelledRow row) =>
            [.. columns.Select(j => row.Features.GetItemOrDefault(j) - problem.Statistics.Centre[j]), 1];

        return [.. problem.Data.Rows.Select(Centred)];
    }

    private static double Dot(double[] x, double[] y) => x.Zip(y, (a, b) => a * b).Sum();
}
