using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Scorecards;

/// <summary>Shares out the reason of a free text among its own words.</summary>
internal static class WordReasons
{
    /// <summary>No word has this name, since brackets end a word.</summary>
    public const string Average = "(average text)";

    public static ScorecardReason[] Of(Scorecard card, CardText text, Cell cell, int classIndex)
    {
        string lower = Letters.Lower(cell.Text);
        double divisor = WordTerm.DivisorOf(lower);
        Dictionary<int, int> countOf = text.Words.Count(lower).ToArray().ToDictionary(each => each.Number, each => each.Count);
        List<Occurrence> found = [];
        text.Words.Splitter.Scan(lower, found);

        List<ScorecardReason> shares = [];
        foreach (Occurrence occurrence in found)
        {
            if (text.Words.NumberOf(occurrence) is int place && card.Terms[place].Weights[classIndex] is double weight and not 0)
            {
                // The places where a term stands have equal shares of it.
                double share = weight * WordTerm.ValueOf(countOf[place], divisor) / countOf[place];
                string[] owners = OwnersOf(occurrence, lower);
                shares.AddRange(owners.Select(word => new ScorecardReason(word, share / owners.Length)));
            }
        }

        if (text.Baselines[classIndex] != 0)
        {
            shares.Add(new ScorecardReason(Average, -text.Baselines[classIndex]));
        }

        return
        [
            .. shares.GroupBy(share => share.Name, (word, its) => new ScorecardReason(word, its.Sum(each => each.Contribution)))
                .OrderByDescending(reason => Math.Abs(reason.Contribution)),
        ];
    }

    private static string[] OwnersOf(Occurrence occurrence, string text)
    {
        string word = text[occurrence.Start..Math.Min(occurrence.End, occurrence.Start + WordSplitter.LongestWord)];
        if (occurrence.Kind == WordKind.Pair)
        {
            return [word, text.Substring(occurrence.Offset, occurrence.Length)];
        }

        // Where a script has no spaces, the "word" around a piece is a whole phrase, and the piece says more.
        string letters = occurrence.Kind == WordKind.Piece ? occurrence.LettersOfPiece(text).ToString() : "";
        return [letters.Any(letter => Letters.ScriptOf(letter) != Script.Spaced) ? letters : word];
    }
}
