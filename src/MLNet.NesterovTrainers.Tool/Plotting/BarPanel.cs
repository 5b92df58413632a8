namespace MLNet.NesterovTrainers.Tool;

/// <summary>Draws a bar for each of a few values or words. Each name has a line of its own, so long ones fit.</summary>
internal sealed class BarPanel : ICurvePanel
{
    public const int MostBars = 8;

    private const int MostWordsOfASign = 6;

    // As a share of the strongest word's.
    private const double LeastStrengthOfAWord = 0.05;

    private const double RowHeight = 31;
    private const double BarHeight = 9;

    // The room at each end for the number beside the longest bar.
    private const double Margin = 40;

    private readonly Subject _subject;
    private readonly string? _caption;

    private BarPanel(Subject subject, NamedEffect[] bars, string? caption = null)
    {
        _subject = subject;
        _caption = caption;
        Bars = bars;
    }

    /// <summary>From top to bottom.</summary>
    public NamedEffect[] Bars { get; }

    public IEnumerable<double> MainEffects => Bars.Select(bar => bar.Effect);

    public IEnumerable<double> SingleEffects => [];

    /// <summary>Every value of a column that has only a few: in their own order, and a missing one last.</summary>
    public static BarPanel OfFewValues(Subject subject)
    {
        AverageEffect effect = subject.Effect();
        IEnumerable<NamedEffect> bars = subject.Column.GroupBy(value => value)
            .OrderBy(same => Column.IsMissing(same.Key))
            .ThenBy(same => Column.QuantityOf(same.Key))
            .Select(same => new NamedEffect(Excerpt.OfValue(same.Key), effect.At(same.Key), same.Count()));

        // A model of a LIBSVM file gives no score where a number is missing or infinite.
        return new BarPanel(subject, [.. bars.Where(bar => double.IsFinite(bar.Effect))]);
    }

    /// <summary>The categories that matter most, from the highest effect down. The rest share a last bar.</summary>
    public static BarPanel OfCategories(Subject subject)
    {
        AverageEffect effect = subject.Effect();
        HashSet<string> named = ["", .. subject.Factors.SelectMany(factor => factor.Texts)];

        // Categories that no term names can be thousands, and all have one effect.
        double? ofUnnamed = null;
        double EffectOf(string category) =>
            named.Contains(category) ? effect.At(category) : ofUnnamed ??= effect.At(category);

        NamedEffect BarOf(string category, int rows) =>
            new(category == "" ? "(missing)" : category, EffectOf(category), rows);

        NamedEffect[] all =
        [
            .. subject.Column.Cast<string>()
                .GroupBy(category => category)
                .Select(same => BarOf(same.Key, same.Count()))
                .OrderByDescending(bar => bar.Strength)
                .ThenBy(bar => bar.Name, StringComparer.Ordinal),
        ];
        int shown = all.Length <= MostBars ? all.Length : MostBars - 1;
        List<NamedEffect> bars = [.. all[..shown].OrderByDescending(bar => bar.Effect)];
        if (shown < all.Length)
        {
            NamedEffect[] rest = all[shown..];
            int rows = rest.Sum(bar => bar.Rows);
            double mean = rest.Sum(bar => bar.Effect * bar.Rows) / rows;
            bars.Add(new NamedEffect($"({rest.Length:N0} others, on average)", mean, rows));
        }

        return new BarPanel(subject, [.. bars]);
    }

    /// <summary>The strongest words for the class, and the strongest against it.</summary>
    /// <param name="subject">A free text.</param>
    /// <param name="words">The strongest first.</param>
    public static BarPanel OfWords(Subject subject, IEnumerable<NamedEffect> words)
    {
        // Where the model has no real word against the class, the places must not be filled with noise.
        double least = LeastStrengthOfAWord * (words.FirstOrDefault()?.Strength ?? 0);
        NamedEffect[] strong = [.. words.Where(word => word.Rows > 1 && word.Strength >= least)];
        IEnumerable<NamedEffect> raising = strong.Where(word => word.Effect > 0).Take(MostWordsOfASign);
        IEnumerable<NamedEffect> lowering = strong.Where(word => word.Effect < 0).Take(MostWordsOfASign);
        NamedEffect[] bars = [.. raising.Concat(lowering).OrderByDescending(word => word.Effect)];

        ScoredSample sample = subject.Sample;
        int rows = sample.TableRows
            .Where((_, k) => (sample.Results[k].ClassIndex ?? 0) == subject.ScoreIndex)
            .Distinct()
            .Count();
        string where = sample.Card.Classes.Count > 0 ? "rows given this class" : "rows";
        string found = bars.Length > 0 ? "Top words" : "No word stands out";
        return new BarPanel(subject, bars, $"{found} in a sample of {rows:N0} {where}");
    }

    public Drawing Draw(Interval scale)
    {
        Drawing drawing = _subject.NewDrawing(height: (Bars.Length * RowHeight) + 4);
        if (_caption is not null)
        {
            drawing.Captions.Add(_caption);
        }

        for (int k = 0; k < Bars.Length; k++)
        {
            DrawName(drawing, Bars[k], top: k * RowHeight);
            DrawBar(drawing, Bars[k].Effect, scale, top: (k * RowHeight) + 19);
        }

        return drawing;
    }

    private static void DrawName(Drawing drawing, NamedEffect bar, double top)
    {
        string rows = Wording.Rows(bar.Rows);
        double room = Drawing.Width - TextFit.WidthOf(rows, Label.SmallSize) - 8;
        string name = TextFit.Within(room, bar.Name);
        double baseline = top + 14;
        drawing.Add(new Stroke([new(0, top + 0.5), new(Drawing.Width, top + 0.5)], Ink.Grid));
        drawing.Add(new Label(name, new(0, baseline), Anchor.Start, Ink.Text) { Tip = bar.Name });
        drawing.Add(new Label(rows, new(Drawing.Width, baseline), Anchor.End, Ink.Muted) { Size = Label.SmallSize });
    }

    private void DrawBar(Drawing drawing, double effect, Interval scale, double top)
    {
        double XOf(double value) => Margin + (scale.ShareOf(value) * (Drawing.Width - (2 * Margin)));

        double zero = XOf(0);
        double end = XOf(effect);
        Ink ink = Ink.OfEffect(effect);
        drawing.Add(new Box(Math.Min(zero, end), top, Math.Abs(end - zero), BarHeight, ink));
        drawing.Add(new Stroke([new(zero, top - 1), new(zero, top + BarHeight + 1)], Ink.Muted));

        var beside = new Place(effect > 0 ? end + 4 : end - 4, top + BarHeight - 0.5);
        Anchor anchor = effect > 0 ? Anchor.Start : Anchor.End;
        drawing.Add(new Label(_subject.Sample.Unit.TextOf(effect), beside, anchor, ink) { Size = Label.SmallSize });
    }
}
