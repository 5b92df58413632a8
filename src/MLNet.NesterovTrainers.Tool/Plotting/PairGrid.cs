namespace MLNet.NesterovTrainers.Tool;

/// <summary>The whole effect of two columns, and the rows behind it, at a few values of each.</summary>
internal sealed class PairGrid
{
    /// <param name="first">One column.</param>
    /// <param name="second">Another, with the same sample and class.</param>
    /// <param name="terms">The terms that read both.</param>
    public PairGrid(Subject first, Subject second, ScorecardTerm[] terms)
    {
        var ofFirst = new PairLevels(first, terms);
        var ofSecond = new PairLevels(second, terms);

        // Names are easier to read down the side than across the top.
        bool firstGoesDown = ofFirst.NameWidth > ofSecond.NameWidth;
        Down = firstGoesDown ? ofFirst : ofSecond;
        Across = firstGoesDown ? ofSecond : ofFirst;

        var effect = new AverageEffect(first.Sample, first.ScoreIndex, Down.Factors.Concat(Across.Factors));
        double EffectAt(object down, object across) => effect.At(input => input == Down.Subject.Input ? down : across);
        double[] LineOf(object down) => Array.ConvertAll(Across.Values, across => EffectAt(down, across));
        Effects = Array.ConvertAll(Down.Values, LineOf);

        Rows = Array.ConvertAll(Down.Values, _ => new int[Across.Values.Length]);
        for (int row = 0; row < first.Column.Count; row++)
        {
            if (Down.LevelOf(row) is int down && Across.LevelOf(row) is int across)
            {
                Rows[down][across]++;
            }
        }
    }

    public PairLevels Down { get; }

    public PairLevels Across { get; }

    /// <summary>For each level down, the effect with each level across.</summary>
    public double[][] Effects { get; }

    /// <summary>For each level down, the rows that are nearest to it and to each level across.</summary>
    public int[][] Rows { get; }
}
