using Microsoft.ML;
using Microsoft.ML.Data;
using MLNet.NesterovTrainers.Tables;
using MLNet.NesterovTrainers.Tracing;

namespace MLNet.NesterovTrainers.Scorecards;

/// <summary>
/// Scores made-up rows with a card and with its pipeline, and refuses the card if they differ. A card rests on a
/// table's description and on ML.NET's private fields, and this is what notices if either says something else.
/// </summary>
internal static class CardCheck
{
    // The pipeline's Singles may be off by this share of the sizes that add up to a score.
    private const double Rounding = 1e-4;

    // Below these log-odds, a probability is zero as a Single.
    private const double LeastLogOdds = -80;

    public static void Run(Scorecard card, PipelineStep[] steps, Prediction prediction)
    {
        var probes = new ProbeView(steps[0].Source.Schema, card.Sources, ProbeRows.For(card));
        Cell[][] rows = [.. TableRow.AllOf(probes, card.Sources)];
        Answer[] answers = AnswersOf(card, probes, steps, prediction);
        foreach ((Cell[] row, Answer answer) in rows.Zip(answers))
        {
            // Such a number spoils the pipeline's score even through a weight of zero.
            bool isSpoilt = !Array.TrueForAll(answer.Scores, float.IsFinite) && HasOddNumber(card, row);
            var result = new ScorecardResult(card, row);
            if (!isSpoilt && !Agrees(card, result, answer, Tolerance(card, row)))
            {
                throw Refusal.Because(
                    "The card that its steps describe does not score as it does. Either the steps of a FeaturizeTable "
                    + "have been altered, or one normaliser magnifies the rounding of another.");
            }
        }
    }

    private static Answer[] AnswersOf(Scorecard card, IDataView probes, PipelineStep[] steps, Prediction prediction)
    {
        static IDataView Through(PipelineStep[] some, IDataView rows) =>
            some.Aggregate(rows, (view, step) => step.Transformer.Transform(view));

        IDataView scored = Through(steps[..(prediction.Place + 1)], probes);
        if (card.Classes.Count > 0)
        {
            return [.. scored.GetColumn<float[]>(Prediction.ScoreColumn).Select(scores => new Answer(scores))];
        }

        IEnumerable<Answer> answers = scored.GetColumn<float>(Prediction.ScoreColumn)
            .Zip(scored.GetColumn<bool>(Prediction.LabelColumn), (score, label) => new Answer([score], label));
        if (card.Probability == ScorecardProbability.None)
        {
            return [.. answers];
        }

        IDataView calibrated = Through(steps[(prediction.Place + 1)..(prediction.ProbabilityPlace + 1)], scored);
        IEnumerable<float> probabilities = calibrated.GetColumn<float>(Prediction.ProbabilityColumn);
        return [.. answers.Zip(probabilities, (answer, probability) => answer with { Probability = probability })];
    }

    private static bool HasOddNumber(Scorecard card, Cell[] row) =>
        card.Inputs.Zip(row, (input, cell) => input.ValueType == typeof(float) && !double.IsFinite(cell.Number))
            .Contains(true);

    /// <summary>How far any of a row's scores may be from the pipeline's.</summary>
    private static double Tolerance(Scorecard card, Cell[] row)
    {
        // A normaliser may shift a feature that is zero, so a term from 0 to 1 counts with its whole weight.
        double SizeOf(FactorValues values)
        {
            ScorecardTerm term = card.Terms[values.Place];
            bool isLine = term.Factors[0].Kind == ScorecardFactorKind.Line;
            return term.Weights.Max(Math.Abs) * (isLine ? Math.Abs(values.First) : 1);
        }

        IEnumerable<double> sizes = CardArithmetic.ValuesOf(card, row).Select(SizeOf);
        return Rounding * (1 + card.Biases.Max(Math.Abs) + sizes.Where(double.IsFinite).Sum());
    }

    private static bool Agrees(Scorecard card, ScorecardResult result, Answer answer, double tolerance)
    {
        static bool IsNear(double ours, float theirs, double tolerance) => Math.Abs(ours - theirs) <= tolerance;

        if (card.Classes.Count == 0)
        {
            double slope = Math.Max(1, Math.Abs(card.ProbabilitySlope));
            return IsNear(result.Score, answer.Scores[0], tolerance)
                && (result.IsPositive == answer.IsPositive || Math.Abs(result.Score - card.Threshold) <= tolerance)
                && (result.Probability is not double ours || IsNear(ours, answer.Probability, slope * tolerance));
        }

        if (card.Probability == ScorecardProbability.NormalizedLogistic && result.Score < LeastLogOdds)
        {
            return true;
        }

        IReadOnlyList<double> shown =
            card.Probability == ScorecardProbability.None ? result.Scores : result.Probabilities;
        return shown.Zip(answer.Scores, (ours, theirs) => IsNear(ours, theirs, tolerance)).All(isNear => isNear);
    }

    /// <summary>What the pipeline says of a row. Only a binary one has the last two.</summary>
    private sealed record Answer(float[] Scores, bool IsPositive = false, float Probability = 0);
}
