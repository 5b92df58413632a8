using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Scorecards;

/// <summary>The words of one input of a card. A row has few of them, so they are found together, and not one by one.</summary>
/// <param name="InputIndex">The input's place.</param>
/// <param name="Words">Its terms, numbered by their places in the card.</param>
/// <param name="Baselines">What those add to each score in the text that reasons start from.</param>
internal sealed record CardText(int InputIndex, WordIndex Words, double[] Baselines)
{
    public static CardText[] AllOf(IReadOnlyList<ScorecardTerm> terms, TermInput[] inputs, int scores)
    {
        double[] BaselinesOf(TermInput input)
        {
            double[] sums = new double[scores];
            foreach (ScorecardTerm term in terms.Where(term => term.First.Term is WordTerm word && word.Input == input))
            {
                for (int k = 0; k < scores; k++)
                {
                    sums[k] += term.WeightOfScores[k] * term.First.WhereTypical;
                }
            }

            return sums;
        }

        return Array.ConvertAll(
            WordIndex.AllOf([.. terms.Select(term => term.First.Term)]),
            words => new CardText(Array.IndexOf(inputs, words.Input), words, BaselinesOf(words.Input)));
    }
}
