namespace MLNet.NesterovTrainers.Tool;

/// <summary>Draws the effect of a number or a date as a line, and its special and far values as dots.</summary>
internal sealed class LinePanel : ICurvePanel
{
    private const int MostDotsNamed = 3;

    // A probability bends even where the score is straight, so the line has points between the model's own bends.
    private const int Steps = 24;

    private readonly Subject _subject;
    private readonly QuantityAxis _axis;
    private readonly double[] _values;
    private readonly int _missingRows;
    private readonly double _missingEffect;

    public LinePanel(Subject subject)
    {
        _subject = subject;
        _values = subject.Column.Quantities();
        _missingRows = _values.Count(double.IsNaN);
        _missingEffect = _missingRows > 0 ? subject.Effect().At(double.NaN) : 0;

        double[] special = [.. subject.Factors.SelectMany(factor => factor.Numbers).Distinct()];
        double[] bends =
        [
            .. subject.Factors
                .Where(factor => factor.Kind == ScorecardFactorKind.Ramp)
                .SelectMany(ramp => new[] { ramp.Low, ramp.High }),
        ];
        _axis = new QuantityAxis(subject.Column, bends.Concat(special));

        // Weekdays and hours would make a saw of a date's line, so they have a panel of their own.
        AverageEffect effect = subject.Effect(factor => !factor.IsOfCalendar());

        // The line passes a special value by: it takes the effect of the number next to it.
        double LineAt(double value) => effect.At(special.Contains(value) ? Math.BitIncrement(value) : value);

        Line = [.. PointsOfLine(bends).Select(value => (value, LineAt(value)))];
        Dots =
        [
            .. special.Union(_axis.Apart)
                .Select(value => (Value: value, Effect: effect.At(value)))
                .Where(dot => double.IsFinite(dot.Effect))
                .OrderByDescending(dot => Math.Abs(dot.Effect - LineAt(dot.Value))),
        ];
    }

    /// <summary>The points of the line, from left to right.</summary>
    public (double Value, double Effect)[] Line { get; }

    /// <summary>The values that lie off the line or far beyond its ends. Those furthest off it come first.</summary>
    public (double Value, double Effect)[] Dots { get; }

    public IEnumerable<double> MainEffects =>
        Line.Select(point => point.Effect).Concat(HasMissingLevel ? [_missingEffect] : []);

    public IEnumerable<double> SingleEffects => Dots.Select(dot => dot.Effect);

    // A model of a LIBSVM file gives no score where a number is missing.
    private bool HasMissingLevel => _missingRows > 0 && double.IsFinite(_missingEffect);

    public Drawing Draw(Interval scale)
    {
        Drawing drawing = _subject.NewDrawing(RowStrip.DrawingHeight);
        drawing.Captions.AddRange(Legend());

        var axes = new Axes(drawing, new Interval(_axis.Limits.Left, _axis.Limits.Right), scale);
        axes.AddGrid(EffectUnit.MarkOf);
        if (HasMissingLevel)
        {
            axes.AddLevel(_missingEffect, Ink.Accent, isDashed: true);
        }

        axes.AddLine(Line.Select(point => (_axis.PlaceOf(point.Value), point.Effect)), Ink.Text);
        DrawDots(drawing, axes, scale);
        RowStrip.Draw(drawing, axes, RowStrip.BinsOf(_values, _axis));
        axes.AddMarks(_axis.Marks.Select(mark => (_axis.PlaceOf(mark), _axis.TextOf(mark))), RowStrip.Foot);
        return drawing;
    }

    private IEnumerable<double> PointsOfLine(double[] bends)
    {
        double step = (_axis.To - _axis.From) / Steps;
        return Enumerable.Range(0, Steps)
            .Select(k => _axis.From + (k * step))
            .Union([_axis.To, .. bends])
            .Where(value => value >= _axis.From && value <= _axis.To)
            .Order();
    }

    private void DrawDots(Drawing drawing, Axes axes, Interval scale)
    {
        // A dot off the scale stands at the edge, and always has its effect written beside it.
        double Shown(double effect) => Math.Clamp(effect, scale.Min, scale.Max);

        Place[] places = Array.ConvertAll(Dots, dot => axes.PlaceOf(_axis.PlaceOf(dot.Value), Shown(dot.Effect)));
        int named = 0;
        foreach (((double value, double effect), Place place) in Dots.Zip(places))
        {
            string full = $"{_axis.TextOf(value)}: {_subject.Sample.Unit.TextOf(effect)}";
            int rows = _values.Count(each => each == value);
            drawing.Add(new Dot(place, Ink.Accent) { Tip = $"{full}, {Wording.Rows(rows)}" });

            // The axis already names the values that stand apart, and a name among other dots cannot be read.
            bool IsNear(Place other) => Math.Abs(other.X - place.X) < 70 && Math.Abs(other.Y - place.Y) < 12;
            bool isAlone = places.Count(IsNear) == 1;
            if (Shown(effect) != effect)
            {
                NameDot(drawing, full, place);
            }
            else if (isAlone && !_axis.Apart.Contains(value) && named < MostDotsNamed)
            {
                NameDot(drawing, _axis.TextOf(value), place);
                named++;
            }
        }
    }

    private static void NameDot(Drawing drawing, string text, Place dot)
    {
        bool goesLeft = dot.X > 0.6 * Drawing.Width;
        var place = new Place(goesLeft ? dot.X - 6 : dot.X + 6, dot.Y - 1);
        Anchor anchor = goesLeft ? Anchor.End : Anchor.Start;
        drawing.Add(new Label(text, place, anchor, Ink.Accent) { Size = Label.SmallSize });
    }

    private IEnumerable<string> Legend()
    {
        if (HasMissingLevel)
        {
            yield return $"Dashed: the value is missing, in {Wording.Rows(_missingRows)}";
        }

        if (Dots.Length > 0)
        {
            yield return _axis.Apart.Any() ? "Dots: exact values; far ones are not to scale" : "Dots: exact values";
        }

        if (_subject.Factors.Any(FactorFormula.IsOfCalendar))
        {
            yield return "Without the effect of the weekday and the hour";
        }
    }
}
