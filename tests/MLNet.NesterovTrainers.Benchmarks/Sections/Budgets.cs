using Microsoft.ML;
using MLNet.NesterovTrainers.TestData;

namespace MLNet.NesterovTrainers.Benchmarks.Sections;

/// <summary>What models of at most k features achieve and cost, beside the references of subsets.tsv.</summary>
internal static class Budgets
{
    public static void Run()
    {
        ILookup<int, SubsetReference> references = Suite.Subsets().ToLookup(row => row.Budget);
        int[] budgets = [.. references.Select(group => group.Key).Order()];
        (string Name, Func<int, (double Auc, double Accuracy)> At)[] methods =
        [
            ("NesterovPsg", k => Judge(
                references[k], new NesterovPsgTrainer.Options { MaximumNonZeroWeights = k }, normalised: true)),
            ("forward selection", k =>
                (references[k].Average(row => row.ForwardAuc), references[k].Average(row => row.ForwardAccuracy))),
            ("NesterovSrsg", k => Judge(
                references[k], new NesterovSrsgTrainer.Options { MaximumNonZeroWeights = k }, normalised: true)),
            ("lasso", k =>
                (references[k].Average(row => row.LassoAuc), references[k].Average(row => row.LassoAccuracy))),
            ("NesterovPsg, raw and standardised", k => Judge(
                references[k],
                new NesterovPsgTrainer.Options { MaximumNonZeroWeights = k, StandardizeFeatures = true },
                normalised: false)),
            ("NesterovSrsg, raw and standardised", k => Judge(
                references[k],
                new NesterovSrsgTrainer.Options { MaximumNonZeroWeights = k, StandardizeFeatures = true },
                normalised: false)),
        ];
        Console.WriteLine(
            "\nForward selection and the lasso are not run here, but read from the data's suite/subsets.tsv.");
        Table.Start(
            "Mean test AUC and accuracy with at most k features, on the sets that have more",
            ["method", .. budgets.Select(k => $"k = {k}")]);
        using var plot = new ScottPlot.Plot();
        foreach ((string name, Func<int, (double Auc, double Accuracy)> at) in methods)
        {
            (double Auc, double Accuracy)[] points = Array.ConvertAll(budgets, k => at(k));
            Table.Row([name, .. points.Select(point => $"AUC {point.Auc:F4}, accuracy {point.Accuracy:F4}")]);
            if (!name.Contains("raw", StringComparison.Ordinal))
            {
                ScottPlot.Plottables.Scatter line = plot.Add.Scatter(
                    Array.ConvertAll(budgets, k => Math.Log(k)), Array.ConvertAll(points, point => point.Auc));
                (line.LegendText, line.LineWidth, line.LinePattern) =
                    (name, 2, name.StartsWith('N') ? ScottPlot.LinePattern.Solid : ScottPlot.LinePattern.Dashed);
            }
        }

        plot.Axes.Bottom.SetTicks(Array.ConvertAll(budgets, k => Math.Log(k)), Array.ConvertAll(budgets, k => $"{k}"));
        plot.XLabel("at most k features");
        plot.YLabel("mean test AUC");
        string path = Path.Combine(Directory.CreateDirectory("artifacts").FullName, "auc-by-size.png");
        Console.WriteLine($"\nDrew {plot.SavePng(path, 640, 400).Path}.");
        Cost();
    }

    private static (double Auc, double Accuracy) Judge(
        IEnumerable<SubsetReference> references, NesterovTrainerOptions options, bool normalised)
    {
        var sets = references
            .Select(row => Suite.Splits(row.Set, normalised)
                .Select(split => (split.Test, Model: Trainers.Fit(split.Train.View(), options)))
                .ToArray())
            .ToArray();
        return (
            sets.Average(folds => folds.Average(fold => fold.Test.Auc(fold.Model))),
            sets.Average(folds => folds.Average(fold => fold.Test.Accuracy(fold.Model))));
    }

    private static void Cost()
    {
        static double Fits(IDataView view, int budget)
        {
            double[] times = Clock.Compare(
                _ => Trainers.Fit(view, new NesterovPsgTrainer.Options { MaximumNonZeroWeights = budget }),
                _ => Trainers.Fit(view, new NesterovPsgTrainer.Options()));
            return times[0] / times[1];
        }

        Table.Start("The cost of PSG's budget", "data", "k", "plain fits");
        IEnumerable<IDataView> views =
            Suite.BinarySets.Select(set => Suite.Splits(set, normalised: true)[0].Train.Cached(new MLContext(1)));
        Table.Row("the binary sets, geometric mean", 20, views.Select(view => Fits(view, 20)).GeometricMean());
        foreach (BenchmarkProblem problem in BenchmarkProblem.Of(BenchmarkProblem.Texts))
        {
            Table.Row(problem.Set, 1000, Fits(problem.View, 1000));
        }
    }
}
