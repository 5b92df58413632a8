using Microsoft.ML.Data;

namespace MLNet.NesterovTrainers.Tool.Tests;

/// <summary>The plots show what the model does and how many rows stand behind it.</summary>
public sealed class TablePlotTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(new[] { 999_999_999.0 }, 0, 49)]
    [InlineData(new[] { -999.0, 998, 999 }, 0, 49)]
    [InlineData(new[] { double.NegativeInfinity, double.PositiveInfinity }, 0, 49)]
    [InlineData(new[] { -9.0 }, -9, 49)]
    [InlineData(new[] { 900.0, 925, 950, 975, 999 }, 0, 999)]
    public void AFewFarValuesStandApart(double[] codes, double from, double to)
    {
        double[] values = [.. Enumerable.Range(0, 50).Select(number => (double)number), .. codes, double.NaN];
        var axis = new QuantityAxis(new Column("x", ColumnKind.Number, [.. values]), landmarks: []);
        Assert.Equal((from, to), (axis.From, axis.To));
        Assert.Equal(codes.Where(code => code < from || code > to), axis.Apart);

        double[] places = [axis.Limits.Left, .. axis.Marks.Select(axis.PlaceOf), axis.Limits.Right];
        Assert.Equal(places.Distinct().Order(), places);
    }

    [Theory]
    [InlineData(5.0)]
    [InlineData(0.0, 1.0)]
    [InlineData(0.0, 1.0, 50.0)]
    public void AColumnOfFewValuesIsToScale(params double[] values)
    {
        var axis = new QuantityAxis(new Column("x", ColumnKind.Number, [.. values]), landmarks: []);
        Assert.Equal((values[0], values[^1]), (axis.From, axis.To));
        Assert.All(values, value => Assert.InRange(axis.PlaceOf(value), 0, 1));
    }

    [Fact]
    public void ACodeIsADotBesideTheLine()
    {
        PlottedModel model = PlottedModel.Calls;
        var panel = (LinePanel)PanelsOf(model, "age")[0];

        Assert.Equal(model.EffectOf(0, ("age", 999.0)), panel.Dots.Single(dot => dot.Value == 999).Effect, 1e-9);
        Assert.Equal((20, 69), (panel.Line[0].Value, panel.Line[^1].Value));
        Assert.All(panel.Line, point => Assert.Equal(model.EffectOf(0, ("age", point.Value)), point.Effect, 1e-9));
        Assert.Equal(model.EffectOf(0, ("age", double.NaN)), panel.MainEffects.Last(), 1e-9);
        Assert.Contains("Dashed: the value is missing, in 150 rows", ModelPlots.OnOneScale([panel])[0].Captions);
    }

    [Fact]
    public void AWeeklyPatternIsDrawnAsAWeek()
    {
        double[] hours = [.. PanelsOf(PlottedModel.Calls, "start")[0].MainEffects];
        const int Noon = 12;

        Assert.Equal(7 * 24, hours.Length);
        Assert.Equal(6, Enumerable.Range(0, 7).MaxBy(day => hours[(24 * day) + Noon]));
        Assert.InRange(hours[Noon] - hours[2], 5, 50);
    }

    [Fact]
    public void TheBarsOfManyCategoriesAccountForEveryRow()
    {
        PlottedModel model = PlottedModel.Calls;
        NamedEffect[] bars = ((BarPanel)PanelsOf(model, "plan")[0]).Bars;
        NamedEffect z = bars.Single(bar => bar.Name == "z");

        Assert.Equal((BarPanel.MostBars, "(9 others, on average)"), (bars.Length, bars[^1].Name));
        Assert.Equal(model.Table.Labels.Length, bars.Sum(bar => bar.Rows));
        Assert.Equal(model.Table.InputNamed("plan").Count(plan => plan is "z"), z.Rows);
        Assert.Equal(model.EffectOf(0, ("plan", "z")), z.Effect, 1e-9);
    }

    [Fact]
    public void ARowWithoutWeightIsNotCounted()
    {
        PlottedModel model = PlottedModel.Calls;
        double[] weights = [.. model.Table.InputNamed("roams").Select(roams => roams is true ? 2.0 : 0)];
        var panel = (BarPanel)PanelsOf(model with { Table = model.Table with { Weights = weights } }, "roams")[0];

        Assert.Equal(weights.Count(weight => weight > 0), Assert.Single(panel.Bars).Rows);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(9)]
    public void ARowWithoutAScoreSpoilsNoPlot(int different)
    {
        string LineOf(int row) => $"{(2 * (row % different) >= different ? 1 : -1)} 1:{row % different}";
        File.WriteAllLines(_folder.PathOf("rows.svm"), Enumerable.Range(0, 90).Select(LineOf));
        PlottedModel model = PlottedModel.Of(TableReader.Read(_folder.PathOf("rows.svm"), new Settings(), []));
        model.Table.Inputs[0].Values[0] = new VBuffer<float>(1, [float.NaN]);
        model.Table.Inputs[0].Values[1] = new VBuffer<float>(1, [float.PositiveInfinity]);
        ICurvePanel panel = PanelsOf(model, model.Card.Inputs[0].Name)[0];

        Assert.InRange(panel.MainEffects.Min(), -100, -10);
        Assert.InRange(panel.MainEffects.Max(), 10, 100);
    }

    [Theory]
    [InlineData(1.0, 45)]
    [InlineData(0.37, 900)]
    [InlineData(1e300, 7)]
    [InlineData(0.0, 9)]
    public void TheStripCountsEveryRowOnce(double step, int different)
    {
        IEnumerable<double> usual = Enumerable.Range(0, 900).Select(row => step * (row % different));
        double[] values = [.. usual, double.NaN, double.PositiveInfinity, -1e9];
        var axis = new QuantityAxis(new Column("x", ColumnKind.Number, [.. values.Cast<object>()]), landmarks: []);
        RowBin[] bins = RowStrip.BinsOf(values, axis);

        Assert.Equal(902, bins.Sum(bin => bin.Rows));
        Assert.All(bins, bin => Assert.InRange(bin.Middle, axis.Limits.Left, axis.Limits.Right));
    }

    [Fact]
    public void EvenlySpreadWholeNumbersMakeAnEvenStrip()
    {
        double[] values = [.. Enumerable.Range(0, 880).Select(row => row % 44.0)];
        var axis = new QuantityAxis(new Column("x", ColumnKind.Number, [.. values.Cast<object>()]), landmarks: []);
        Assert.All(RowStrip.BinsOf(values, axis), bin => Assert.Equal(40, bin.Rows));
    }

    [Fact]
    public void TheHeatMapShowsTheCategoryThatMattersAmongMany()
    {
        // Plan z is made one of the rarest, so that only the pair's terms can bring it in.
        PlottedModel calls = PlottedModel.Calls;
        Column plans = calls.Table.InputNamed("plan");
        int[] rows = [.. Enumerable.Range(0, plans.Count).Where(row => plans[row] is not "z" || row % 8 == 0)];
        PlottedModel model = calls with { Table = calls.Table.Subset(rows) };
        var plots = new ModelPlots(model.Card, model.Table);
        PairGrid grid = plots.GridOf(plots.Pairs.Single(pair => (pair.First, pair.Second) == (0, 1)));
        bool planGoesDown = grid.Down.Subject.Column.Name == "plan";
        (PairLevels plan, PairLevels minutes) = planGoesDown ? (grid.Down, grid.Across) : (grid.Across, grid.Down);
        int z = Array.IndexOf(plan.Values, "z");
        T[] OfPlanZ<T>(T[][] cells) => planGoesDown ? cells[z] : Array.ConvertAll(cells, line => line[z]);

        Assert.Equal(minutes.Values.Order(), minutes.Values);
        Assert.Equal(model.Table.InputNamed("plan").Count(each => each is "z"), OfPlanZ(grid.Rows).Sum());
        double expected = model.EffectOf(0, ("plan", "z"), ("minutes", minutes.Values[^1]));
        Assert.Equal(expected, OfPlanZ(grid.Effects)[^1], 1e-9);
    }

    [Fact]
    public void APairWithAWeekdayIsDrawnByWeekdays()
    {
        static string RowOf(int row)
        {
            DateTime day = new DateTime(2020, 1, 1).AddDays(row / 2);
            bool isFull = day.DayOfWeek == DayOfWeek.Sunday == (row % 2 == 0);
            return $"{day:yyyy-MM-dd},{(row % 2 == 0 ? "park" : "office")},{(isFull ? "yes" : "no")}";
        }

        PlottedModel model = PlottedModel.Of(Csv.Of("day,place,full", 1400, RowOf));
        var plots = new ModelPlots(model.Card, model.Table);
        PairGrid grid = plots.GridOf(plots.Pairs[0]);

        Assert.Equal("Sun", grid.Across.Names[^1]);
        Assert.All(grid.Rows.SelectMany(line => line), rows => Assert.Equal(100, rows));
    }

    [Fact]
    public void AColumnIsDrawnForTheClassesThatItMoves()
    {
        string[] rows = ["grey,1,c0", "grey,9,c1", "red,5,c2", "grey,5,c3"];
        PlottedModel model = PlottedModel.Of(Csv.Of("colour,size,y", 200, row => rows[row % 4]));
        ICurvePanel panel = Assert.Single(PanelsOf(model, "colour"));
        NamedEffect red = ((BarPanel)panel).Bars[0];

        Assert.Equal("Effect on the score for \u201cc2\u201d", ModelPlots.OnOneScale([panel])[0].Captions[0]);
        Assert.Equal(model.EffectOf(model.Card.Classes.ToList().IndexOf("c2"), ("colour", "red")), red.Effect, 1e-9);
    }

    [Theory]
    [InlineData("0001-01-02")]
    [InlineData("9999-12-31 23:59:59.9999999")]
    public void TheFirstAndLastDatesArePlotted(string extreme)
    {
        string DayOf(int row) => $"2024-{1 + (row % 11):00}-{1 + (row % 28):00}";
        PlottedModel model =
            PlottedModel.Of(Csv.Of("day,y", 90, i => i % 3 == 0 ? $"{extreme},yes" : $"{DayOf(i)},no"));
        var plots = new ModelPlots(model.Card, model.Table);

        Assert.True(PngFiles.SaveCurves(plots, _folder.PathOf("curves.png")));
        Assert.False(PngFiles.SavePair(plots, _folder.PathOf("pairs.png")));
        Assert.Equal("curves.png", Path.GetFileName(Assert.Single(Directory.GetFiles(_folder.PathOf("")))));
    }

    [Fact]
    public void ThePicturesShowBothDirections()
    {
        var plots = new ModelPlots(PlottedModel.Calls.Card, PlottedModel.Calls.Table);
        PngFiles.SaveCurves(plots, _folder.PathOf("curves.png"));
        PngFiles.SavePair(plots, _folder.PathOf("pairs.png"));

        foreach (string name in new[] { "curves.png", "pairs.png" })
        {
            using var picture = SkiaSharp.SKBitmap.Decode(_folder.PathOf(name));
            Assert.True(Array.Exists(picture.Pixels, pixel => pixel.Red > pixel.Blue + 20));
            Assert.True(Array.Exists(picture.Pixels, pixel => pixel.Blue > pixel.Red + 30));
        }
    }

    private static ICurvePanel[] PanelsOf(PlottedModel model, string name)
    {
        var plots = new ModelPlots(model.Card, model.Table);
        return plots.PanelsOf(plots.Columns.Single(column => column.Name == name), mostClasses: 1);
    }
}
