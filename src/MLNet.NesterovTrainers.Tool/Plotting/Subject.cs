namespace MLNet.NesterovTrainers.Tool;

/// <summary>What one panel is about: one input of a card, and the score of one class.</summary>
/// <param name="Sample">The rows that effects are averaged over.</param>
/// <param name="Input">A place in the card's inputs.</param>
/// <param name="ScoreIndex">A place in the card's scores.</param>
/// <param name="Column">The input's values in the whole table, from which rows are counted.</param>
internal sealed record Subject(ScoredSample Sample, int Input, int ScoreIndex, Column Column)
{
    private const int LongestClass = 60;

    public IEnumerable<ScorecardFactor> Factors => Sample.FactorsOf(Input);

    /// <summary>The effect of the input as a whole.</summary>
    public AverageEffect Effect() => Effect(_ => true);

    /// <summary>The effect of some of the input's factors, while each row keeps its own value in the others.</summary>
    public AverageEffect Effect(Func<ScorecardFactor, bool> isChanged) =>
        new(Sample, ScoreIndex, Factors.Where(isChanged));

    /// <summary>An empty drawing that names the column, and says what its numbers mean.</summary>
    public Drawing NewDrawing(double height)
    {
        string name = Sample.Card.Classes.Count > 0 ? Sample.Card.Classes[ScoreIndex] : Sample.Table.Classes[0];
        string quoted = $"\u201c{Excerpt.OfEnds(name, LongestClass)}\u201d";
        string caption = Sample.Unit.IsProbability
            ? $"Effect on the chance of {quoted}, in percentage points"
            : $"Effect on the score for {quoted}";
        return new Drawing(Column.Name, height) { Captions = { caption } };
    }
}
