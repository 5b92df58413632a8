using Microsoft.ML;
using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Scorecards;

/// <summary>GetScorecard: reads a pipeline into a card, and checks the card against it.</summary>
internal static class CardReader
{
    /// <param name="model">The pipeline.</param>
    /// <param name="schema">What goes into it.</param>
    /// <param name="trainingData">The rows that the typical one is taken from, if the user has given any.</param>
    public static Scorecard Read(ITransformer model, DataViewSchema schema, IDataView? trainingData)
    {
        PipelineStep[] steps = PipelineStep.AllOf(model, schema);
        var prediction = Prediction.Read(steps);
        ColumnMeaning features = new FeatureTrace(steps).Before(prediction.Place, prediction.Linear.Features.Name);
        var draft = CardDraft.Of(prediction, features);

        DraftFactor[][] factorsOfInputs =
        [
            .. draft.Terms.SelectMany(each => each.Term.Factors)
                .GroupBy(factor => factor.Source)
                .OrderBy(ofSource => (ofSource.Key.ColumnIndex, ofSource.Key.Slot))
                .Select(ofSource => ofSource.ToArray()),
        ];
        SourceValue[] sources = Array.ConvertAll(factorsOfInputs, factors => factors[0].Source);
        ScorecardInput[] inputs = InputsOf(sources, schema);
        TypicalRow typical = trainingData is null
            ? TypicalRow.Stored(factorsOfInputs)
            : TypicalRow.Measure(inputs, factorsOfInputs, trainingData);

        bool isLogistic = prediction.Probability == ScorecardProbability.Logistic;
        ScorecardTerm[] terms = TermsOf(draft, sources, typical.Cells);
        var card = new Scorecard([.. inputs.Zip(typical.Cells, WithTypical)], terms, draft.Biases)
        {
            Classes = prediction.Classes.AsReadOnly(),
            Threshold = prediction.Threshold,
            Probability = prediction.Probability,
            ProbabilitySlope = isLogistic ? prediction.LogOdds[0].Slope : 0,
            ProbabilityOffset = isLogistic ? prediction.LogOdds[0].Offset : 0,
            HasTypicalRow = typical.IsFromRows,
        };
        CardCheck.Run(card, steps, prediction);
        return card;
    }

    /// <summary>A slot that is called like a column, or like another slot, gets a prime.</summary>
    private static ScorecardInput[] InputsOf(SourceValue[] sources, DataViewSchema schema)
    {
        HashSet<string> taken = [.. sources.Where(source => source.Slot is null).Select(source => source.Name)];
        return Array.ConvertAll(sources, source =>
        {
            string name = source.Name;
            while (source.Slot is not null && !taken.Add(name))
            {
                name += "'";
            }

            DataViewSchema.Column column = schema[source.ColumnIndex];
            return new ScorecardInput(name, column.Name, column.Type, source.Slot);
        });
    }

    private static ScorecardInput WithTypical(ScorecardInput input, Cell typical) =>
        new(input.Name, input.ColumnName, input.ColumnType, input.Slot)
        {
            Typical = InputValues.ValueOf(typical, input.ValueType),
        };

    private static ScorecardTerm[] TermsOf(CardDraft draft, SourceValue[] sources, Cell[] typical)
    {
        var placeOf = Enumerable.Range(0, sources.Length).ToDictionary(place => sources[place]);
        ScorecardFactor FactorOf(DraftFactor factor)
        {
            int place = placeOf[factor.Source];
            return new ScorecardFactor(place, factor.Formula, factor.Formula.ValueAt(typical[place]));
        }

        return
        [
            .. draft.Terms
                .Select(each => new ScorecardTerm(
                    each.Term.Name, [.. each.Term.Factors.Select(FactorOf)], each.Weights))
                .OrderBy(term => (term.Factors.Count, term.Factors[0].InputIndex)),
        ];
    }
}
