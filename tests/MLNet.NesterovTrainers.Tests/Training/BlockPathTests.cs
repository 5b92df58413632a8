using System.Collections.Concurrent;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Training;

namespace MLNet.NesterovTrainers.Tests.Training;

/// <summary>
/// What a block hands over for each fold and strength. Users see only grades and probabilities made from it, and those
/// hardly move when a few solutions are wrong.
/// </summary>
public class BlockPathTests
{
    private const int Classes = 3;
    private const int FoldCount = 2;
    private const double Tolerance = 1e-4;
    private const NesterovLoss Loss = NesterovLoss.SquaredHinge;

    private static readonly TopicRow[] Rows = TopicRows.Generate(66, Classes);

    // The first class lags at its tiny λ₁ and leaves the block, while the others go on in their places.
    private static readonly Penalty[][] Paths =
    [
        PathOf(0.01, 1e-6, 0.004),
        PathOf(0.02, 0.012, 0.008),
        PathOf(0.015, 0.01, 0.006),
    ];

    [Fact]
    public void EachFoldIsSolvedAtEachOfItsOwnStrengthsAlsoAfterSomeLag()
    {
        var log = new ListLogger();
        Answer[] answers = SolveFolds(log);
        int Count(string start) => log.Entries.Count(entry => entry.Text.StartsWith(start, StringComparison.Ordinal));

        // A bound that was kept from the strength before would be false, and all would leave after their first.
        Assert.InRange(Count("Solved in a block"), (Classes * FoldCount) + 1, answers.Length);
        Assert.NotEqual(0, Count("Left its block"));
        Assert.Equal(Classes * FoldCount * Paths[0].Length, answers.Length);
        Assert.Distinct(answers.Select(answer => (answer.Class, answer.Fold, answer.Step)));
        Assert.All(answers, answer =>
        {
            Penalty strengths = Paths[answer.Class][answer.Step];
            LinearModel model = answer.Solution.Model;
            TrainingReport report = answer.Solution.Report(skippedRows: 0);
            Dataset data = TopicRows.AgainstTheRest(Rows.Where((_, i) => !answer.HeldOut.Contains(i)), answer.Class);

            double objective = data.Objective(model.Weights, model.Bias, strengths.L1Regularization, l2: 0, Loss);
            Check.Close(objective, report.Objective, 1e-6);
            Assert.InRange(report.RelativeGap, 0, report.StopReason == StopReason.Converged ? Tolerance : 1);
        });
    }

    private static Penalty[] PathOf(params double[] l1) => Array.ConvertAll(l1, each => Penalty.ElasticNet(each, 0));

    private static Answer[] SolveFolds(ListLogger log)
    {
        var options = new SrsgOptions { NumberOfFolds = FoldCount, ConvergenceTolerance = Tolerance, Logger = log };
        SrsgRecipe recipe = options.ToRecipe(new MLContext(1));
        IDataView view = TopicRows.View(Rows, Classes);
        var columns = TrainingColumns.Find(view.Schema, options, keyLabel: true);
        using var context = new FitContext(recipe.Setup, view, columns);
        ClassObjectives objectives = ObjectiveResolver.ResolveClasses(context, Loss, ["a", "b", "c"]);

        ConcurrentQueue<Answer> answers = [];
        new FoldFits(objectives, recipe, context).Run(
            positive => Paths[positive],
            (job, step, solution) => answers.Enqueue(new(job.Positive, job.Fold, step, job.HeldOutRows, solution)));
        return [.. answers];
    }

    private sealed record Answer(int Class, int Fold, int Step, int[] HeldOut, Solution Solution);
}
