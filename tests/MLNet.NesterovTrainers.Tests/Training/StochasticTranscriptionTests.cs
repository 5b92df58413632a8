using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Optimization;
using MLNet.NesterovTrainers.Optimization.Stochastic;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Tests.Training;

public class StochasticTranscriptionTests
{
    public static TheoryData<int, bool, int> Cases
    {
        get
        {
            TheoryData<int, bool, int> cases = [];
            foreach (int equation in new[] { 18, 19, 15 })
            {
                cases.Add(equation, false, 1);
                cases.Add(equation, true, 1);
                cases.Add(equation, true, 3);
            }

            return cases;
        }
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void EveryStepMatchesTheEquation(int equation, bool sparse, int batch)
    {
        Dataset data = sparse ? Generated.Sparse(80, 400, 6) : Generated.Dense(80, 13);
        double l1 = equation == 15 ? 0 : 0.01;
        double l2 = equation == 18 ? 0 : 0.004;
        var paper = new PaperTranscription(equation, data.Width, l1, l2);
        using var run = new Run(data, Penalty.ElasticNet(l1, l2), new SolverSettings { Projects = equation == 15, BatchSize = batch });

        // Reading the lazy weights folds them, so a second run is read only at the end.
        using var unread = new Run(data, Penalty.ElasticNet(l1, l2), new SolverSettings { Projects = equation == 15, BatchSize = batch });
        var random = new Random(equation);
        for (int t = 1; t <= 2000; t++)
        {
            int[] drawn = [.. Enumerable.Range(0, batch).Select(_ => random.Next(80))];
            paper.Step(t, [.. drawn.Select(i => data.Rows[i])]);
            run.Stepper.Step(drawn);
            unread.Stepper.Step(drawn);
            double[] actual = run.Weights();
            AssertNear(paper.W, actual);

            // Weights that swing through zero amplify rounding errors, so each step starts from the same place.
            paper.W = actual;
        }

        AssertNear(paper.W, unread.Weights());
        Assert.Equal(equation == 15, paper.Projections > 5);
    }

    [Theory]
    [InlineData(18)]
    [InlineData(19)]
    [InlineData(15)]
    public void TheTrainersTakeThoseStepsOnUniformDraws(int equation)
    {
        Dataset data = Generated.Dense(60, 5);
        (float l1, float l2) = (equation == 15 ? 0 : 0.01f, equation == 18 ? 0 : 0.02f);
        LinearBinaryModelParameters model = Trainers.Fit(data.View(), l1, l2, options =>
            (options.Method, options.FitBias, options.Seed, options.MaximumNumberOfIterations, options.ConvergenceTolerance) = (NesterovMethod.Stochastic, false, 9, 3, 0));
        var paper = new PaperTranscription(equation, 5, l1, l2);
        var random = new SplitMix(9);
        for (int t = 1; t <= 3 * 60; t++)
        {
            paper.Step(t, [data.Rows[random.Next(60)]]);
        }

        Assert.All(paper.W.Zip(model.Weights), pair => Assert.Equal(pair.First, pair.Second, 1e-6));

        // An update goes on from rest, at the step after the count.
        NesterovTrainerOptions again = l1 > 0 ? new SrsgOptions { L1Regularization = l1, L2Regularization = l2 } : new PsgOptions { L2Regularization = l2 };
        (again.Method, again.FitBias, again.Seed) = (NesterovMethod.Stochastic, false, 9);
        paper.RestAt([.. model.Weights.Select(weight => (double)weight)]);
        random = new SplitMix(9);
        for (int t = 181; t <= 240; t++)
        {
            paper.Step(t, [data.Rows[random.Next(60)]]);
        }

        Assert.All(paper.W.Zip(Trainers.Update(data.View(), again, model, 180).Weights), pair => Assert.Equal(pair.First, pair.Second, 1e-6));
    }

    [Fact]
    public void StepsSkipRestingCoordinatesAndSeldomTouchAll()
    {
        Dataset data = Generated.Sparse(2000, 16_000, 5);
        using var proximal = new Run(data, Penalty.L1(0.05), new SolverSettings());
        using var projected = new Run(data, Penalty.ElasticNet(0, 1.0 / 2000), new SolverSettings { Projects = true });
        for (int t = 0; t < 20_000; t++)
        {
            proximal.Stepper.Step([t % 2000]);
            projected.Stepper.Step([t % 2000]);
        }

        Assert.InRange(((ProximalWeights)proximal.Stepper.Weights).SlotCount, 2, 2000);
        Assert.InRange(((ProjectedWeights)projected.Stepper.Weights).Rewrites, 1, 100);
    }

    private static void AssertNear(double[] expected, double[] actual) =>
        Assert.InRange(expected.Zip(actual, (left, right) => Math.Abs(left - right)).Max(), 0, 1e-9 * (1 + expected.Max(Math.Abs)));

    /// <summary>The paper's equations, written out plainly.</summary>
    private sealed class PaperTranscription(int equation, int width, double l1, double mu)
    {
        private double[] _before = new double[width];

        public double[] W { get; set; } = new double[width];

        public int Projections { get; private set; }

        public void RestAt(double[] weights) => (_before, W) = (weights, weights);

        public void Step(int t, LabelledRow[] rows)
        {
            double theta = Theta(t);
            double a = equation == 18 ? 1 / ((t + 1) * Math.Sqrt(t + 1)) : 3 / (mu * t * t);
            double[] y = [.. W.Select((w, j) => w + (theta * ((1 / Theta(t - 1)) - 1) * (w - _before[j])))];
            double[] g = [.. y.Select(value => mu * value)];
            foreach (LabelledRow row in rows)
            {
                double[] x = [.. row.Features.DenseValues().Select(value => row.Label ? value : -(double)value)];
                if (x.Zip(y, (left, right) => left * right).Sum() < 1)
                {
                    g = [.. g.Select((value, j) => value - (x[j] / rows.Length))];
                }
            }

            double[] next = [.. y.Select((_, j) => equation switch
            {
                18 => Soft(y[j] - (a * g[j]), a * l1),
                19 => Soft(y[j] + (a * mu / theta * W[j]) - (a * g[j]), a * l1) / (1 + (a * mu / theta)),
                _ => ((theta * y[j]) + (a * mu * W[j]) - (a * theta * g[j])) / (theta + (a * mu)),
            })];
            double excess = equation == 15 ? Math.Sqrt(mu * next.Sum(value => value * value)) : 1;
            Projections += excess > 1 ? 1 : 0;
            (_before, W) = (W, [.. next.Select(value => value / Math.Max(excess, 1))]);
        }

        private static double Soft(double value, double threshold) => Math.Sign(value) * Math.Max(Math.Abs(value) - threshold, 0);

        private double Theta(int t) => equation == 18 ? 2.0 / (t + 1) : t <= 7 ? 1 : 3.0 / (t + 1);
    }

    private sealed class Run : IDisposable
    {
        private readonly RowStore _store = new(new MemoryBudget(long.MaxValue), ".");
        private readonly Iterate _model;

        public Run(Dataset data, Penalty penalty, SolverSettings settings)
        {
            IDataView view = data.View();
            var workers = new Workers(1, default);
            RowSet rows = new TrainingData(view, TrainingColumns.Find(view.Schema, new PsgOptions(), keyLabel: false), _store, workers).Rows;
            _model = new Iterate(rows.Width, _store.Arena);
            var regularizer = new Regularizer(penalty, PenaltyShape.Uniform(rows.Width, ColumnShape.Plain), BiasPenalty.Absent);
            Stepper = new StochasticStepper<Hinge>(rows, new GapEvaluation(rows, fitBias: false, _store.Arena, workers), _model, regularizer, settings, earlierSteps: 0, default);
        }

        public StochasticStepper<Hinge> Stepper { get; }

        public double[] Weights()
        {
            Stepper.Weights.Store(_model.Weights);
            return _model.Weights.Span.ToArray();
        }

        public void Dispose()
        {
            Stepper.Dispose();
            _store.Dispose();
        }
    }
}
