using Microsoft.ML;
using Microsoft.ML.Trainers;
using MLNet.NesterovTrainers.TestData;

namespace MLNet.NesterovTrainers.Benchmarks.Sections;

/// <summary>What the defaults, the search for λ, the path and warm starts give.</summary>
internal static class Tuning
{
    private static BinaryClassificationCatalog.BinaryClassificationTrainers Catalog => new MLContext(1).BinaryClassification.Trainers;

    public static void Run()
    {
        Accuracy();
        Path();
        WarmStart();
    }

    private static void Accuracy()
    {
        Table.Start("Test accuracy, %", "data", "best of ML.NET", "SRSG", "searched", "hindsight", "PSG", "searched", "hindsight");
        foreach (string name in new[] { "a9a", "reuters", "rcv1.sample", "sms" })
        {
            (Dataset train, Dataset test) = SharedData.Split(name);
            IDataView view = train.Cached(new MLContext(1));
            string Best(params IEnumerable<LinearModelParameters>[] models) => $"{100 * models.SelectMany(list => list).Max(test.Accuracy):F2}";
            string Of(NesterovTrainerOptions options) => Best([Trainers.Fit(view, options)]);

            Table.Row(
                name,
                Best([Catalog.LinearSvm().Fit(view).Model, Catalog.SdcaNonCalibrated().Fit(view).Model, Catalog.AveragedPerceptron().Fit(view).Model]),
                Of(new NesterovSrsgTrainer.Options()),
                Of(new NesterovSrsgTrainer.Options { RegularizationSearch = RegularizationSearch.BestScore }),
                Best(Catalog.NesterovSrsg().FitPath(view, 40).Select(point => point.Model)),
                Of(new NesterovPsgTrainer.Options()),
                Of(new NesterovPsgTrainer.Options { RegularizationSearch = RegularizationSearch.BestScore }),
                Best(Enumerable.Range(0, 25).Select(k => Trainers.Fit(view, 0, MathF.Pow(10, -1 - (k / 4f))))));
        }
    }

    private static void Path()
    {
        Table.Start("A path of 20 points, under the hinge", "data", "path", "20 fits", "ratio");
        foreach (BenchmarkProblem problem in BenchmarkProblem.Of("a9a", "reuters").Where(problem => problem.L1 > 0))
        {
            NesterovSrsgTrainer trainer = Catalog.NesterovSrsg(new NesterovSrsgTrainer.Options { Loss = NesterovLoss.Hinge });
            float[] strengths = [.. trainer.FitPath(problem.View).Select(point => point.Report.L1Regularization)];
            double[] times = Clock.Compare(_ => trainer.FitPath(problem.View), _ => Array.ConvertAll(strengths, l1 => Trainers.Fit(problem.View, l1, 0)));
            Table.Row(problem.Set, times[0], times[1], times[0] / times[1]);
        }
    }

    private static void WarmStart()
    {
        Table.Start("Starting from a model of 90% of the rows", "problem", "cold", "warm", "ratio");
        foreach (BenchmarkProblem problem in BenchmarkProblem.Of("a9a", "reuters", "covtype"))
        {
            LinearBinaryModelParameters earlier = Trainers.Fit(new Dataset(problem.Data.Rows.Where((_, i) => i % 10 != 0)).View(), problem.L1, problem.L2);
            NesterovTrainerOptions Options(int seed) =>
                problem.L1 > 0 ? new NesterovSrsgTrainer.Options { L1Regularization = problem.L1, Seed = seed } : new NesterovPsgTrainer.Options { Seed = seed };

            double[] times = Clock.Compare(seed => Trainers.Fit(problem.View, Options(seed)), seed => Trainers.Fit(problem.View, Options(seed), earlier));
            Table.Row(problem.Name, times[0], times[1], times[1] / times[0]);
        }
    }
}
