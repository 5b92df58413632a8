using Microsoft.ML;
using Microsoft.ML.Data;
using MLNet.NesterovTrainers.TestData;

namespace MLNet.NesterovTrainers.Benchmarks.Comparison;

/// <summary>
/// LIBLINEAR's one against the rest beside the multiclass NesterovPsg, on the problem that they share: the squared
/// hinge at C = 1, without a bias. Both have one thread, and the loosest setting that brings the sum of the classes'
/// objectives within 0.1% of its optimum.
/// </summary>
internal sealed class OneVersusRestComparison
{
    private const double CutOff = 5000;

    private readonly IDataView _view;
    private readonly KeyedRow[] _rows;
    private readonly int _classes;

    public OneVersusRestComparison(ClassSplit split)
    {
        _view = split.Train;
        _rows = split.TrainingRows();
        _classes = (int)_rows.Max(row => row.Label);
    }

    /// <summary>The fastest setting of each.</summary>
    public (Outcome Theirs, Outcome Ours) Run()
    {
        double optimum = Objective(Train(tolerance: 1e-5, seed: 1));
        Outcome Best(Contestant contestant, double limit) =>
            new SettingSearch(contestant, trial => (Objective(trial) / optimum) - 1).FindBest(limit, closest: null);

        // The keys were given in the order in which the labels occur, which is LIBLINEAR's order of the classes too.
        var features = new Dataset(_rows.Select(row => new LabelledRow(true, row.Features)));
        var library = new LibLinear(features, Array.ConvertAll(_rows, row => (double)row.Label));

        // Each solver has a search of its own. A joint one drops the dual solver for its poor first rungs.
        Outcome dual = Best(Contestants.LibLinearSolvers(library, [1]), CutOff);
        Outcome primal = Best(Contestants.LibLinearSolvers(library, [2]), dual.Reached ? dual.Milliseconds : CutOff);
        Outcome theirs = new[] { dual, primal }.MinBy(each => (!each.Reached, each.Milliseconds))!;

        double[] tolerances = [0.1, 0.05, 0.03, 0.02, 0.014, 0.01, 0.007, 0.005, 0.003, 0.002, 0.001];
        Setting[] ladder = Array.ConvertAll(tolerances, each => new Setting($"{each}", seed => Train(each, seed)));
        Outcome ours = Best(new Contestant("NesterovPsg", false, ladder[0], [ladder]), CutOff);
        Outcome[] outcomes = SettingSearch.TimeByTurns(theirs, ours);
        return (outcomes[0], outcomes[1]);
    }

    /// <summary>Gives the weights in LIBLINEAR's layout.</summary>
    private Trial Train(double tolerance, int seed)
    {
        NesterovMulticlassTrainer trainer = Trainers.Multiclass(new NesterovPsgTrainer.Options
        {
            FitBias = false,
            ConvergenceTolerance = tolerance,
            NumberOfThreads = 1,
            Seed = seed,
        });
        (double milliseconds, var model) = Clock.Time(() => trainer.Fit(_view).Model);
        VBuffer<float>[] byClass = [];
        model.GetWeights(ref byClass, out _);
        float[] weights = new float[_classes * byClass[0].Length];
        for (int k = 0; k < _classes; k++)
        {
            foreach ((int column, float weight) in byClass[k].Items())
            {
                weights[(column * _classes) + k] = weight;
            }
        }

        return new Trial(milliseconds, weights, 0);
    }

    /// <summary>The sum of the classes' objectives, times the number of rows.</summary>
    private double Objective(Trial trial)
    {
        double sum = trial.Weights.Sum(weight => 0.5 * weight * weight);
        double[] scores = new double[_classes];
        foreach (KeyedRow row in _rows)
        {
            Array.Clear(scores);
            foreach ((int column, float value) in row.Features.Items())
            {
                for (int k = 0; k < scores.Length; k++)
                {
                    scores[k] += (double)value * trial.Weights[(column * _classes) + k];
                }
            }

            for (int k = 0; k < scores.Length; k++)
            {
                double slack = Math.Max(0, row.Label == k + 1 ? 1 - scores[k] : 1 + scores[k]);
                sum += slack * slack;
            }
        }

        return sum;
    }
}
