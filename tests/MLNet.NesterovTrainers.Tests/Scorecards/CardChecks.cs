using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace MLNet.NesterovTrainers.Tests.Scorecards;

/// <summary>Compares a card with the pipeline that it was read from.</summary>
internal static class CardChecks
{
    private static readonly JsonSerializerOptions DescribingOptions =
        new() { IncludeFields = true, NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals };

    public static ITransformer Reloaded(ITransformer model, DataViewSchema schema)
    {
        var ml = new MLContext(1);
        using var stream = new MemoryStream();
        ml.Model.Save(model, schema, stream);
        return ml.Model.Load(stream, out _);
    }

    /// <summary>Checks the card of the trained model and that of the loaded one, and returns the latter.</summary>
    public static Scorecard AgreesAlsoAfterLoading(ITransformer model, IDataView rows)
    {
        Agrees(model.GetScorecard(rows.Schema), model, rows);
        Scorecard loaded = Reloaded(model, rows.Schema).GetScorecard(rows.Schema);
        Agrees(loaded, model, rows);
        SurvivesJson(loaded, rows);
        if (!loaded.Inputs.Any(input => input.Slot is not null && input.ValueType == typeof(string)))
        {
            CompactAgrees(loaded, model, rows);
        }

        return loaded;
    }

    /// <summary>The compact pipeline, saved and loaded, scores the card's columns alone as the card does.</summary>
    public static void CompactAgrees(Scorecard card, ITransformer model, IDataView rows)
    {
        var ml = new MLContext(1);
        ITransformer compact = Reloaded(ml.Model.Compact(model, rows.Schema), rows.Schema);
        if (card.Inputs.Count > 0)
        {
            string[] used = [.. card.Inputs.Select(input => input.ColumnName).Distinct()];
            rows = ml.Transforms.SelectColumns(used).Fit(rows).Transform(rows);
        }

        Agrees(card, compact, rows);
        Scorecard ofCompact = compact.GetScorecard(rows.Schema);
        Agrees(ofCompact, compact, rows);
        Assert.Equal(card.Inputs.Select(input => input.Typical), ofCompact.Inputs.Select(input => input.Typical));
        Assert.Equal(card.HasTypicalRow, ofCompact.HasTypicalRow);
    }

    /// <summary>A card that went through a file of JSON has the same members, and gives the same bits.</summary>
    public static void SurvivesJson(Scorecard card, IDataView rows)
    {
        static string Describe(Scorecard card, IDataView rows) => JsonSerializer.Serialize(
            new
            {
                Card = (card.Classes, card.Biases, card.Threshold, card.Probability, card.HasTypicalRow),
                Inputs = card.Inputs.Select(each =>
                    (each.Name, each.ColumnName, each.Slot, each.VectorSize, each.ValueType.Name, each.IsKey, each.Typical)),
                card.Terms,
                Results = card.Score(rows),
            },
            DescribingOptions);

        string json = card.ToJson();
        Scorecard read = Scorecard.FromJson(Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(json)));
        Assert.Equal(Describe(card, rows), Describe(read, rows));
        Assert.Equal(json, read.ToJson());
    }

    /// <summary>Scores agree to 1e-5 of their range, wherever the pipeline's are finite, which must be often.</summary>
    public static void Agrees(Scorecard card, ITransformer model, IDataView rows)
    {
        IDataView scored = model.Transform(rows);
        ScorecardResult[] results = [.. card.Score(rows)];
        bool isBinary = card.Classes.Count == 0;
        float[][] scores = isBinary
            ? [.. scored.GetColumn<float>("Score").Select(score => new[] { score })]
            : [.. scored.GetColumn<float[]>("Score")];
        Assert.Equal(scores.Length, results.Length);

        // A raw number near the largest Single would make the range, and so the tolerance, meaningless.
        int[] finite =
            [.. Enumerable.Range(0, scores.Length).Where(row => scores[row].All(score => Math.Abs(score) < 1e4))];
        Assert.InRange(finite.Length, (scores.Length + 3) / 4, scores.Length);
        float[] all = [.. finite.SelectMany(row => scores[row])];
        double tolerance = 1e-5 * Math.Max(1, all.Max() - all.Min());

        bool showsProbabilities = !isBinary && card.Probability != ScorecardProbability.None;
        foreach (int row in finite)
        {
            IReadOnlyList<double> ours = showsProbabilities ? results[row].Probabilities : results[row].Scores;
            Assert.Equal(
                scores[row].Select(score => (double)score), ours, (left, right) => Math.Abs(left - right) <= tolerance);
        }

        if (isBinary)
        {
            BinaryOutputsAgree(card, scored, results, finite, tolerance);
        }
        else
        {
            string[] labels = LabelsOf(scored);
            bool IsClear(int row) => scores[row].Count(score => score >= scores[row].Max() - tolerance) == 1;
            Assert.All(finite.Where(IsClear), row => Assert.Equal(labels[row], results[row].ClassName));
        }
    }

    private static void BinaryOutputsAgree(
        Scorecard card, IDataView scored, ScorecardResult[] results, int[] rows, double tolerance)
    {
        bool[] labels = [.. scored.GetColumn<bool>("PredictedLabel")];
        Assert.All(
            rows.Where(row => Math.Abs(results[row].Score - card.Threshold) > tolerance),
            row => Assert.Equal(labels[row], results[row].IsPositive));

        bool hasProbability = scored.Schema.GetColumnOrNull("Probability") is not null;
        Assert.Equal(hasProbability, card.Probability == ScorecardProbability.Logistic);
        if (hasProbability)
        {
            float[] probabilities = [.. scored.GetColumn<float>("Probability")];
            Assert.All(rows, row => Assert.Equal(probabilities[row], results[row].Probability!.Value, tolerance));
        }
    }

    private static string[] LabelsOf(IDataView scored)
    {
        if (scored.Schema["PredictedLabel"].Type is KeyDataViewType)
        {
            var spelling = new MLContext(1).Transforms.Conversion.MapKeyToValue("PredictedLabel");
            scored = spelling.Fit(scored).Transform(scored);
        }

        return [.. scored.GetColumn<string>("PredictedLabel")];
    }
}
