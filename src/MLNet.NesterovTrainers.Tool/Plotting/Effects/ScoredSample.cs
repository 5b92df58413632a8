namespace MLNet.NesterovTrainers.Tool;

/// <summary>
/// Some rows of a table with their scores. Effects are averaged over these, which is much faster than over all rows.
/// A row is drawn in proportion to its weight, so the rows of the sample all count alike.
/// </summary>
internal sealed class ScoredSample
{
    private const int MostRows = 2000;
    private const int LeastRows = 200;

    // Rows with thousands of inputs or long texts take longer to score, so fewer of them are drawn.
    private const int MostCells = 300_000;
    private const int LettersInACell = 3;

    private readonly Dictionary<int, Column> _columns = [];
    private readonly Dictionary<ScorecardFactor, double[]> _factorValues = [];
    private readonly ILookup<int, ScorecardTerm> _termsOfInput;

    public ScoredSample(Scorecard card, LabelledTable table)
    {
        Card = card;
        Unit = new EffectUnit(card);
        int[] rows = Draw(table, SizeFor(card, table));
        ScorecardResult[] results = [.. card.Score(table.Subset(rows).ToView())];

        // An infinite number in a LIBSVM file leaves its row without a score to average.
        int[] kept = [.. Enumerable.Range(0, rows.Length).Where(k => results[k].Scores.All(double.IsFinite))];
        TableRows = Array.ConvertAll(kept, k => rows[k]);
        Results = Array.ConvertAll(kept, k => results[k]);
        Table = table.Subset(TableRows);

        _termsOfInput = card.Terms
            .SelectMany(term => term.Factors.Select(factor => (factor.InputIndex, Term: term)).Distinct())
            .ToLookup(each => each.InputIndex, each => each.Term);
    }

    public Scorecard Card { get; }

    public EffectUnit Unit { get; }

    /// <summary>The rows of the sample.</summary>
    public LabelledTable Table { get; }

    /// <summary>The place of each in the whole table. A heavy row may be drawn more than once.</summary>
    public int[] TableRows { get; }

    /// <summary>What the card says of each.</summary>
    public ScorecardResult[] Results { get; }

    public int Count => Results.Length;

    /// <summary>The terms that read an input of the card, alone or in a pair.</summary>
    public IEnumerable<ScorecardTerm> TermsOf(int input) => _termsOfInput[input];

    /// <summary>The factors of those terms that read the input itself.</summary>
    public IEnumerable<ScorecardFactor> FactorsOf(int input) =>
        TermsOf(input).SelectMany(term => term.Factors).Where(factor => factor.InputIndex == input);

    /// <summary>The sample's values of an input of the card.</summary>
    public Column ColumnOf(int input)
    {
        if (!_columns.TryGetValue(input, out Column? column))
        {
            column = Column.Of(Card.Inputs[input], Table.Inputs);
            _columns.Add(input, column);
        }

        return column;
    }

    /// <summary>A factor's value in each row.</summary>
    public double[] ValuesOf(ScorecardFactor factor)
    {
        if (!_factorValues.TryGetValue(factor, out double[]? values))
        {
            values = Array.ConvertAll(ColumnOf(factor.InputIndex).Values, factor.ValueAt);
            _factorValues.Add(factor, values);
        }

        return values;
    }

    private static int SizeFor(Scorecard card, LabelledTable table)
    {
        double letters = table.Inputs
            .Where(column => column.Kind == ColumnKind.Text)
            .Sum(column => column.Sum(text => (double)((string)text).Length));
        double cellsInARow = 1 + card.Inputs.Count + (letters / Math.Max(1, table.Labels.Length) / LettersInACell);
        return (int)Math.Clamp(MostCells / cellsInARow, LeastRows, MostRows);
    }

    /// <summary>The same rows on every run. A small table without weights is taken whole.</summary>
    private static int[] Draw(LabelledTable table, int size)
    {
        int[] rows = table.ShuffledRows();
        return table.Weights is null ? [.. rows.Take(size)] : table.DrawByWeight(rows, size);
    }
}
