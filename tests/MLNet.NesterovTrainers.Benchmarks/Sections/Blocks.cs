using Microsoft.ML;
using Microsoft.ML.Data;
using MLNet.NesterovTrainers.Benchmarks.Comparison;
using MLNet.NesterovTrainers.TestData;

namespace MLNet.NesterovTrainers.Benchmarks.Sections;

/// <summary>
/// The fits of the ten texts whose classes or folds are solved in blocks: beside version 0.4.0, which solves each by
/// itself, beside LIBLINEAR, and beside the machine's memory. Each text is tested on its first fold.
/// </summary>
internal static class Blocks
{
    // Each pair of fits takes turns for about this many milliseconds. So a fit of seconds, which is long enough to
    // average the noise out by itself, runs only once.
    private const double TimeOfTurns = 1000;
    private const int MostTurns = 15;

    private static readonly Fit[] Fits =
    [
        new("PSG, many classes", "NesterovPsg", IsBinary: false, WithProbabilities: false),
        new("PSG with probabilities, many classes", "NesterovPsg", IsBinary: false, WithProbabilities: true),
        new("SRSG, many classes", "NesterovSrsg", IsBinary: false, WithProbabilities: false),
        new("PSG with probabilities, two classes", "NesterovPsg", IsBinary: true, WithProbabilities: true),
        new("PSG, two classes, which has no blocks", "NesterovPsg", IsBinary: true, WithProbabilities: false),
    ];

    /// <param name="filters">The names of the texts to run, or none for all.</param>
    public static void Run(string[] filters)
    {
        LibraryBuild[] builds = [LibraryBuild.Earlier(), LibraryBuild.Current];
        TextSet[] sets = TextSet.Named(filters);
        foreach (Featuriser featuriser in Featuriser.Both)
        {
            string name = featuriser.Name;
            Text[] texts = Array.ConvertAll(sets, set => Featurise(set, featuriser));
            Text[] ofManyClasses = Array.FindAll(texts, text => !text.IsBinary);
            CompareVersions(name, texts, builds);
            if (ofManyClasses.Length > 0)
            {
                CompareWithLibLinear(name, ofManyClasses);
                CompareWithMemory(name, ofManyClasses);
            }
        }
    }

    private static Text Featurise(TextSet set, Featuriser featuriser)
    {
        var ml = new MLContext(1);
        string positive = set.Test[0].Label;
        IDataView View(LabelledText[] rows) => set.IsBinary
            ? ml.Data.LoadFromEnumerable(Array.ConvertAll(rows, row => new Binary(row.Label == positive, row.Text)))
            : ml.Data.LoadFromEnumerable(rows);

        IEstimator<ITransformer> pipeline = set.IsBinary
            ? featuriser.Make(ml)
            : ml.Transforms.Conversion.MapValueToKey("Label").Append(featuriser.Make(ml));
        ITransformer fitted = pipeline.Fit(View(set.Train));
        IDataView Cached(LabelledText[] rows) => Dataset.Cache(ml, fitted.Transform(View(rows)));

        return new Text(set.Name, set.IsBinary, new ClassSplit(Cached(set.Train), Cached(set.Test)));
    }

    private static void CompareVersions(string featuriser, Text[] texts, LibraryBuild[] builds)
    {
        Table.Start(
            $"{featuriser}, cached: version 0.4.0 and this one. A ratio is its time over ours",
            "fit", "set", "1 thread", "ratio", "2 threads", "ratio", "accuracy, %", "log-loss");
        foreach (Fit fit in Fits)
        {
            List<Result> results = [];
            foreach (Text text in texts.Where(text => text.IsBinary == fit.IsBinary))
            {
                results.Add(Measure(fit, text, builds, warmsUp: results.Count == 0));
                Print(fit.Name, text.Name, results[^1]);
            }

            if (results.Count > 1)
            {
                Print(fit.Name, "mean, geometric for times", Mean(results));
            }
        }
    }

    private static Result Measure(Fit fit, Text text, LibraryBuild[] builds, bool warmsUp)
    {
        ITransformer Train(LibraryBuild build, int threads, int seed) =>
            build.Trainer(fit.Trainer, fit.IsBinary, fit.WithProbabilities, threads, seed).Fit(text.Split.Train);

        if (warmsUp)
        {
            Clock.WarmUp(() => Array.ConvertAll(builds, build => Train(build, threads: 1, seed: 0)));
        }

        // The builds take turns, so that both meet the same noise. The models of the first turn are graded.
        (double Accuracy, double LogLoss)[]? grades = null;
        double[] Times(int threads)
        {
            List<double[]> turns = [];
            while (turns.Count < MostTurns && turns.Sum(Enumerable.Sum) < TimeOfTurns)
            {
                var runs = Array.ConvertAll(builds, build => Clock.Time(() => Train(build, threads, 1 + turns.Count)));
                turns.Add(Array.ConvertAll(runs, run => run.Milliseconds));
                grades ??= Array.ConvertAll(runs, run => Grade(run.Result, fit, text));
            }

            return EachBuild(k => turns.Select(turn => turn[k]).Median());
        }

        return new Result(
            Times(threads: 1),
            Times(threads: 2),
            EachBuild(k => grades![k].Accuracy),
            EachBuild(k => grades![k].LogLoss));
    }

