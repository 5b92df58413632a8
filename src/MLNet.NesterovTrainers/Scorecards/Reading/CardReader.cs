using Microsoft.ML;
using MLNet.NesterovTrainers.Tables;
using MLNet.NesterovTrainers.Tracing;

namespace MLNet.NesterovTrainers.Scorecards;

/// <summary>GetScorecard: reads a pipeline into a card, and checks the card against it.</summary>
internal static class CardReader
{
    /// <param name="steps">The pipeline.</param>
    /// <param name="trainingData">The rows that the typical one is taken from, if the user has given any.</param>
    public static Scorecard Read(PipelineStep[] steps, IDataView? trainingData)
    {
        var prediction = Prediction.Read(steps);
        var draft = CardDraft.Of(prediction, prediction.Linear.Trace().Meaning);
        DataViewSchema schema = steps[0].Source.Schema;
        IGrouping<TermInput, DraftFactor>[] factorsOfInputs =
        [
            .. draft.Terms.SelectMany(each => each.Term.Factors)
                .GroupBy(factor => factor.Term.Input)
                .OrderBy(ofInput => (schema[ofInput.Key.Column].Index, ofInput.Key.Slot)),
        ];
        Array.ForEach(factorsOfInputs, RequireOneReadingOfWords);
        TermInput[] sources = Array.ConvertAll(factorsOfInputs, ofInput => ofInput.Key);
        TypicalValue[] typical = trainingData is null
            ? Array.ConvertAll(factorsOfInputs, TypicalValue.Stored)
            : TypicalValue.Measure(factorsOfInputs, trainingData);
        ScorecardInput[] inputs = InputsOf(sources, typical);

        bool isLogistic = prediction.Probability == ScorecardProbability.Logistic;
        var card = new Scorecard(inputs, TermsOf(draft, sources, inputs), draft.Biases)
        {
            Classes = prediction.Classes.AsReadOnly(),
            Threshold = prediction.Threshold,
            Probability = prediction.Probability,
            ProbabilitySlope = isLogistic ? prediction.LogOdds[0].Slope : 0,
            ProbabilityOffset = isLogistic ? prediction.LogOdds[0].Offset : 0,
            HasTypicalRow = Array.TrueForAll(typical, value => value.IsFromRows),
        };
        CardCheck.Run(card, steps, prediction);
        return card;
    }

    /// <summary>A card splits each text once, and explains it by its words alone.</summary>
    private static void RequireOneReadingOfWords(IGrouping<TermInput, DraftFactor> factors)
    {
        WordTerm[] words = [.. factors.Select(factor => factor.Term).OfType<WordTerm>()];
        bool isOneReading = words.Length == factors.Count()
            && Array.TrueForAll(words, word => word.Splitter == words[0].Splitter)
            && words.Distinct().Count() == words.Length;
        if (words.Length > 0 && !isOneReading)
        {
            throw Refusal.Because($"It reads '{factors.Key.Name}' as free text, and also in a second way. Keep one.");
        }
    }

    /// <summary>A slot that is called like a column, or like another slot, gets a prime.</summary>
    private static ScorecardInput[] InputsOf(TermInput[] sources, TypicalValue[] typical)
    {
        HashSet<string> taken = [.. sources.Where(source => source.Slot is null).Select(source => source.Name)];
        ScorecardInput InputOf(TermInput source, TypicalValue value)
        {
            string name = source.Name;
            while (source.Slot is not null && !taken.Add(name))
            {
                name += "'";
            }

            return new ScorecardInput(source.With(value.IsFromRows ? value.Cell : null, name), value.Cell);
        }

        return [.. sources.Zip(typical, InputOf)];
    }

    private static ScorecardTerm[] TermsOf(CardDraft draft, TermInput[] sources, ScorecardInput[] inputs)
    {
        var placeOf = Enumerable.Range(0, sources.Length).ToDictionary(place => sources[place]);
        ScorecardFactor FactorOf(DraftFactor factor)
        {
            int place = placeOf[factor.Term.Input];
            SimpleTerm term = factor.Term.On(inputs[place].Source, replacement: Cell.Missing);
            return new ScorecardFactor(place, term, term.ValueAt(inputs[place].TypicalCell));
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
