using MLNet.NesterovTrainers.Tests.Integration;

namespace MLNet.NesterovTrainers.Tests.Scorecards;

/// <summary>Reasons, the typical row, and rows that are given by name.</summary>
public class ReasonTests
{
    private static readonly Loan[] Training = Loans.All[..401];

    private readonly MLContext _ml = new(1);

    private IDataView Rows => _ml.Data.LoadFromEnumerable(Training);

    [Fact]
    public void ReasonsAreShapleyValuesAgainstTheTypicalRowLargestFirst()
    {
        var table = new RandomTable(seed: 1, rows: 200);
        RandomTable awkward = table.AwkwardRows(10);
        Scorecard card = TableCardTests.DenseWithPairs(_ml, table, seed: 1).GetScorecard(table.View.Schema);
        Dictionary<string, object?> typical = TypicalRowOf(card);
        double typicalScore = card.Score(typical).Score;
        Assert.All(card.Score(typical).Reasons, reason => Assert.Equal(0, reason.Contribution));

        Assert.All(card.Score(awkward.View), (result, number) =>
        {
            Dictionary<string, object?> row = card.Inputs.ToDictionary(
                input => input.Name, input => (object?)awkward.ValueOf(input.ColumnName, input.Slot, number));
            Assert.Equal(result.Score, card.Score(row).Score);
            Assert.Equal(result.Score - typicalScore, result.Reasons.Sum(reason => reason.Contribution), 1e-9);
            Assert.Equal(result.Reasons.OrderByDescending(reason => Math.Abs(reason.Contribution)), result.Reasons);

            // No term has three inputs, so the mean over all orders is that of changing an input first and last.
            foreach ((string name, double contribution) in result.Reasons)
            {
                double first = card.Score(With(typical, name, row[name])).Score - typicalScore;
                double last = result.Score - card.Score(With(row, name, typical[name])).Score;
                Assert.Equal((first + last) / 2, contribution, 1e-9);
            }
        });
    }

    [Fact]
    public void ATableStoresTheMediansAndTheCommonestCategories()
    {
        ITransformer model = _ml.Transforms.FeaturizeTable("Features", "Age", "Job", "Owner", "Opened")
            .Append(_ml.BinaryClassification.Trainers.NesterovPsg(l2Regularization: 0.01f))
            .Fit(Rows);
        Scorecard loaded = CardChecks.Reloaded(model, Rows.Schema).GetScorecard(Rows.Schema);
        object?[] typical = [.. loaded.Inputs.Select(input => input.Typical)];
        DateTime[] dates = [.. Training.Select(loan => loan.Opened).Where(date => date != default).Order()];
        Assert.Equal([MedianAge(), CommonestJob(), Commonest(loan => loan.Owner), dates[dates.Length / 2]], typical);
        Assert.Equal(typical, model.GetScorecard(Rows).Inputs.Select(input => input.Typical));
    }

    [Fact]
    public void APlainPipelineComparesWithZeroFeaturesUnlessItIsGivenRows()
    {
        ITransformer model = _ml.Transforms.Categorical.OneHotEncoding("Job")
            .Append(_ml.Transforms.NormalizeMeanVariance("Age", fixZero: false))
            .Append(_ml.Transforms.Concatenate("Features", "Age", "Job"))
            .Append(_ml.BinaryClassification.Trainers.NesterovPsg(l2Regularization: 0.01f))
            .Fit(Rows);

        Scorecard alone = model.GetScorecard(Rows.Schema);
        Assert.False(alone.HasTypicalRow);
        Assert.Equal(Training.Average(loan => loan.Age), (double)alone.Inputs[0].Typical!, 1e-3);
        Assert.Null(alone.Inputs[1].Typical);
        Assert.Equal(alone.Biases[0], alone.Score(TypicalRowOf(alone)).Score, 1e-6);

        Scorecard measured = model.GetScorecard(Rows);
        Assert.True(measured.HasTypicalRow);
        Assert.Equal([MedianAge(), CommonestJob()], measured.Inputs.Select(input => input.Typical));
        Assert.Throws<ArgumentException>(() => model.GetScorecard(_ml.Data.LoadFromEnumerable(Training[..0])));
    }

