using Microsoft.Data.Analysis;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers.LightGbm;
using MLNet.NesterovTrainers.TestData;
using MLNet.NesterovTrainers.Tool;

namespace MLNet.NesterovTrainers.Benchmarks.Sections;

/// <summary>
/// Tables with their categories and missing values, as the CSV example reads them, beside boosted trees. The folds are
/// the suite's. With many classes, the AUC is the mean over each class against the rest.
/// </summary>
internal static class CsvTables
{
    private const int MostPairs = 500;
    private const string NameMissingText = "text => len(text) == 0 ? \"(missing)\" : text";

    private static readonly MLContext Context = new(1);

    public static void Run()
    {
        Learner[] learners =
        [
            new("SRSG", table => Srsg(table, new NesterovSrsgTrainer.Options()), IsLinear: true),
            new("SRSG, squared hinge", table => Srsg(table, SquaredHinge()), IsLinear: true),
            new("SRSG, squared hinge, pairs", table => Srsg(table, SquaredHinge(), MostPairs), IsLinear: true),
            new("LightGbm, one-hot", table => Trees(table, splitsCategories: false), IsLinear: false),
            new("LightGbm, categorical splits", table => Trees(table, splitsCategories: true), IsLinear: false),
        ];
        Table.Start(
            "CSV tables: held-out AUC, and non-zero weights",
            ["file", .. learners.SelectMany(learner => learner.Headers)]);
        List<Grade[]> files = [];
        foreach (string path in Directory.GetFiles(SharedData.PathOf("tables"), "*.csv").Order(StringComparer.Ordinal))
        {
            LabelledTable table = TableReader.Read(path, new Settings(), notes: []);
            files.Add(Array.ConvertAll(learners, learner => Judge(learner, table)));
            Table.Row([Path.GetFileNameWithoutExtension(path), .. files[^1].SelectMany(grade => grade.Cells)]);
        }

        Grade Overall(int k) =>
            new(files.Average(grades => grades[k].Auc), files.Select(grades => grades[k].Weights).Median());
        IEnumerable<Grade> overall = Enumerable.Range(0, learners.Length).Select(Overall);
        Table.Row(["mean AUC, median weights", .. overall.SelectMany(grade => grade.Cells)]);
    }

    private static NesterovSrsgTrainer.Options SquaredHinge() => new() { Loss = NesterovLoss.SquaredHinge };

    private static EstimatorChain<ITransformer> Srsg(
        LabelledTable table, NesterovSrsgTrainer.Options options, int pairs = 0)
    {
        var featurizing = new FeaturizeTableOptions { MaximumNumberOfPairs = pairs };
        IEstimator<ITransformer> trainer = table.Classes.Length == 2
            ? Context.BinaryClassification.Trainers.NesterovSrsg(options)
            : Context.MulticlassClassification.Trainers.NesterovSrsg(options);
        return Context.Transforms.FeaturizeTable("Features", featurizing, NamesOf(table.Inputs)).Append(trainer);
    }

    /// <summary>Missing numbers stay NaN, for which each split learns a side. Missing text is a category.</summary>
    private static EstimatorChain<ITransformer> Trees(LabelledTable table, bool splitsCategories)
    {
        // FeaturizeTable leaves out an ID by itself. The trees get that done for them.
        static bool IsId(Column column) => IsText(column) && 2 * column.Distinct().Count() > column.Count;
        Column[] inputs = Array.FindAll(table.Inputs, column => !IsId(column));

        var features = new EstimatorChain<ITransformer>();
        foreach (Column column in inputs)
        {
            features = features.Append<ITransformer>(IsText(column)
                ? Context.Transforms.Expression(column.Name, NameMissingText, column.Name)
                    .Append(Context.Transforms.Categorical.OneHotEncoding(column.Name))
                : Context.Transforms.Conversion.ConvertType(column.Name, outputKind: DataKind.Single));
        }

        IEstimator<ITransformer> trainer = table.Classes.Length == 2
            ? Context.BinaryClassification.Trainers.LightGbm(
                new LightGbmBinaryTrainer.Options { UseCategoricalSplit = splitsCategories })
            : Context.MulticlassClassification.Trainers.LightGbm(
                new LightGbmMulticlassTrainer.Options { UseCategoricalSplit = splitsCategories });
        return features.Append(Context.Transforms.Concatenate("Features", NamesOf(inputs))).Append(trainer);
    }

    private static bool IsText(Column column) => column.Kind is ColumnKind.Category or ColumnKind.Text;

    private static string[] NamesOf(Column[] columns) => Array.ConvertAll(columns, column => column.Name);

    private static Grade Judge(Learner learner, LabelledTable table)
    {
        IEstimator<ITransformer> pipeline = table.Classes.Length == 2
            ? learner.PipelineOf(table)
            : Context.Transforms.Conversion.MapValueToKey("Label").Append(learner.PipelineOf(table));
        int[] rows = [.. Enumerable.Range(0, table.Labels.Length)];
        List<Grade> folds = [];
        foreach ((int[] trainRows, int[] testRows) in Suite.Deal(rows, row => table.Labels[row]))
        {
            IDataView train = table.Subset(trainRows).ToView();
            ITransformer model = pipeline.Fit(train);
            IDataView scored = model.Transform(table.Subset(testRows).ToView());
            double auc = table.Classes.Length == 2 ? AucOf(scored) : MeanAucOf(scored, table.Classes.Length);
            folds.Add(new Grade(auc, learner.IsLinear ? model.GetNonZeroWeights(train.Schema).Count : double.NaN));
        }

        return new Grade(folds.Average(fold => fold.Auc), folds.Average(fold => fold.Weights));
    }

    private static double AucOf(IDataView scored) =>
        Context.BinaryClassification.EvaluateNonCalibrated(scored).AreaUnderRocCurve;

    private static double MeanAucOf(IDataView scored, int classes)
    {
        uint[] keys = [.. scored.GetColumn<uint>("Label")];
        float[][] scores = [.. scored.GetColumn<float[]>("Score")];

        // Keys count from 1.
        DataFrame AgainstTheRest(int slot) => new(
            new BooleanDataFrameColumn("Label", keys.Select(key => key == slot + 1)),
            new SingleDataFrameColumn("Score", scores.Select(row => row[slot])),
            new BooleanDataFrameColumn("PredictedLabel", scores.Select(row => row[slot] == row.Max())));
        return Enumerable.Range(0, classes).Average(slot => AucOf(AgainstTheRest(slot)));
    }

    private sealed record Learner(string Name, Func<LabelledTable, IEstimator<ITransformer>> PipelineOf, bool IsLinear)
    {
        public string[] Headers => IsLinear ? [$"{Name}: AUC", $"{Name}: weights"] : [$"{Name}: AUC"];
    }

    /// <summary>Trees have no weights, which is NaN.</summary>
    private sealed record Grade(double Auc, double Weights)
    {
        public string[] Cells => double.IsNaN(Weights) ? [$"{Auc:F3}"] : [$"{Auc:F3}", $"{Weights:F0}"];
    }
}
