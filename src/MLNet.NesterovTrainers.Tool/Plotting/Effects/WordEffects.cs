namespace MLNet.NesterovTrainers.Tool;

/// <summary>What a value of a column, or a word of a text, does to the model's answer.</summary>
/// <param name="Name">The value or the word, in full.</param>
/// <param name="Effect">In an <see cref="EffectUnit"/>.</param>
/// <param name="Rows">How many rows have it.</param>
internal sealed record NamedEffect(string Name, double Effect, int Rows)
{
    /// <summary>Ranks a large effect in few rows beside a small one in many, so that both can be shown.</summary>
    public double Strength => Math.Abs(Effect) * Math.Sqrt(Rows);
}

/// <summary>
/// What the words of a free text do in the rows of a sample. The card's terms include pieces of words, which no reader
/// would know, so this adds up the reasons that the card gives for whole words.
/// </summary>
internal static class WordEffects
{
    // After RelativeTo, a card lists this beside a row's words.
    private const string AverageText = "(average text)";

    /// <summary>
    /// Each word's mean effect in the rows in which it counts, the strongest first. With many classes, a row counts
    /// only for the class that it is given. The key is the place of that class's score.
    /// </summary>
    public static ILookup<int, NamedEffect> Of(ScoredSample sample, int input)
    {
        string name = sample.Card.Inputs[input].Name;
        Dictionary<(int Score, string Word), Tally> tallies = [];
        for (int row = 0; row < sample.Count; row++)
        {
            ScorecardResult result = sample.Results[row];
            foreach (ScorecardReason word in result.GetWordReasons(name).Where(word => word.Name != AverageText))
            {
                (int, string) key = (result.ClassIndex ?? 0, word.Name);
                if (!tallies.TryGetValue(key, out Tally? tally))
                {
                    tally = new Tally();
                    tallies.Add(key, tally);
                }

                tally.Sum += sample.Unit.Of(result.Score) - sample.Unit.Of(result.Score - word.Contribution);
                tally.Draws++;
                tally.TableRows.Add(sample.TableRows[row]);
            }
        }

        return tallies
            .Select(pair => (pair.Key.Score, Word: pair.Value.EffectOf(pair.Key.Word)))
            .OrderByDescending(each => each.Word.Strength)
            .ThenBy(each => each.Word.Name, StringComparer.Ordinal)
            .ToLookup(each => each.Score, each => each.Word);
    }

    private sealed class Tally
    {
        public double Sum { get; set; }

        public int Draws { get; set; }

        /// <summary>A heavy row that was drawn twice is still one row.</summary>
        public HashSet<int> TableRows { get; } = [];

        public NamedEffect EffectOf(string word) => new(word, Sum / Draws, TableRows.Count);
    }
}
