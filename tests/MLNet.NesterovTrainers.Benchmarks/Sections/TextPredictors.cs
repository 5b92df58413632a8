using Microsoft.ML;
using MLNet.NesterovTrainers.TestData;

namespace MLNet.NesterovTrainers.Benchmarks.Sections;

/// <summary>Gives a text's class, as its place among the classes.</summary>
internal delegate int TextPredictor(string text);

/// <summary>The ways to predict one text at a time, each at its fastest, and their times.</summary>
internal static class TextPredictors
{
    private const int TimedTexts = 500;

    private const string UserCode = """
        public static class User
        {
            public static string Predict(string text) => Model.PredictedLabel(new Model.Input { Text = text });
        }
        """;

    /// <summary>A prediction engine, with one input and one output for all texts.</summary>
    public static TextPredictor OfPipeline(TextModel model)
    {
        var engine = new MLContext(1).Model.CreatePredictionEngine<Input, Output>(model.Pipeline);
        var input = new Input();
        var output = new Output();
        return text =>
        {
            input.Text = text;
            engine.Predict(input, ref output);

            // Keys count from 1.
            return (int)output.PredictedLabel - 1;
        };
    }

    public static TextPredictor OfCard(Scorecard card)
    {
        Dictionary<string, object?> row = [];
        return text =>
        {
            row[nameof(Input.Text)] = text;
            return card.Score(row).ClassIndex!.Value;
        };
    }

    public static TextPredictor OfExportedCSharp(Scorecard card)
    {
        var predict = GeneratedCode.Compile<Func<string, string>>(card, UserCode, "Predict");
        Dictionary<string, int> placeOf = card.Classes.Select((name, place) => (name, place)).ToDictionary();
        return text => placeOf[predict(text)];
    }

    /// <summary>Throws unless some forms of one model give the same classes, since a wrong one may be fast.</summary>
    public static void CheckAgreement(TextSet set, params TextPredictor[] predictors)
    {
        bool Differ(string text) => predictors.Select(predict => predict(text)).Distinct().Count() > 1;

        // Rounding may decide a near tie either way.
        if (Sample(set).Count(Differ) > 1)
        {
            throw new InvalidOperationException($"The forms of one model classify {set.Name} differently.");
        }
    }

    /// <summary>The microseconds that each takes for a test text.</summary>
    public static double[] Time(TextSet set, params TextPredictor[] predictors)
    {
        string[] texts = Sample(set);
        Func<int, object> WorkOf(TextPredictor predict) => _ => texts.Sum(text => predict(text));

        double[] milliseconds = Clock.Compare(Array.ConvertAll(predictors, WorkOf));
        return Array.ConvertAll(milliseconds, time => 1000 * time / texts.Length);
    }

    /// <summary>Texts from all over the test rows, because some files are sorted by class.</summary>
    private static string[] Sample(TextSet set)
    {
        LabelledText[] shuffled = [.. set.Test];
        new Random(1).Shuffle(shuffled);
        return [.. shuffled.Take(TimedTexts).Select(row => row.Text)];
    }

    private sealed class Input
    {
        public string Label { get; set; } = "";

        public string Text { get; set; } = "";
    }

    private sealed class Output
    {
        public uint PredictedLabel { get; set; }
    }
}
