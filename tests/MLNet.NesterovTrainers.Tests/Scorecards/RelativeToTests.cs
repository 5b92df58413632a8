namespace MLNet.NesterovTrainers.Tests.Scorecards;

/// <summary>Reasons that are measured from the average of some rows.</summary>
public class RelativeToTests
{
    private readonly MLContext _ml = new(1);

    [Fact]
    public void ReasonsAreShapleyValuesWithThoseRowsAsTheBackground()
    {
        var table = new RandomTable(seed: 1, rows: 200);
        Scorecard plain = TableCardTests.DenseWithPairs(_ml, table, seed: 1).GetScorecard(table.View.Schema);
        Scorecard card = plain.RelativeTo(_ml.Data.TakeRows(table.View, 12));
        Dictionary<string, object?> RowOf(int number) => card.Inputs.ToDictionary(
            input => input.Name, input => (object?)table.ValueOf(input.ColumnName, input.Slot, number));

        // The mean score over the background, where some inputs have the values of one row.
        Dictionary<string, object?>[] background = [.. Enumerable.Range(0, 12).Select(RowOf)];
        double MeanScore(Dictionary<string, object?> row, Func<string, bool> isOfRow) => background.Average(other =>
            plain.Score(row.ToDictionary(cell => cell.Key, cell => isOfRow(cell.Key) ? cell.Value : other[cell.Key])).Score);

        Assert.All(Enumerable.Range(100, 3).Select(RowOf), row =>
        {
            ScorecardResult result = card.Score(row);
            double mean = MeanScore(row, _ => false);
            Assert.Equal(plain.Score(row).Score, result.Score);
            Assert.Equal(result.Score - mean, result.Reasons.Sum(reason => reason.Contribution), 1e-9);

            // No term has three inputs, so the mean over all orders is that of changing an input first and last.
            foreach ((string name, double contribution) in result.Reasons)
            {
                double first = MeanScore(row, input => input == name) - mean;
                double last = result.Score - MeanScore(row, input => input != name);
                Assert.Equal((first + last) / 2, contribution, 1e-9);
            }
        });
    }

    [Fact]
    public void TheCommonestCategoryCanBeAReasonAndTheFirstCardIsUnchanged()
    {
        IDataView rows = Columns.View(
            ("Contract", Columns.Fill(100, k => k < 60 ? "monthly" : "yearly")),
            ("Label", Columns.Fill(100, k => k < 60)));
        Scorecard typical = _ml.Transforms.FeaturizeTable("Features", "Contract")
            .Append(_ml.BinaryClassification.Trainers.NesterovPsg())
            .Fit(rows)
            .GetScorecard(rows.Schema);
        ScorecardResult[] results = [.. typical.RelativeTo(rows).Score(rows)];

        double gap = results[0].Score - results[^1].Score;
        Assert.InRange(gap, 1, 100);
        Assert.Equal(0.4 * gap, results[0].Reasons[0].Contribution, 1e-9);
        Assert.Equal(0, typical.Score(rows).First().Reasons[0].Contribution);
    }

    [Fact]
    public void RowsWithoutAFiniteScoreArePassedOverAndNoRowIsAnError()
    {
        IDataView training = Columns.View(("X", new[] { 0f, 1, 2, 3 }), ("Label", new[] { false, false, true, true }));
        Scorecard card = _ml.Transforms.Concatenate("Features", "X")
            .Append(_ml.BinaryClassification.Trainers.NesterovPsg())
            .Fit(training)
            .GetScorecard(training.Schema);

        IDataView odd = Columns.View(("X", new[] { 1, float.NaN, float.PositiveInfinity, 4 }));
        Assert.Equal(2.5, card.RelativeTo(odd).Terms[0].Factors[0].WhereTypical);
        Assert.Throws<ArgumentException>(() => card.RelativeTo(Columns.View(("X", new[] { float.NaN }))));
        Assert.Throws<ArgumentException>(() => card.RelativeTo(Columns.View(("Y", new[] { 1f }))));
    }
}
