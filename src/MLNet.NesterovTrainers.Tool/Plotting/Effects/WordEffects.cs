using System.Text.RegularExpressions;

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
internal static partial class WordEffects
{
    /// <summary>
    /// Each word's mean effect in the rows that have it, the strongest first. With many classes, a row counts
    /// only for the class that it is given. The key is the place of that class's score.
    /// </summary>
    public static ILookup<int, NamedEffect> Of(ScoredSample sample, int input)
    {
        string name = sample.Card.Inputs[input].Name;
        Dictionary<(int Score, string Word), Tally> tallies = [];
        int rows = sample.FactorsOf(input).Any(FactorFormula.IsOfWords) ? sample.Count : 0;
        for (int row = 0; row < rows; row++)
        {
            ScorecardResult result = sample.Results[row];
            foreach ((string word, double reason) in ReasonsOf(result, name, sample.ColumnOf(input)[row]))
            {
                (int, string) key = (result.ClassIndex ?? 0, word);
                if (!tallies.TryGetValue(key, out Tally? tally))
                {
                    tally = new Tally();
                    tallies.Add(key, tally);
                }

                tally.Sum += sample.Unit.Of(result.Score) - sample.Unit.Of(result.Score - reason);
                tally.Draws++;
                tally.TableRows.Add(sample.TableRows[row]);
            }
        }

        return tallies
            .Where(pair => pair.Value.Sum != 0)
            .Select(pair => (pair.Key.Score, Word: pair.Value.EffectOf(pair.Key.Word)))
            .OrderByDescending(each => each.Word.Strength)
            .ThenBy(each => each.Word.Name, StringComparer.Ordinal)
            .ToLookup(each => each.Score, each => each.Word);
    }

    /// <summary>
    /// The card gives no reason for a word that has a weight only beside another, where it stands alone. That row must
    /// count too, with 0, or the word would seem rarer and stronger than it is.
    /// </summary>
    private static Dictionary<string, double> ReasonsOf(ScorecardResult result, string inputName, object text)
    {
        Dictionary<string, double> reasons = RowScorer.WordReasonsOf(result, inputName)
            .ToDictionary(word => word.Name, word => word.Contribution);
        string lower = ((string)text).ToLowerInvariant();
        foreach (ValueMatch word in Word().EnumerateMatches(lower))
        {
            reasons.TryAdd(lower.Substring(word.Index, word.Length), 0);
        }

        return reasons;
    }

    [GeneratedRegex(@"[\p{L}\p{M}\p{N}]+")]
    private static partial Regex Word();

    private sealed class Tally
    {
        public double Sum { get; set; }

        public int Draws { get; set; }

        /// <summary>A heavy row that was drawn twice is still one row.</summary>
        public HashSet<int> TableRows { get; } = [];

        public NamedEffect EffectOf(string word) => new(word, Sum / Draws, TableRows.Count);
    }
}
