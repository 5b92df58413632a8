using Microsoft.Data.Analysis;
using Microsoft.ML;
using Microsoft.ML.Data;
using MLNet.NesterovTrainers.TestData;

namespace MLNet.NesterovTrainers.Benchmarks.Sections;

/// <summary>
/// Tables with a column of free text, on their first fold, with the default multiclass trainers. A table with its text
/// should be as good as the better half alone, and as FeaturizeText joined to the table by hand.
/// </summary>
internal static class MixedTables
{
    private const string Label = "Label";
    private const string Text = "Text";

    private static readonly string[] Sets = ["airline_tweets", "drug_reviews", "lounge_reviews"];

    public static void Run()
    {
        (string Name, DataFrame Rows)[] tables = Array.ConvertAll(Sets, set => (set, Read(set)));
        foreach (NesterovTrainerOptions options in Trainers.Both())
        {
            Table.Start(
                $"Tables with a text, {Table.NameOf(options)}: accuracy in %",
                "set", "table alone", "text alone", "both", "FeaturizeText by hand", "both, less the better half");
            List<Grade> grades = [];
            foreach ((string name, DataFrame rows) in tables)
            {
                grades.Add(Judge(rows, options));
                Print(name, grades[^1], $"{100 * grades[^1].Gain:+0.00;-0.00}");
            }

            var mean = new Grade(
                grades.Average(grade => grade.TableAlone),
                grades.Average(grade => grade.TextAlone),
                grades.Average(grade => grade.Both),
                grades.Average(grade => grade.ByHand));
            Print("mean", mean, gain: "");
        }
    }

    /// <summary>A file's last column is its label, and the one before it is its text.</summary>
    private static DataFrame Read(string set)
    {
        string path = SharedData.PathOf($"mixed/{set}.csv");
        string[] names = [.. File.ReadLines(path).First().Split(',')[..^2], Text, Label];
        var options = new TextLoader.Options
        {
            Columns = [.. names.Select((name, place) => new TextLoader.Column(name, KindOf(name), place))],
            Separators = [','],
            HasHeader = true,
            AllowQuoting = true,
            MissingRealsAsNaNs = true,
        };
        return new MLContext(1).Data.LoadFromTextFile(path, options).ToDataFrame(maxRows: -1);
    }

    private static DataKind KindOf(string column) => column switch
    {
        "date" or "tweet_created" => DataKind.DateTime,
        "retweet_count" => DataKind.Single,
        _ when column.EndsWith("rating", StringComparison.Ordinal) => DataKind.Single,
        _ => DataKind.String,
    };

    private static Grade Judge(DataFrame rows, NesterovTrainerOptions options)
    {
        int[] places = [.. Enumerable.Range(0, (int)rows.Rows.Count)];
        (int[] trainPlaces, int[] testPlaces) = Suite.Deal(places, place => rows[Label][place]).First();
        IDataView train = rows[trainPlaces];
        IDataView test = rows[testPlaces];

        var ml = new MLContext(1);
        double Accuracy(IEstimator<ITransformer> featuriser)
        {
            ITransformer model = ml.Transforms.Conversion.MapValueToKey(Label)
                .Append(featuriser)
                .Append(Trainers.Multiclass(options))
                .Fit(train);
            return ml.MulticlassClassification.Evaluate(model.Transform(test)).MicroAccuracy;
        }

        string[] others = [.. rows.Columns.Select(column => column.Name).Except([Text, Label])];
        var withText = new FeaturizeTableOptions { TextColumnNames = [Text] };
        IEstimator<ITransformer> byHand = ml.Transforms.FeaturizeTable("Table", others)
            .Append(Featuriser.Stock.Make(ml))
            .Append(ml.Transforms.Concatenate("Features", "Table", "Features"));
        return new Grade(
            Accuracy(ml.Transforms.FeaturizeTable("Features", others)),
            Accuracy(Featuriser.Words.Make(ml)),
            Accuracy(ml.Transforms.FeaturizeTable("Features", withText, [.. others, Text])),
            Accuracy(byHand));
    }

    private static void Print(string set, Grade grade, string gain)
    {
        double[] accuracies = [grade.TableAlone, grade.TextAlone, grade.Both, grade.ByHand];
        Table.Row([set, .. accuracies.Select(accuracy => $"{100 * accuracy:F2}"), gain]);
    }

    private sealed record Grade(double TableAlone, double TextAlone, double Both, double ByHand)
    {
        public double Gain => Both - Math.Max(TableAlone, TextAlone);
    }
}
