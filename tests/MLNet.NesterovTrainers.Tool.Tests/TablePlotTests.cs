namespace MLNet.NesterovTrainers.Tool.Tests;

/// <summary>The table example draws what the model does, and no far value squashes the rest.</summary>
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
        const int Code = 999_999;
        string text = Csv.Of("x,y", 1000, i => i % 20 == 0 ? $"{Code},no" : $"{i % 97},{(i % 97 > 48 ? "yes" : "no")}");
        (LabelledTable table, FeatureCurveCollection curves) = Fit(text);
        var panel = new LinePanel(curves[0], table.Inputs[0]);

        Assert.Equal((Code, curves[0].ContributionOf(Code)), Assert.Single(panel.Dots));
        Assert.Equal((0, 96), (panel.Line[0].Value, panel.Line[^1].Value));
        Assert.All(panel.Line, point => Assert.Equal(curves[0].ContributionOf(point.Value), point.Score, 1e-6));
    }

    [Fact]
    public void AWeeklyPatternIsDrawnAsAWeek()
    {
        static string RowOf(DateTime day) => $"{day:O},{(day.DayOfWeek == DayOfWeek.Sunday ? "yes" : "no")}";
        (LabelledTable table, FeatureCurveCollection curves) =
            Fit(Csv.Of("day,y", 700, i => RowOf(new DateTime(2020, 1, 1).AddDays(i))));

        double[] hours = [.. CurvePlot.PanelOf(curves[0], table.Inputs[0]).MainScores];
        Assert.Equal(7 * 24, hours.Length);
        Assert.InRange(hours[^24..].Min() - hours[..^24].Max(), 1, 3);
    }

    [Theory]
    [InlineData("0001-01-02")]
    [InlineData("9999-12-31 23:59:59.9999999")]
    public void TheFirstAndLastDatesArePlotted(string extreme)
    {
        string DayOf(int row) => $"2024-{1 + (row % 11):00}-{1 + (row % 28):00}";
        (LabelledTable table, FeatureCurveCollection curves) =
            Fit(Csv.Of("day,y", 90, i => i % 3 == 0 ? $"{extreme},yes" : $"{DayOf(i)},no"));

        CurvePlot.Save(curves, table, _folder.PathOf("curves.png"));
        Assert.Equal("PNG"u8.ToArray(), File.ReadAllBytes(_folder.PathOf("curves.png"))[1..4]);
    }

    private (LabelledTable, FeatureCurveCollection) Fit(string text)
    {
        LabelledTable table = Csv.Read(text, []);
        var study = new TableStudy(table);
        return (table, study.FitAndSave(_folder.PathOf("model.zip"), []).GetFeatureCurves(study.Schema));
    }
}
