namespace MLNet.NesterovTrainers.Tests.Training;

/// <summary>A table of a few categories has many observations, though it has few distinct rows.</summary>
public class RepeatedRowTests
{
    public enum Form
    {
        Copies,
        Counts,
        CopiesOfSmallWeight,
    }

    // With a share p of each level's rows on its side, every weight is ±w, and F = 1 − 2(2p − 1)w + w² + 50·λ₁·0.14·w.
    [Theory]
    [InlineData(Form.Copies, 160, 0.819375)]
    [InlineData(Form.Counts, 160, 0.819375)]
    [InlineData(Form.CopiesOfSmallWeight, 160, 0.819375)]
    [InlineData(Form.Copies, 200, 0.319375)]
    [InlineData(Form.Counts, 200, 0.319375)]
    public void FiftyLevelsAreStandardisedByTheirOwnDeviations(Form form, int agreeing, double optimum)
    {
        var options = new SrsgOptions
        {
            L1Regularization = 0.05f,
            Loss = NesterovLoss.SquaredHinge,
            StandardizeFeatures = true,
            ExampleWeightColumnName = "Weight",
            ConvergenceTolerance = 1e-6,
        };
        LinearBinaryModelParameters model = Trainers.Fit(InForm(FiftyLevels(agreeing), form).View(), options);
        Check.Close(optimum, model.Report().Objective, 1e-5);
        Assert.Equal(agreeing / 200.0, FiftyLevels(agreeing).WeightsAsCopies().Accuracy(model), 1e-9);
    }

    [Theory]
    [InlineData(Form.Copies)]
    [InlineData(Form.Counts)]
    [InlineData(Form.CopiesOfSmallWeight)]
    public void LevelsOfOneLabelGetSureProbabilities(Form form)
    {
        Dataset data = InForm(FiftyLevels(agreeing: 200), form);
        var options = new PsgOptions { ExampleWeightColumnName = "Weight" };
        Assert.InRange(data.LogLoss(Trainers.FitWithProbabilities(data.View(), options)), 0, 0.01);
    }

    [Theory]
    [InlineData(Form.Copies)]
    [InlineData(Form.Counts)]
    [InlineData(Form.CopiesOfSmallWeight)]
    public void ABudgetPrefersARareDecisiveLevelToACommonWeakOne(Form form)
    {
        // The first feature gains 0.007 nats a row, from 100 of the 9,900 rows. The second gains 0.003.
        Dataset counts = new(
        [
            Counted(true, [1, 0], 100),
            Counted(true, [0, 1], 2646), Counted(false, [0, 1], 2254),
            Counted(true, [0, 0], 2254), Counted(false, [0, 0], 2646),
        ]);
        var options = new PsgOptions
        {
            MaximumNonZeroWeights = 1,
            Loss = NesterovLoss.SquaredHinge,
            ExampleWeightColumnName = "Weight",
        };
        LinearBinaryModelParameters model = Trainers.Fit(InForm(counts, form).View(), options);
        Assert.Equal([true, false], model.Weights.Select(weight => weight != 0));
    }

    private static LabelledRow Counted(bool label, float[] features, int count) =>
        new(label, Dataset.Sparse(features), count);

    /// <summary>Each level has 200 rows, of which some agree with its own label.</summary>
    private static Dataset FiftyLevels(int agreeing) => new(
        from level in Enumerable.Range(0, 50)
        from agrees in new[] { true, false }
        let features = new VBuffer<float>(50, 1, [1], [level])
        select new LabelledRow(agrees == (level % 2 == 0), features, agrees ? agreeing : 200 - agreeing) into row
        where row.Weight > 0
        select row);

    private static Dataset InForm(Dataset counts, Form form) => form switch
    {
        Form.Counts => counts,
        Form.Copies => counts.WeightsAsCopies(),
        _ => counts.WeightsAsCopies().Map((row, _) => row with { Weight = 1e-4f }),
    };
}