    /// <summary>The log-loss is in nats. Without probabilities it is NaN.</summary>
    private static (double Accuracy, double LogLoss) Grade(ITransformer model, Fit fit, Text text)
    {
        if (!fit.IsBinary && fit.WithProbabilities)
        {
            ProbabilityGrades grades = text.Split.Grade(model);
            return (grades.Accuracy, grades.LogLoss);
        }

        if (!fit.IsBinary)
        {
            return (text.Split.Accuracy(model), double.NaN);
        }

        BinaryClassificationCatalog catalog = new MLContext(1).BinaryClassification;
        IDataView scored = model.Transform(text.Split.Test);
        double logLoss = fit.WithProbabilities ? Math.Log(2) * catalog.Evaluate(scored).LogLoss : double.NaN;
        var labels = scored.GetColumn<bool>("Label").Zip(scored.GetColumn<bool>("PredictedLabel"));
        return (labels.Average(pair => pair.First == pair.Second ? 1.0 : 0), logLoss);
    }

    private static double[] EachBuild(Func<int, double> figureOf) => [figureOf(0), figureOf(1)];

    private static Result Mean(List<Result> results) => new(
        EachBuild(k => results.Select(result => result.OneThread[k]).GeometricMean()),
        EachBuild(k => results.Select(result => result.TwoThreads[k]).GeometricMean()),
        EachBuild(k => results.Average(result => result.Accuracy[k])),
        EachBuild(k => results.Average(result => result.LogLoss[k])));

    private static void Print(string fit, string set, Result result) => Table.Row(
        fit,
        set,
        $"{Table.Number(result.OneThread[0])} → {Table.Number(result.OneThread[1])}",
        Table.Ratio(result.OneThread[0] / result.OneThread[1]),
        $"{Table.Number(result.TwoThreads[0])} → {Table.Number(result.TwoThreads[1])}",
        Table.Ratio(result.TwoThreads[0] / result.TwoThreads[1]),
        $"{100 * result.Accuracy[0]:F2} → {100 * result.Accuracy[1]:F2}",
        double.IsNaN(result.LogLoss[0]) ? "" : $"{result.LogLoss[0]:F4} → {result.LogLoss[1]:F4}");

    private static void CompareWithLibLinear(string featuriser, Text[] texts)
    {
        if (!LibLinear.IsInstalled)
        {
            Console.WriteLine("\nNot run, for lack of the liblinear4 package: LIBLINEAR.");
            return;
        }

        Table.Start(
            $"{featuriser}: LIBLINEAR {LibLinear.Version}'s one against the rest, on one thread, to 0.1% of the "
            + "optimum. Only our times include reading the rows",
            "set", "LIBLINEAR", "its setting", "NesterovPsg", "its tolerance", "ratio");
        List<double> ratios = [];
        foreach (Text text in texts)
        {
            (Outcome theirs, Outcome ours) = new OneVersusRestComparison(text.Split).Run();
            ratios.Add(theirs.Reached && ours.Reached ? theirs.Milliseconds / ours.Milliseconds : double.NaN);
            Table.Row(text.Name, theirs, theirs.Setting.Label, ours, ours.Setting.Label, Table.Ratio(ratios[^1]));
        }

        Table.Row("geometric mean", "", "", "", "", Table.Ratio(ratios.GeometricMean()));
    }

    private static void CompareWithMemory(string featuriser, Text[] texts)
    {
        double memory = SweepBandwidth.OfMemory();
        Table.Start(
            $"{featuriser}: one sweep of a block, where one thread reads main memory at {Table.Number(memory)} GB/s",
            "set", "ns for each value", "rows, GB/s", "over memory", "rows and weights, GB/s", "over memory");
        foreach (Text text in texts)
        {
            double time = SweepBandwidth.NanosecondsPerValue(text.Split.Train);
            double rows = SweepBandwidth.RowBytesPerValue / time;
            double all = rows + (SweepBandwidth.WeightBytesPerValue / time);
            Table.Row(text.Name, time, rows, Table.Ratio(rows / memory), all, Table.Ratio(all / memory));
        }
    }

    private sealed record Fit(string Name, string Trainer, bool IsBinary, bool WithProbabilities);

    private sealed record Text(string Name, bool IsBinary, ClassSplit Split);

    private sealed record Binary(bool Label, string Text);

    /// <summary>Each figure for version 0.4.0, and then for this one.</summary>
    private sealed record Result(double[] OneThread, double[] TwoThreads, double[] Accuracy, double[] LogLoss);
}
