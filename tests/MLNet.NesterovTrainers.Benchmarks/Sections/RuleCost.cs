using Microsoft.ML;
using Microsoft.ML.Data;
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
        OnEveryColumn();
    }

    /// <summary>The rules set no limit, so the fit is the same and only finding their features is added.</summary>
    private static void OnEveryColumn()
    {
        Table.Start(
            "A rule on each of many columns, 500 rows", "columns", "features", "fit, ms", "with the rules", "a misspelt name");
        var ml = new MLContext(1);
        foreach (int columns in new[] { 300, 2000 })
        {
            IDataView view = WideTable(columns);
            string[] names = [.. view.Schema.Select(column => column.Name).Except(["Label"])];
            FeatureRule[] rules = Array.ConvertAll(names, name => new FeatureRule(name));
            Dictionary<string, IEstimator<ITransformer>> featurizers = new()
            {
                ["Concatenate"] = ml.Transforms.Concatenate("Features", names),
                ["FeaturizeTable"] = ml.Transforms.FeaturizeTable("Features", names),
            };
            foreach ((string name, IEstimator<ITransformer> featurizer) in featurizers)
            {
                IDataView rows = featurizer.Fit(view).Transform(view);
                double[] times = Clock.Compare(
                    _ => FitOrFail(rows, []), _ => FitOrFail(rows, rules), _ => FitOrFail(rows, [new("colunm 7")]));
                Table.Row(columns, name, times[0], Table.Ratio(times[1] / times[0]), Table.Ratio(times[2] / times[0]));
            }
        }
    }

    private static object FitOrFail(IDataView rows, FeatureRule[] rules)
    {
        try
        {
            return Trainers.Fit(rows, new NesterovSrsgTrainer.Options { FeatureRules = rules });
        }
        catch (ArgumentOutOfRangeException error) when (rules.Length == 1)
        {
            return error;
        }
    }

    private static TableOfValues WideTable(int columns)
    {
        IReadOnlyList<LabelledRow> rows = Generated.Dense(500, columns).Rows;
        (string, DataViewType, object[]) ColumnAt(int k) =>
            ($"column {k}", NumberDataViewType.Single, [.. rows.Select(row => (object)row.Features.GetItemOrDefault(k))]);

        object[] labels = [.. rows.Select(row => (object)row.Label)];
        return new TableOfValues(
            [.. Enumerable.Range(0, columns).Select(ColumnAt), ("Label", BooleanDataViewType.Instance, labels)]);
    }
}
