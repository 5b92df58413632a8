namespace MLNet.NesterovTrainers.Export.Tests.Support;

/// <summary>A trained pipeline, its card, and rows to score. It checks what a format says of those.</summary>
internal sealed class Example
{
    private const double Exactness = 1e-5;

    /// <summary>A raw number near the largest Single would make the range, and so the tolerance, meaningless.</summary>
    private const double LargestOrdinaryScore = 1e6;

    private readonly Prediction[] _ofPipeline;
    private readonly int[] _ordinaryRows;
    private readonly double _tolerance;

    public Example(ITransformer model, IDataView view)
    {
        Card = model.GetScorecard(view.Schema);
        View = view;
        Rows = new Rows(Card, view);
        OfCard = [.. Card.Score(view)];
        _ofPipeline = Read(model.Transform(view));

        // The pipeline also multiplies unused inputs by zero, which gives NaN where they are infinite or missing.
        _ordinaryRows =
        [
            .. Enumerable.Range(0, Rows.Count).Where(row =>
                OfCard[row].Scores.All(score => Math.Abs(score) < LargestOrdinaryScore) &&
                _ofPipeline[row].Scores.Concat(_ofPipeline[row].Probabilities).All(double.IsFinite)),
        ];
        bool hasLines = Card.Terms.Any(term => term.Factors[0].Kind == ScorecardFactorKind.Line);
        Assert.InRange(_ordinaryRows.Length, hasLines ? Rows.Count / 4 : Rows.Count, Rows.Count);

        // The scores of an empty model have no range.
        double[] scores = [.. _ordinaryRows.SelectMany(row => OfCard[row].Scores)];
        _tolerance = Math.Max(Exactness * (scores.Max() - scores.Min()), 1e-7 * scores.Max(Math.Abs));
    }

    public Scorecard Card { get; }

    public IDataView View { get; }

    public Rows Rows { get; }

    public ScorecardResult[] OfCard { get; }

    public void CheckCSharp()
    {
        var compiled = new CompiledModel(Card);
        Check(compiled.Predict(Rows));
        for (int row = 0; row < Rows.Count; row++)
        {
            ScorecardReason[] reasons = compiled.Reasons(compiled.Input(Rows, row));
            Assert.Equal(OfCard[row].Reasons.Select(reason => reason.Name), reasons.Select(reason => reason.Name));
            Close(OfCard[row].Reasons.Select(reason => reason.Contribution),
                reasons.Select(reason => reason.Contribution), 1e-12);
        }
    }

    public void CheckOnnx() => Check(OnnxRunner.Predict(Card, Rows));

    public void CheckSql(SqlDialect dialect) => Check(TestDatabase.Predict(dialect, Card, Rows));

    /// <summary>Compares with the pipeline, and with the card where the pipeline shows no scores.</summary>
    public void Check(Prediction[] predictions)
    {
        Assert.Equal(Rows.Count, predictions.Length);
        foreach (int row in _ordinaryRows)
        {
            Prediction expected = _ofPipeline[row];
            double[] scores = expected.Scores.Length > 0 ? expected.Scores : [.. OfCard[row].Scores];
            Close(scores, predictions[row].Scores, _tolerance);
            Close(expected.Probabilities, predictions[row].Probabilities, Exactness);

            double[] rivals = scores.Length == 1 ? [scores[0], Card.Threshold] : scores;
            if (Card.Terms.Count == 0 || rivals.Count(score => score >= rivals.Max() - (2 * _tolerance)) == 1)
            {
                Assert.Equal(expected.Label, predictions[row].Label);
            }
        }

        // The pipeline's Singles overflow long before the card's doubles, so extreme rows are compared with the card.
        foreach (int row in Enumerable.Range(0, Rows.Count).Except(_ordinaryRows))
        {
            Close(OfCard[row].Probabilities, predictions[row].Probabilities, Exactness);
        }

        // A score that is undefined must not come out as a number, or pick a label.
        foreach (int row in Enumerable.Range(0, Rows.Count).Where(row => OfCard[row].Scores.Any(double.IsNaN)))
        {
            Assert.Equal(OfCard[row].Scores.Select(double.IsNaN), predictions[row].Scores.Select(double.IsNaN));
            Assert.Contains(predictions[row].Label, new[] { null, "", bool.FalseString });
        }
    }

    private static void Close(IEnumerable<double> expected, IEnumerable<double> actual, double tolerance) =>
        Assert.Equal(expected, actual, (left, right) => left.Equals(right) || Math.Abs(left - right) <= tolerance);

    /// <summary>With many classes, ML.NET shows either the scores or the probabilities, both as Score.</summary>
    private Prediction[] Read(IDataView scored)
    {
        if (Card.Classes.Count == 0)
        {
            float[] scores = [.. scored.GetColumn<float>("Score")];
            bool hasProbability = scored.Schema.GetColumnOrNull("Probability") is not null;
            float[]? chances = hasProbability ? [.. scored.GetColumn<float>("Probability")] : null;
            return
            [
                .. scored.GetColumn<bool>("PredictedLabel").Select(
                    (label, row) =>
                        new Prediction([scores[row]], label.ToString(), chances is null ? [] : [chances[row]])),
            ];
        }

        IDataView named =
            new MLContext(1).Transforms.Conversion.MapKeyToValue("PredictedLabel").Fit(scored).Transform(scored);
        IEnumerable<double[]> shown =
            scored.GetColumn<float[]>("Score").Select(row => Array.ConvertAll(row, value => (double)value));
        return
        [
            .. shown.Zip(
                named.GetColumn<string>("PredictedLabel"),
                (values, label) => Card.Probability == ScorecardProbability.None
                    ? new Prediction(values, label, [])
                    : new Prediction([], label, values)),
        ];
    }
}
