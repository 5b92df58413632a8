namespace MLNet.NesterovTrainers.Tool;

/// <summary>The plots of what a card does on a table. The report and the PNG files both use these.</summary>
internal sealed class ModelPlots
{
    private readonly LabelledTable _table;
    private readonly Dictionary<int, ILookup<int, NamedEffect>> _words = [];

    public ModelPlots(Scorecard card, LabelledTable table)
    {
        // A row without weight stands behind nothing, so it is not counted.
        _table = table.Weights is null
            ? table
            : table.Subset([.. Enumerable.Range(0, table.Labels.Length).Where(row => table.WeightOf(row) > 0)]);
        Sample = new ScoredSample(card, _table);
        Columns = Sample.Count == 0 ? [] : Ranking.OfColumns(card.RelativeTo(Sample.Table.ToView()), Sample.Table);
        Pairs = ColumnPair.AllOf(Sample);
    }

    public ScoredSample Sample { get; }

    /// <summary>The columns that the card reads, the most important first.</summary>
    public RankedColumn[] Columns { get; }

    /// <summary>The strongest first.</summary>
    public ColumnPair[] Pairs { get; }

    /// <summary>Draws panels on one scale, so that a taller curve or a longer bar is a larger effect.</summary>
    public static Drawing[] OnOneScale(ICurvePanel[] panels)
    {
        double[] main = [0, .. panels.SelectMany(panel => panel.MainEffects)];
        double[] all = [.. main, .. panels.SelectMany(panel => panel.SingleEffects)];

        // Single values may widen the scale by half on each side, and no more.
        double room = main.Max() > main.Min() ? (main.Max() - main.Min()) / 2 : double.PositiveInfinity;
        double min = Math.Max(all.Min(), main.Min() - room);
        double max = Math.Min(all.Max(), main.Max() + room);

        // Effects that are only rounding must look flat, and not fill the plot.
        double margin = Math.Max(0.04 * (max - min), 0.001);
        return Array.ConvertAll(panels, panel => panel.Draw(new Interval(min - margin, max + margin)));
    }

    /// <summary>A column's panels. A date may have two, and then the one that moves more comes first.</summary>
    /// <param name="column">One of <see cref="Columns"/>.</param>
    /// <param name="mostClasses">With many classes, this many get a panel: those that the column moves most.</param>
    public ICurvePanel[] PanelsOf(RankedColumn column, int mostClasses)
    {
        int input = InputOf(column);
        Subject subject = SubjectOf(input, scoreIndex: 0);
        IEnumerable<Subject> classes = Sample.Card.Biases.Select((_, score) => subject with { ScoreIndex = score });
        if (subject.Column.Kind == ColumnKind.Text)
        {
            ILookup<int, NamedEffect> words = WordsOf(column);
            IEnumerable<Subject> wordiest = Strongest(
                classes, each => words[each.ScoreIndex].Sum(word => Math.Abs(word.Effect) * word.Rows), mostClasses);
            return [.. wordiest.Select(each => BarPanel.OfWords(each, words[each.ScoreIndex]))];
        }

        return [.. Strongest(classes, each => each.Effect().Size, mostClasses).SelectMany(PanelsOf)];
    }

    /// <summary>The words of a column for each of the card's scores. Empty unless it is a free text.</summary>
    public ILookup<int, NamedEffect> WordsOf(RankedColumn column)
    {
        int input = InputOf(column);
        if (!_words.TryGetValue(input, out ILookup<int, NamedEffect>? words))
        {
            words = WordEffects.Of(Sample, input);
            _words.Add(input, words);
        }

        return words;
    }

    public PairGrid GridOf(ColumnPair pair) =>
        new(SubjectOf(pair.First, pair.ScoreIndex), SubjectOf(pair.Second, pair.ScoreIndex), pair.Terms);

    /// <summary>Leaves out the classes that the column does not move, but always keeps one.</summary>
    private static IEnumerable<Subject> Strongest(
        IEnumerable<Subject> classes, Func<Subject, double> sizeOf, int most) =>
        classes.Select(subject => (Subject: subject, Size: sizeOf(subject)))
            .OrderByDescending(each => each.Size)
            .Where((each, place) => place == 0 || each.Size > 0)
            .Take(most)
            .Select(each => each.Subject);

    private static IEnumerable<ICurvePanel> PanelsOf(Subject subject)
    {
        Column column = subject.Column;
        if (column.Kind == ColumnKind.Category)
        {
            return [BarPanel.OfCategories(subject)];
        }

        // A line through a few values would claim an effect for the numbers between them, which no row has.
        const int FewValues = 4;
        if (!column.Distinct().Skip(FewValues).Any())
        {
            return [BarPanel.OfFewValues(subject)];
        }

        if (!subject.Factors.Any(FactorFormula.IsOfCalendar))
        {
            return [new LinePanel(subject)];
        }

        // One panel cannot show both years and hours.
        ICurvePanel[] both = [new LinePanel(subject), new WeekPanel(subject)];
        return subject.Factors.All(FactorFormula.IsOfCalendar)
            ? both[1..]
            : both.OrderByDescending(panel => panel.MainEffects.Max() - panel.MainEffects.Min());
    }

    private int InputOf(RankedColumn column) =>
        Sample.Card.Inputs.TakeWhile(input => input.Name != column.Name).Count();

    private Subject SubjectOf(int input, int scoreIndex) =>
        new(Sample, input, scoreIndex, Column.Of(Sample.Card.Inputs[input], _table.Inputs));
}
