using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Runtime;
using MLNet.NesterovTrainers.Featurizing;
using MLNet.NesterovTrainers.Interop;
using MLNet.NesterovTrainers.Tables;
using MLNet.NesterovTrainers.Training;

namespace MLNet.NesterovTrainers.Scorecards;

/// <summary>Compact: reads a pipeline into its card, and builds a new pipeline of the card's terms alone.</summary>
internal static class CompactPipeline
{
    public static TransformerChain<ITransformer> Build(IHostEnvironment environment, PipelineStep[] steps)
    {
        Scorecard card = CardReader.Read(steps, trainingData: null);
        if (Array.Find(card.Sources, input => input.Slot is not null && !input.IsQuantity) is { } vector)
        {
            throw new ArgumentException(
                $"A compact pipeline cannot take the categories of '{vector.Column}', which is a vector. "
                + "Give each category a column of its own.");
        }

        var prediction = Prediction.Read(steps);
        string features = prediction.Linear.Features.Name;
        DataViewSchema input = steps[0].Source.Schema;
        var sum = new CompactTerms(card);
        IEnumerable<Term> others = sum.Weights.Keys.Where(term => term is not WordTerm);
        IEnumerable<Term> words = sum.Weights.Keys.OfType<WordTerm>().GroupBy(term => term.Input).SelectMany(WordFeatures.InOrder);
        Term[] terms = sum.Weights.Count > 0 ? [.. others, .. words] : [StandIn(prediction, input)];
        var chain = StockChain.Build(input, features, terms);

        FeatureModel[] models = [.. sum.Biases.Select((_, score) => ModelOf(sum, chain.Terms, score))];
        DataViewSchema outputs = prediction.Linear.Step.Result.Schema;
        ITransformer predictor = card.Classes.Count == 0
            ? CardPredictor.OfTwoClasses(environment, card, features, models[0])
            : CardPredictor.OfManyClasses(environment, card, features, models, outputs[Prediction.LabelColumn]);

        // The predictor has taken in any calibrator.
        PipelineStep[] later = steps[(prediction.ProbabilityPlace + 1)..];
        DataViewSchema scored = predictor.GetOutputSchema(chain.Transformers.GetOutputSchema(input));
        return new TransformerChain<ITransformer>([.. chain.Transformers, predictor, .. KeptOf(later, scored)]);
    }

    /// <summary>ML.NET cannot make a feature from nothing. So a model without weights still reads one column.</summary>
    private static SimpleTerm StandIn(Prediction prediction, DataViewSchema input)
    {
        TermInput? first = prediction.Linear.Trace().Ancestry
            .Select(column => input.GetColumnOrNull(column.Name))
            .OfType<DataViewSchema.Column>()
            .Select(column => TermInput.BySlot(column)(0))
            .FirstOrDefault(each => each.IsQuantity || each.Slot is null);
        return TermKinds.Indicator(
            first ?? throw new ArgumentException("The model has no weight, and reads only vectors of categories."),
            Cell.Missing);
    }

    /// <summary>A zero must not be stored in a sparse vector, or a multiclass model would not load.</summary>
    private static FeatureModel ModelOf(CompactTerms sum, IReadOnlyList<Term> slots, int score)
    {
        float[] all = [.. slots.Select(term => (float)(sum.Weights.GetValueOrDefault(term)?[score] ?? 0))];
        int[] used = [.. Enumerable.Range(0, all.Length).Where(slot => all[slot] != 0)];
        VBuffer<float> weights = 2 * used.Length > all.Length
            ? new VBuffer<float>(all.Length, all)
            : new VBuffer<float>(all.Length, used.Length, Array.ConvertAll(used, slot => all[slot]), used);
        return new FeatureModel(weights, (float)sum.Biases[score]);
    }

    /// <summary>The steps after the predictor that read only its predictions, such as one that spells the label.</summary>
    private static List<ITransformer> KeptOf(PipelineStep[] later, DataViewSchema scored)
    {
        var predictions = new DataViewSchema.Builder();
        predictions.AddColumns(scored.Where(column => !column.IsHidden && Prediction.Outputs.Contains(column.Name)));
        IDataView view = SmallView.Empty(predictions.ToSchema());
        List<ITransformer> kept = [];
        foreach (PipelineStep step in later)
        {
            // The step that spells the predicted label may spell the true one too, which new rows do not have.
            ITransformer link = step.Makes(Prediction.LabelColumn)
                ? new MLContext(seed: 1).Transforms.Conversion.MapKeyToValue(Prediction.LabelColumn).Fit(view)
                : step.Transformer;
            try
            {
                view = link.Transform(view);
                kept.Add(link);
            }
            catch (Exception error) when (error is ArgumentException or InvalidOperationException)
            {
                // ML.NET has no other way to tell that a step needs a column which is not there.
            }
        }

        return kept;
    }
}
