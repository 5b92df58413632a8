using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.NesterovTrainers.Benchmarks.Sections;

/// <summary>FeaturizeWords beside FeaturizeText on the ten texts, with the default multiclass trainers.</summary>
internal static class Words
{
    // A compact model is meant to take no more than this.
    private const int LimitBytes = 20_000;
    private const int LimitBytesPerWeight = 20;

    private const int FeaturisingTurns = 5;

    /// <param name="filters">The names of the texts to run, or none for all.</param>
    public static void Run(string[] filters)
    {
        TextSet[] sets = TextSet.Named(filters);

        // This comes first, because the models below would make each collection of garbage slow.
        CompareFeaturising(sets);
        SparseModels[] models = CompareAccuracy(sets);
        CompareSizes(models);
        ComparePredictions(models);
    }

    private static SparseModels[] CompareAccuracy(TextSet[] sets)
    {
        Table.Start(
            "Accuracy in %, and weights: FeaturizeText → FeaturizeWords",
            "set", "PSG", "SRSG", "SRSG's weights");
        List<SparseModels> models = [];
        List<Grade[]> grades = [];
        foreach (TextSet set in sets)
        {
            TextModel Sparse(Featuriser featuriser) =>
                TextModel.Fit(set, featuriser, new NesterovSrsgTrainer.Options());

            Grade GradeOf(Featuriser featuriser, TextModel sparse)
            {
                TextModel dense = TextModel.Fit(set, featuriser, new NesterovPsgTrainer.Options());
                return new Grade(dense.Accuracy(), sparse.Accuracy(), sparse.Weights());
            }

            TextModel stock = Sparse(Featuriser.Stock);
            TextModel words = Sparse(Featuriser.Words);
            models.Add(new SparseModels(set, stock, words, words.Compact()));
            grades.Add([GradeOf(Featuriser.Stock, stock), GradeOf(Featuriser.Words, words)]);
            Print(set.Name, grades[^1][0], grades[^1][1]);
        }

        Grade Mean(int k) => new(
            grades.Average(both => both[k].Psg),
            grades.Average(both => both[k].Srsg),
            grades.Select(both => both[k].Weights).GeometricMean());
        Print("mean, geometric for weights", Mean(0), Mean(1));
        return [.. models];
    }

    private static void Print(string set, Grade stock, Grade words) => Table.Row(
        set,
        $"{100 * stock.Psg:F2} → {100 * words.Psg:F2}",
        $"{100 * stock.Srsg:F2} → {100 * words.Srsg:F2}",
        $"{stock.Weights:N0} → {words.Weights:N0}");

    private static void CompareSizes(SparseModels[] models)
    {
        Table.Start(
            $"SRSG's saved model, KB. The limit is {LimitBytes / 1000} KB and {LimitBytesPerWeight} bytes a weight",
            "set", "FeaturizeText", "FeaturizeWords", "compact", "limit", "within it");
        foreach (SparseModels each in models)
        {
            long compact = each.Compact.SavedBytes();
            long limit = LimitBytes + (LimitBytesPerWeight * each.Words.Weights());
            Table.Row(
                each.Set.Name,
                each.Stock.SavedBytes() / 1e3,
                each.Words.SavedBytes() / 1e3,
                compact / 1e3,
                limit / 1e3,
                compact <= limit ? "yes" : "no");
        }
    }

    private static void CompareFeaturising(TextSet[] sets)
    {
        Table.Start(
            "Fitting the featuriser and reading its training rows",
            "set", "FeaturizeText", "FeaturizeWords", "share of the time");
        Clock.WarmUp(() => Array.ConvertAll(Featuriser.Both, each => FitAndRead(sets[0], each)));
        List<double> shares = [];
        foreach (TextSet set in sets)
        {
            // They take turns, so that both meet the same noise, and neither pays for the other's garbage.
            double[] Turn() => Array.ConvertAll(Featuriser.Both, each =>
            {
                GC.Collect();
                return Clock.Time(() => FitAndRead(set, each)).Milliseconds;
            });

            double[][] turns = [.. Enumerable.Range(0, FeaturisingTurns).Select(_ => Turn())];
            double stock = turns.Select(turn => turn[0]).Median();
            double words = turns.Select(turn => turn[1]).Median();
            shares.Add(words / stock);
            Table.Row(set.Name, stock, words, Table.Ratio(shares[^1]));
        }

        Table.Row("geometric mean", "", "", Table.Ratio(shares.GeometricMean()));
    }

    /// <summary>Gives the number of stored values.</summary>
    private static long FitAndRead(TextSet set, Featuriser featuriser)
    {
        var ml = new MLContext(1);
        IDataView texts = ml.Data.LoadFromEnumerable(set.Train);
        IDataView rows = featuriser.Make(ml).Fit(texts).Transform(texts);
        DataViewSchema.Column column = rows.Schema["Features"];
        using DataViewRowCursor cursor = rows.GetRowCursor([column]);
        ValueGetter<VBuffer<float>> read = cursor.GetGetter<VBuffer<float>>(column);
        VBuffer<float> features = default;
        long values = 0;
        while (cursor.MoveNext())
        {
            read(ref features);
            values += features.GetValues().Length;
        }

        return values;
    }

    private static void ComparePredictions(SparseModels[] models)
    {
        Table.Start(
            "One prediction of SRSG, µs",
            "set", "FeaturizeText's pipeline", "FeaturizeWords' pipeline", "compact", "card", "exported C#",
            "FeaturizeText's pipeline over C#");
        List<double[]> times = [];
        foreach (SparseModels each in models)
        {
            Scorecard card = each.Words.Card();
            TextPredictor[] ofWords =
            [
                TextPredictors.OfPipeline(each.Words),
                TextPredictors.OfPipeline(each.Compact),
                TextPredictors.OfCard(card),
                TextPredictors.OfExportedCSharp(card),
            ];
            TextPredictors.CheckAgreement(each.Set, ofWords);
            times.Add(TextPredictors.Time(each.Set, [TextPredictors.OfPipeline(each.Stock), .. ofWords]));
            PrintTimes(each.Set.Name, times[^1]);
        }

        PrintTimes("geometric mean", [.. times[0].Select((_, k) => times.Select(row => row[k]).GeometricMean())]);
    }

    private static void PrintTimes(string set, double[] times) =>
        Table.Row([set, .. times, Table.Ratio(times[0] / times[^1])]);

    private sealed record Grade(double Psg, double Srsg, double Weights);

    /// <summary>SRSG's models of one text: after FeaturizeText, after FeaturizeWords, and that made compact.</summary>
    private sealed record SparseModels(TextSet Set, TextModel Stock, TextModel Words, TextModel Compact);
}