    [Fact]
    public void EachClassHasReasonsAndThoseOfThePredictedOneAreTheDefault()
    {
        var table = new RandomTable(seed: 2, rows: 200, awkwardNames: false);
        Scorecard card = _ml.Transforms.Conversion.MapValueToKey("Label", "Class")
            .Append(_ml.Transforms.FeaturizeTable("Features", "Single", "Text", "Key", "Int32"))
            .Append(_ml.MulticlassClassification.Trainers.NesterovPsg(l2Regularization: 0.05f))
            .Fit(table.View)
            .GetScorecard(table.View.Schema);
        IReadOnlyList<double> typical = card.Score(TypicalRowOf(card)).Scores;
        ScorecardResult[] results = [.. card.Score(table.View)];
        Assert.Contains(results, result => result.ClassIndex > 0);
        foreach (ScorecardResult result in results)
        {
            Assert.Equal(result.GetReasons(result.ClassIndex!.Value), result.Reasons);
            Assert.All(result.Scores, (score, k) =>
                Assert.Equal(score - typical[k], result.GetReasons(k).Sum(reason => reason.Contribution), 1e-9));
        }
    }

    [Fact]
    public void ARowThatLacksAnInputOrHasAnotherTypeIsAnError()
    {
        Scorecard card = _ml.Transforms.FeaturizeTable("Features", "Age", "Job")
            .Append(_ml.BinaryClassification.Trainers.NesterovPsg(l2Regularization: 0.01f))
            .Fit(Rows)
            .GetScorecard(Rows.Schema);
        Dictionary<string, object?> row = new() { ["Age"] = 30, ["job"] = "clerk" };
        Assert.Contains("'Job'", Assert.Throws<ArgumentException>(() => card.Score(row)).Message);
        Assert.Contains("'Job'", Assert.Throws<ArgumentException>(() => card.Score(With(row, "Job", 7))).Message);

        row["Job"] = "clerk";
        Assert.Equal(card.Score(row).Score, card.Score(With(row, "Age", "30")).Score);
        Assert.Contains("'Age'", Assert.Throws<ArgumentException>(() => card.Score(With(row, "Age", "old"))).Message);

        IDataView texts = _ml.Transforms.CopyColumns("Age", "Job").Fit(Rows).Transform(Rows);
        Assert.Contains("'Age' as Single", Assert.Throws<ArgumentException>(() => card.Score(texts)).Message);
    }

    [Fact]
    public void AKeyIsAWholeNumberAndADateMayHaveNoTime()
    {
        var table = new RandomTable(seed: 2, rows: 200, awkwardNames: false);
        Scorecard card = _ml.Transforms.FeaturizeTable("Features", "Key", "Date")
            .Append(_ml.BinaryClassification.Trainers.NesterovPsg(l2Regularization: 0.05f))
            .Fit(table.View)
            .GetScorecard(table.View.Schema);
        Dictionary<string, object?> row = TypicalRowOf(card);
        Assert.Throws<ArgumentException>(() => card.Score(With(row, "Key", 1.5)));
        Assert.Throws<ArgumentException>(() => card.Score(With(row, "Key", -1)));
        Assert.Equal(card.Score(With(row, "Key", null)).Score, card.Score(With(row, "Key", 0)).Score);

        DateTime day = ((DateTime)row["Date"]!).Date;
        Assert.Equal(
            card.Score(With(row, "Date", day)).Score,
            card.Score(With(row, "Date", DateOnly.FromDateTime(day))).Score);
    }

    [Fact]
    public void AnInfiniteScoreHasNoSoftmaxAsInThePipeline()
    {
        ITransformer model = _ml.Transforms.Conversion.MapValueToKey("Label", "Owner")
            .Append(_ml.Transforms.Concatenate("Features", "Age"))
            .Append(_ml.MulticlassClassification.Trainers.LbfgsMaximumEntropy(l1Regularization: 0))
            .Fit(Rows);
        IDataView endless = _ml.Data.LoadFromEnumerable([Training[0] with { Age = float.PositiveInfinity }]);
        Assert.Contains(float.NaN, model.Transform(endless).GetColumn<float[]>("Score").Single());
        Assert.Equal(double.NaN, model.GetScorecard(Rows.Schema).Score(endless).Single().Probability);
    }

    private static Dictionary<string, object?> TypicalRowOf(Scorecard card) =>
        card.Inputs.ToDictionary(input => input.Name, input => input.Typical);

    private static Dictionary<string, object?> With(Dictionary<string, object?> row, string name, object? value) =>
        new(row) { [name] = value };

    private static double MedianAge() => Training.Select(loan => loan.Age).Order().ElementAt(Training.Length / 2);

    private static string? CommonestJob() => Commonest(loan => loan.Job) is { Length: > 0 } job ? job : null;

    private static T Commonest<T>(Func<Loan, T> value) => Training.GroupBy(value).MaxBy(group => group.Count())!.Key;
}
