using Microsoft.ML;
using MLNet.NesterovTrainers.TestData;

namespace MLNet.NesterovTrainers.Benchmarks.Sections;

/// <summary>Default fits with feature rules, over the same fits without.</summary>
internal static class RuleCost
{
    public static void Run()
    {
        FeatureRule[] rules = [new("1") { Minimum = 0 }, new("2") { Maximum = 0 }, new("3") { Minimum = -0.1f, Maximum = 0.1f }, new("4") { PenaltyFactor = 0 }, new("5") { PenaltyFactor = 2 }];
        Table.Start("The time with rules, over that without", "set", "SRSG, five rules", "SRSG, non-negative", "PSG, five rules", "PSG, non-negative");
        List<double[]> ratios = [];
        foreach (string set in BenchmarkProblem.Tables.Concat(["a9a", "reuters", "movie_polarity"]))
        {
            IDataView view = new BenchmarkProblem(set, 0).View;
            NesterovTrainerOptions[][] variants = [Trainers.Both(), Trainers.Both(options => options.FeatureRules = rules), Trainers.Both(options => options.EnforceNonNegativity = true)];
            double[] times = Clock.Compare([.. Enumerable.Range(0, 6).Select(k => new Func<int, object>(_ => Trainers.Fit(view, variants[k % 3][k / 3])))]);
            ratios.Add([times[1] / times[0], times[2] / times[0], times[4] / times[3], times[5] / times[3]]);
            Table.Row([set, .. ratios[^1].Select(Table.Ratio)]);
        }

        Table.Row(["geometric mean", .. Enumerable.Range(0, 4).Select(k => Table.Ratio(ratios.Select(row => row[k]).GeometricMean()))]);
    }
}
