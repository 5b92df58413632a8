using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Runtime;
using Microsoft.ML.Transforms;
using MLNet.NesterovTrainers.Featurizing;
using MLNet.NesterovTrainers.Interop;
using MLNet.NesterovTrainers.Tables;
using MLNet.NesterovTrainers.Training;

namespace MLNet.NesterovTrainers.Scorecards;

/// <summary>Compact: reads a pipeline into its card, and builds a new pipeline of the card's terms alone.</summary>
internal static class CompactPipeline
{
    private const string FeatureColumn = "Features";

    public static TransformerChain<ITransformer> Build(IHostEnvironment environment, PipelineStep[] steps)
    {
        Scorecard card = CardReader.Read(steps, trainingData: null);
        var prediction = Prediction.Read(steps);
        DataViewSchema input = steps[0].Source.Schema;
        DataViewSchema.Column label = prediction.Linear.Step.Result.Schema[Prediction.LabelColumn];
        TransformerChain<ITransformer> scoring =
            Scoring(environment, card, input, prediction.Linear.Features.Name, label, () => StandIn(prediction, input));

        // The predictor has taken in any calibrator.
        PipelineStep[] later = steps[(prediction.ProbabilityPlace + 1)..];
        return new TransformerChain<ITransformer>([.. scoring, .. KeptOf(later, scoring.GetOutputSchema(input))]);
    }

    /// <summary>The pipeline of a card alone. A card knows its classes only as text, so that is their type.</summary>
    public static TransformerChain<ITransformer> Build(
        IHostEnvironment environment, Scorecard card, out DataViewSchema input)
    {
        if (card.Sources.Length == 0)
        {
            throw new ArgumentException(
                "The model has no weight and reads no column, and an ML.NET pipeline must read one.");
        }

        var columns = new DataViewSchema.Builder();
        foreach (TermInput source in card.Sources.DistinctBy(source => source.Column))
        {
            columns.AddColumn(source.Column, source.Type);
        }

        input = columns.ToSchema();
        DataViewSchema.Column label = card.Classes.Count > 0 ? KeysOf(card.Classes) : default;
        TransformerChain<ITransformer> scoring = Scoring(
            environment, card, input, FeatureColumn, label, () => TermKinds.Indicator(card.Sources[0], Cell.Missing));
        return card.Classes.Count > 0
            ? scoring.Append<ITransformer>(SpellingOfTheLabel(SmallView.Empty(scoring.GetOutputSchema(input))))
            : scoring;
    }

    /// <summary>The steps that compute a card's terms, and then its predictor.</summary>
    /// <param name="environment">The environment.</param>
    /// <param name="card">The card.</param>
    /// <param name="input">The columns that go in.</param>
    /// <param name="features">The name for the column of terms.</param>
    /// <param name="label">For many classes, a column with their keys.</param>
    /// <param name="standIn">Gives a term to compute if none has a weight.</param>
    private static TransformerChain<ITransformer> Scoring(
        IHostEnvironment environment,
        Scorecard card,
        DataViewSchema input,
        string features,
        DataViewSchema.Column label,
        Func<Term> standIn)
    {
        if (Array.Find(card.Sources, source => source.Slot is not null && !source.IsQuantity) is { } vector)
        {
            throw new ArgumentException(
                $"A compact pipeline cannot take the categories of '{vector.Column}', which is a vector. "
                + "Give each category a column of its own.");
        }

        var sum = new CompactTerms(card);
        IEnumerable<Term> others = sum.Weights.Keys.Where(term => term is not WordTerm);

        // Sorted texts make a small file.
        IEnumerable<Term> words = sum.Weights.Keys.OfType<WordTerm>()
            .GroupBy(term => term.Input)
            .SelectMany(ofInput => ofInput.OrderBy(term => term.Kind).ThenBy(term => term.Text, StringComparer.Ordinal));
        Term[] terms = sum.Weights.Count > 0 ? [.. others, .. words] : [standIn()];
        var chain = StockChain.Build(input, features, terms);

        FeatureModel[] models = [.. sum.Biases.Select((_, score) => ModelOf(sum, chain.Terms, score))];
        ITransformer predictor = card.Classes.Count == 0
            ? CardPredictor.OfTwoClasses(environment, card, features, models[0])
            : CardPredictor.OfManyClasses(environment, card, features, models, label);
        return new TransformerChain<ITransformer>([.. chain.Transformers, predictor]);
    }

    /// <summary>A column of keys whose values are the classes.</summary>
    private static DataViewSchema.Column KeysOf(IReadOnlyList<string> classes)
    {
        var names = new VBuffer<ReadOnlyMemory<char>>(classes.Count, [.. classes.Select(name => name.AsMemory())]);
        var annotations = new DataViewSchema.Annotations.Builder();
        annotations.Add(
            "KeyValues",
            new VectorDataViewType(TextDataViewType.Instance, classes.Count),
            (ref VBuffer<ReadOnlyMemory<char>> to) => names.CopyTo(ref to));
        var schema = new DataViewSchema.Builder();
        var type = new KeyDataViewType(typeof(uint), classes.Count);
        schema.AddColumn(Prediction.LabelColumn, type, annotations.ToAnnotations());
        return schema.ToSchema()[0];
    }

    private static KeyToValueMappingTransformer SpellingOfTheLabel(IDataView scored) =>
        new MLContext(seed: 1).Transforms.Conversion.MapKeyToValue(Prediction.LabelColumn).Fit(scored);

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
            ITransformer link = step.Makes(Prediction.LabelColumn) ? SpellingOfTheLabel(view) : step.Transformer;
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
