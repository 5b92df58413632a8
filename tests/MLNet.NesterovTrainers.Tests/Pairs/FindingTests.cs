using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Tests.Pairs;

/// <summary>The search finds what was planted, and little else.</summary>
public class FindingTests
{
    private static readonly NesterovSrsgTrainer Trainer =
        new MLContext(1).BinaryClassification.Trainers.NesterovSrsg(new SrsgOptions
        {
            Loss =
            NesterovLoss.SquaredHinge
        });

    [Fact]
    public void ANumberAndAFlag()
    {
        static double LogOdds(Customer row) => row is { Minutes: > 260, Voicemail: false } ? 3 : -2;

        IDataView train = Draw.View(Customer.Many(1, 3000, LogOdds));
        ITransformer model = Draw.Featurizer(null, Customer.Inputs).Append(Trainer).Fit(train);

        FeaturePair pair = Assert.Single(model.GetFeatureCurves(train.Schema).Pairs);
        Assert.Equal(("Minutes", "Voicemail"), (pair.FirstName, pair.SecondName));
        Assert.Matches(
            @"^Minutes above 2[56]\d\S* and Voicemail = False$", model.GetNonZeroWeights(train.Schema)[0].Name);

        // The best possible rule errs on 10.4% of the rows.
        Customer[] test = Customer.Many(2, 5000, LogOdds);
        IEnumerable<bool> predicted = model.Transform(Draw.View(test)).GetColumn<bool>("PredictedLabel");
        Assert.InRange(predicted.Zip(test, (label, row) => label == row.Label ? 0 : 1).Average(), 0.09, 0.12);
    }

    [Fact]
    public void EveryKindOfTerm()
    {
        Term[] found = Draw.Found(Draw.View(Customer.Many(1, 8000, Customer.Everything)), null, Customer.Inputs);

        Assert.Equal(
            ["Income Voicemail", "Minutes Plan", "Minutes Voicemail"],
            found.OfType<PairTerm>().Select(Draw.InputsOf).Distinct().Order());
        Assert.Equal(7298, Assert.Single(found.OfType<ValueTerm>()).Value);
        Assert.Equal(
            ["Called at 00:00 to 05:59", "Called on Sunday"],
            found.OfType<CalendarTerm>().Select(term => term.Name).Order());
        Assert.Contains(found, term => term.Name == "Voicemail = True and Income missing");
    }

    [Fact]
    public void APurelyWeeklyPattern()
    {
        static double LogOdds(Customer row) => row.Called.DayOfWeek is DayOfWeek.Saturday or DayOfWeek.Sunday ? 9 : -9;

        ITransformer model =
            Draw.Featurizer(null, "Called").Append(Trainer).Fit(Draw.View(Customer.Many(1, 500, LogOdds)));

        Assert.InRange(Draw.Auc(model, Draw.View(Customer.Many(2, 1000, LogOdds))), 0.995, 1);
    }

    [Fact]
    public void TheWeekdayAndTheHourOfOneDate()
    {
        static double LogOdds(Customer row) =>
            row.Called is { DayOfWeek: >= DayOfWeek.Monday and <= DayOfWeek.Friday, Hour: >= 9 and < 17 } ? 2 : -2;

        Term[] found = Draw.Found(Draw.View(Customer.Many(1, 4000, LogOdds)), null, "Called");

        Assert.Contains("Called on Monday to Friday and Called at 09:00 to 16:59", found.Select(term => term.Name));
    }

    [Fact]
    public void TwoColumnsThatSayNothingAlone()
    {
        ITransformer model = Draw.Featurizer().Append(Trainer).Fit(Draw.Normals(1, 1000, 40, Draw.Crossed).View());

        // The best possible is 0.881.
        Assert.InRange(Draw.Auc(model, Draw.Normals(2, 3000, 40, Draw.Crossed).View()), 0.85, 0.9);
    }

    [Fact]
    public void APairAmongTooManyColumnsToTryAll()
    {
        static double LogOdds(float[] x) => x[400] > 0 ? (x[250] > 0 ? 4 : -1) : (x[250] > 0 ? -3 : 1);

        Term[] found = Draw.Found(Draw.Normals(1, 1500, 500, LogOdds).View());

        Assert.Equal(["Features.250 Features.400"], found.Select(Draw.InputsOf).Distinct());
    }

    [Fact]
    public void ARareClassAtTheEndOfMoreRowsThanTheSampleHolds()
    {
        // An even sample would have under 30 of the 300 positive rows.
        Dataset few = Draw.Normals(1, 600, 2, x => 5 * Draw.Crossed(x));
        LabelledRow[] negatives = [.. Draw.Normals(2, 60_000, 2, _ => -99).Rows];
        LabelledRow[] positives = [.. few.Rows.Where(row => row.Label)];
        const int Many = 600_000;
        var view = new RowsView(2, Many + positives.Length, i =>
            i < Many ? negatives[i % negatives.Length] : positives[i - Many]);

        Assert.Contains(Draw.Found(view), term => term is PairTerm);
    }

    [Fact]
    public void EachOfManyClassesGetsItsPairs()
    {
        static string ClassOf(Customer row) =>
            (row.Minutes > 200) == row.Voicemail ? "a" : (row.Plan == "pro") == row.Voicemail ? "b" : "c";
        static IDataView Rows(int seed) => Draw.View(
            Customer.Many(seed, 3000, _ => 0)
                .Select(row => new Classed(row.Minutes, row.Voicemail, row.Plan, ClassOf(row))));

        var ml = new MLContext(1);
        ITransformer model = ml.Transforms.Conversion.MapValueToKey("Label")
            .Append(Draw.Featurizer(null, "Minutes", "Voicemail", "Plan"))
            .Append(ml.MulticlassClassification.Trainers.NesterovSrsg())
            .Fit(Rows(1));

        Assert.InRange(ml.MulticlassClassification.Evaluate(model.Transform(Rows(2))).MicroAccuracy, 0.97, 1);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void TheMaximumHoldsAndKeepsTheStrongest(int most)
    {
        var options = new FeaturizeTableOptions { MaximumNumberOfPairs = most };

        Term[] found = Draw.Found(Draw.View(Customer.Many(1, 8000, Customer.Everything)), options, Customer.Inputs);

        Assert.Equal(most, found.OfType<PairTerm>().Count());
        Assert.Contains("Minutes Voicemail", found.Select(Draw.InputsOf));
    }

    private sealed record Classed(float Minutes, bool Voicemail, string Plan, string Label);
}
