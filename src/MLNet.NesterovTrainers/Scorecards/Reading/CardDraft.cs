using MLNet.NesterovTrainers.Tracing;
using MLNet.NesterovTrainers.Training;

namespace MLNet.NesterovTrainers.Scorecards;

/// <summary>A predictor's weights, moved from its features onto terms of the pipeline's input.</summary>
/// <param name="Terms">Each term that has a weight, with its weight in each score.</param>
/// <param name="Biases">The bias of each score.</param>
internal sealed record CardDraft((DraftTerm Term, double[] Weights)[] Terms, double[] Biases)
{
    public static CardDraft Of(Prediction prediction, ColumnMeaning features)
    {
        (SortedDictionary<int, double[]> weightsOfSlots, double[] biases) = WeightsOf(prediction);
        List<(DraftTerm Term, double[] Weights)> terms = [];
        foreach ((int slot, double[] weights) in weightsOfSlots)
        {
            SumSlot feature = SlotAlgebra.AsSum(features(slot));
            for (int k = 0; k < biases.Length; k++)
            {
                biases[k] += weights[k] * feature.Constant;
            }

            terms.AddRange(
                feature.Terms.Select(term => (term, Array.ConvertAll(weights, weight => weight * term.Weight))));
        }

        if (!terms.SelectMany(each => each.Weights).Concat(biases).All(double.IsFinite))
        {
            throw Refusal.Because("It has a weight that is NaN or infinite.");
        }

        return new CardDraft([.. terms.Where(each => Array.Exists(each.Weights, weight => weight != 0))], biases);
    }

    /// <summary>The weights of each slot that has any, and the biases.</summary>
    private static (SortedDictionary<int, double[]>, double[]) WeightsOf(Prediction prediction)
    {
        double[] biases = new double[prediction.Linear.Models.Length];
        SortedDictionary<int, double[]> weightsOfSlots = [];
        for (int k = 0; k < biases.Length; k++)
        {
            // OneVersusAll never shows its scores before their calibrators, and chooses the class after them.
            bool isCalibrated = prediction.Probability == ScorecardProbability.NormalizedLogistic;
            (double slope, double offset) = isCalibrated ? prediction.LogOdds[k] : (1, 0);
            FeatureModel model = prediction.Linear.Models[k];
            biases[k] = (slope * model.Bias) + offset;
            foreach ((int slot, float weight) in model.Weights.Items().Where(item => item.Value != 0))
            {
                weightsOfSlots.TryAdd(slot, new double[biases.Length]);
                weightsOfSlots[slot][k] = slope * weight;
            }
        }

        return (weightsOfSlots, biases);
    }
}
