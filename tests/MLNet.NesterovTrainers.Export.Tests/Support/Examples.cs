using System.Collections.Concurrent;

namespace MLNet.NesterovTrainers.Export.Tests.Support;

/// <summary>The models that every format must score as their pipelines do. Each is trained once.</summary>
internal static class Examples
{
    private const int AwkwardRows = 150;

    private static readonly ConcurrentDictionary<string, Lazy<Example>> Trained = [];

    private static readonly Dictionary<string, Func<MLContext, Example>> Recipes = new()
    {
        ["two classes"] = ml => Table(ml, seed: 1, rows: 400, Binary(ml, 0.003f)),
        ["two classes, probabilities"] = ml => Table(ml, seed: 2, rows: 400, Binary(ml, 0.005f).WithProbabilities()),
        ["many classes"] = ml => Table(ml, seed: 3, rows: 400, Multiclass(ml, 0.005f)),
        ["many classes, probabilities"] = ml =>
            Table(ml, seed: 4, rows: 300, Multiclass(ml, 0.005f).WithProbabilities()),
        ["twelve rows"] = ml => Table(ml, seed: 5, rows: 12, Binary(ml, 0.005f)),
        ["every term"] = ml =>
            Table(ml, seed: 6, rows: 300, ml.BinaryClassification.Trainers.NesterovPsg(l2Regularization: 0.05f)),
        ["pairs"] = ml => Pairs(ml, seed: 12, "Label", Binary(ml, 0.001f).WithProbabilities()),
        ["pairs, many classes"] = ml => Pairs(ml, seed: 13, "Class", Multiclass(ml, 0.003f)),
        ["calendar and codes"] = CalendarAndCodes,
        ["empty"] = ml => Table(ml, seed: 7, rows: 100, Binary(ml, 100).WithProbabilities()),
        ["empty, many classes"] = ml => Table(ml, seed: 8, rows: 100, Multiclass(ml, 100).WithProbabilities()),
        ["plain"] = ml => Plain(ml, seed: 9, ml.BinaryClassification.Trainers.LbfgsLogisticRegression()),
        ["plain, many classes"] = ml =>
            Plain(ml, seed: 10, ml.MulticlassClassification.Trainers.LbfgsMaximumEntropy("Class")),
        ["plain, one versus all"] = ml => Plain(
            ml,
            seed: 11,
            ml.MulticlassClassification.Trainers.OneVersusAll(
                ml.BinaryClassification.Trainers.LbfgsLogisticRegression("Class"), "Class")),
    };

    public static IEnumerable<string> Names => Recipes.Keys;

    public static Example Get(string name) =>
        Trained.GetOrAdd(name, _ => new Lazy<Example>(() => Recipes[name](new MLContext(1)))).Value;

    private static NesterovSrsgTrainer Binary(MLContext ml, float l1) =>
        ml.BinaryClassification.Trainers.NesterovSrsg(l1Regularization: l1);

    private static NesterovMulticlassTrainer Multiclass(MLContext ml, float l1) =>
        ml.MulticlassClassification.Trainers.NesterovSrsg(
            new SrsgOptions { L1Regularization = l1, LabelColumnName = "Class" });

    private static Example Table(MLContext ml, int seed, int rows, IEstimator<ITransformer> trainer)
    {
        var table = new RandomTable(seed, rows);
        return Fit(ml, table, ml.Transforms.FeaturizeTable("Features", table.Inputs).Append(trainer));
    }

    /// <summary>With the search for pairs, exact values, weekdays and hours.</summary>
    private static Example Pairs(MLContext ml, int seed, string label, IEstimator<ITransformer> trainer)
    {
        var table = new RandomTable(seed, rows: 2000);
        var options = new FeaturizeTableOptions { MaximumNumberOfPairs = 60, LabelColumnName = label };
        return Fit(ml, table, ml.Transforms.FeaturizeTable("Features", options, table.Inputs).Append(trainer));
    }

    /// <summary>A label that is made to need what the random tables give only by chance.</summary>
    private static Example CalendarAndCodes(MLContext ml)
    {
        const int Count = 3000;
        var random = new Random(1);
        T[] Draw<T>(Func<T> value, params T[] common) =>
            [.. Enumerable.Range(0, Count).Select(
                _ => random.Next(5) == 0 ? common[random.Next(common.Length)] : value())];

        DateTime[] dates = Draw(() => new DateTime(2024, 1, 1).AddMinutes(20 * random.Next(20_000)), default(DateTime));
        static DateTimeOffset InIndia(DateTime date) => date == default ? default : new(date, TimeSpan.FromHours(5.5));
        DateTimeOffset[] times = [.. Enumerable.Reverse(dates).Select(InIndia)];
        float[] rates = Draw(random.NextSingle, 0.3f, float.PositiveInfinity, float.NaN);
        double[] sums = Draw(random.NextDouble, 0.7, double.NegativeInfinity);
        bool Label(int row)
        {
            bool[] risks =
            [
                dates[row].DayOfWeek == DayOfWeek.Saturday,
                times[row].UtcDateTime.Hour is >= 9 and < 17 && sums[row] > 0.5,
                rates[row] is 0.3f or float.PositiveInfinity,
                sums[row] is 0.7 or double.NegativeInfinity,
            ];
            return risks.Any(risk => risk);
        }

        TableOfValues Table(int count) => new(
            Small.Column("date", dates.Take(count)),
            Small.Column("time", times.Take(count)),
            Small.Column("rate", rates.Take(count)),
            Small.Column("sum", sums.Take(count)),
            Small.Column("Label", Enumerable.Range(0, count).Select(Label)));
        var options = new FeaturizeTableOptions { MaximumNumberOfPairs = 20 };
        ITransformer model = ml.Transforms.FeaturizeTable("Features", options, "date", "time", "rate", "sum")
            .Append(Binary(ml, 0.001f))
            .Fit(Table(Count));
        return new Example(model, Table(AwkwardRows));
    }

    /// <summary>Of the numbers, one has its missing values replaced, and the others make the score NaN.</summary>
    private static Example Plain(MLContext ml, int seed, IEstimator<ITransformer> trainer)
    {
        var table = new RandomTable(seed, 400);
        IEstimator<ITransformer> pipeline = ml.Transforms.ReplaceMissingValues("Filled", table.NameOf("Singles"))
            .Append(ml.Transforms.Concatenate("Numbers", "Filled", table.NameOf("OtherSingle")))
            .Append(ml.Transforms.NormalizeMeanVariance("Numbers", fixZero: false))
            .Append(ml.Transforms.Categorical.OneHotEncoding("Texts", table.NameOf("Text")))
            .Append(ml.Transforms.Categorical.OneHotEncoding("Flags", table.NameOf("Boolean")))
            .Append(ml.Transforms.Concatenate("Features", "Numbers", "Texts", "Flags"))
            .Append(trainer);
        return Fit(ml, table, pipeline);
    }

    private static Example Fit(MLContext ml, RandomTable table, IEstimator<ITransformer> pipeline)
    {
        ITransformer model = ml.Transforms.Conversion.MapValueToKey("Class").Append(pipeline).Fit(table.View);
        return new Example(model, table.AwkwardRows(AwkwardRows).View);
    }
}
