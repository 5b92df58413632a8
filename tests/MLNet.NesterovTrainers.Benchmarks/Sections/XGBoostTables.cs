using Microsoft.ML;
using Microsoft.ML.Data;
using MLNet.NesterovTrainers.Benchmarks.Comparison;
using MLNet.NesterovTrainers.TestData;

namespace MLNet.NesterovTrainers.Benchmarks.Sections;

/// <summary>
/// Tuned XGBoost on the raw tables. Its tuning takes far longer than any fit of ours, and is not timed.
/// </summary>
internal static class XGBoostTables
{
    public static void Run()
    {
        if (!TunedXGBoost.IsInstalled)
        {
            Console.WriteLine("XGBoost was not run, for lack of Debian's python3-xgboost.");
            return;
        }

        TwoClasses("Large tables", TableSets.Large);
        TwoClasses("The suite's tables", TableSets.OfSuite);
        Table.Start("Many classes: tuned XGBoost", "set", "accuracy, %");
        foreach (string set in ClassData.NumericSets)
        {
            Table.Row(set, $"{100 * ClassData.Splits(set).Average(Accuracy):F1}");
        }
    }

    private static void TwoClasses(string title, IEnumerable<TableSet> sets)
    {
        Table.Start($"{title}: tuned XGBoost", "set", "AUC", "accuracy");
        List<(double Auc, double Accuracy)> grades = [];
        foreach (TableSet set in sets)
        {
            BinaryClassificationMetrics[] folds = [.. set.Splits.Select(Judge)];
            grades.Add((folds.Average(fold => fold.AreaUnderRocCurve), folds.Average(fold => fold.Accuracy)));
            Table.Row(set.Name, $"{grades[^1].Auc:F3}", $"{grades[^1].Accuracy:F3}");
        }

        if (grades.Count > 0)
        {
            Table.Row("mean", $"{grades.Average(each => each.Auc):F4}", $"{grades.Average(each => each.Accuracy):F4}");
        }
    }

    private static BinaryClassificationMetrics Judge(Split split)
    {
        var ml = new MLContext(1);
        float[] probabilities = TunedXGBoost.Predict(split.Train.View(), split.Test.View());
        Scored[] rows = [.. split.Test.Rows.Zip(probabilities, (row, p) => new Scored(row.Label, p - 0.5f, p > 0.5f))];
        return ml.BinaryClassification.EvaluateNonCalibrated(ml.Data.LoadFromEnumerable(rows));
    }

    private static double Accuracy(ClassSplit split) => TunedXGBoost.Predict(split.Train, split.Test)
        .Zip(split.Test.GetColumn<uint>("Label"), (predicted, label) => predicted == label ? 1.0 : 0)
        .Average();

    private sealed record Scored(bool Label, float Score, bool PredictedLabel);
}
