namespace MLNet.NesterovTrainers.Tool;

/// <summary>Draws the effect of two columns as a heat map: red above the average, and blue below.</summary>
internal sealed class PairPlot
{
    private const double CellHeight = 32;
    private const double LeastCellWidth = 38;
    private const double WidestSlantedName = 110;
    private const double LineHeight = 18;

    private readonly PairGrid _grid;
    private readonly Drawing _drawing;
    private readonly double _left;
    private readonly double _top;
    private readonly double _cellWidth;
    private readonly bool _namesAreSlanted;

    private PairPlot(PairGrid grid)
    {
        _grid = grid;
        int columns = grid.Across.Values.Length;
        _left = Math.Min(Math.Max(grid.Down.NameWidth + 8, 60), Drawing.Width - (columns * LeastCellWidth));
        _cellWidth = (Drawing.Width - _left) / columns;
        _namesAreSlanted = grid.Across.NameWidth > _cellWidth;

        // A name that is slanted by 45 degrees is about 0.7 times as high as it is long.
        double slantedHeight = 0.7 * Math.Min(grid.Across.NameWidth, WidestSlantedName);
        _top = (2 * LineHeight) + (_namesAreSlanted ? slantedHeight : 0);

        double height = _top + (grid.Down.Values.Length * CellHeight) + LineHeight;
        string NameOfColumn(PairLevels levels) => Excerpt.Of(levels.Subject.Column.Name);
        string title = $"{NameOfColumn(grid.Down)} \u00d7 {NameOfColumn(grid.Across)}";
        _drawing = grid.Down.Subject.NewDrawing(height) with { Title = title };
        _drawing.Captions.Add("Under each effect: the rows at or nearest to its values");
    }

    public static Drawing Draw(PairGrid grid)
    {
        var plot = new PairPlot(grid);
        plot.DrawCells();
        plot.DrawNamesAcross();
        plot.DrawNamesDown();
        return plot._drawing;
    }

    private static Label NameOf(string name, double room, Place place, Anchor anchor, Ink ink) =>
        new(TextFit.Within(room, name, Label.SmallSize), place, anchor, ink) { Size = Label.SmallSize, Tip = name };

    private void DrawCells()
    {
        // The model was never shown values that no row has, so its answer there is left out.
        (int Down, int Across)[] cells =
        [
            .. _grid.Rows.SelectMany((rows, down) => rows.Select((_, across) => (down, across)))
                .Where(cell => _grid.Rows[cell.down][cell.across] > 0),
        ];
        double largest = cells.Select(cell => Math.Abs(_grid.Effects[cell.Down][cell.Across])).DefaultIfEmpty().Max();
        foreach ((int down, int across) in cells)
        {
            double effect = _grid.Effects[down][across];
            double strength = largest > 0 ? Math.Abs(effect) / largest : 0;
            double left = _left + (across * _cellWidth);
            double top = _top + (down * CellHeight);
            double middle = left + (_cellWidth / 2);

            // The colour stays light enough for dark text.
            Ink colour = Ink.OfEffect(effect).Thinned(0.06 + (0.56 * strength));
            string text = _grid.Down.Subject.Sample.Unit.TextOf(effect);
            string rows = $"{_grid.Rows[down][across]:N0}";
            _drawing.Add(new Box(left + 1, top + 1, _cellWidth - 2, CellHeight - 2, colour));
            _drawing.Add(new Label(text, new(middle, top + 15), Anchor.Middle, Ink.Text) { Size = 11 });
            _drawing.Add(new Label(rows, new(middle, top + 27), Anchor.Middle, Ink.Text) { Size = 9 });
        }
    }

    private void DrawNamesAcross()
    {
        string column = _grid.Across.Subject.Column.Name;
        double width = Drawing.Width - _left;
        _drawing.Add(NameOf(column, width, new Place(_left + (width / 2), 12), Anchor.Middle, Ink.Muted));
        for (int across = 0; across < _grid.Across.Names.Length; across++)
        {
            string name = _grid.Across.Names[across];
            var place = new Place(_left + ((across + 0.5) * _cellWidth), _top - 5);
            _drawing.Add(_namesAreSlanted
                ? NameOf(name, WidestSlantedName, place, Anchor.End, Ink.Text) with { Turn = 45 }
                : NameOf(name, _cellWidth, place, Anchor.Middle, Ink.Text));
        }
    }

    private void DrawNamesDown()
    {
        for (int down = 0; down < _grid.Down.Names.Length; down++)
        {
            var place = new Place(_left - 6, _top + (down * CellHeight) + 20);
            _drawing.Add(NameOf(_grid.Down.Names[down], _left - 6, place, Anchor.End, Ink.Text));
        }

        string column = $"\u2191 {_grid.Down.Subject.Column.Name}";
        _drawing.Add(NameOf(column, Drawing.Width, new Place(0, _drawing.Height - 4), Anchor.Start, Ink.Muted));
    }
}
