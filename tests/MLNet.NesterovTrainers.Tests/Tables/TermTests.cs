using System.Collections;
using System.IO.Compression;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Featurizing;
using MLNet.NesterovTrainers.Interop;
using MLNet.NesterovTrainers.Tables;
using MLNet.NesterovTrainers.Tests.Integration;

namespace MLNet.NesterovTrainers.Tests.Tables;

/// <summary>Everything that computes or describes a table's features agrees with its terms, on random tables.</summary>
public class TermTests
{
    private const int NewRows = 150;

    private readonly MLContext _ml = new(1);

    public static TheoryData<int, int> SeedsAndRows => new() { { 1, 1 }, { 2, 12 }, { 3, 300 }, { 4, 1500 } };

    [Theory]
    [MemberData(nameof(SeedsAndRows))]
    public void TheStockChainComputesEachTermAlsoAfterLoading(int seed, int rows)
    {
        var training = new MixedTable(seed, rows);
        var scored = new MixedTable(seed + 100, NewRows, wild: true);
        TableTransformer table = Table(training, seed);
        float[][] features = [.. table.Transform(scored.View).GetColumn<float[]>("Features")];
        for (int row = 0; row < NewRows; row++)
        {
            Assert.All(table.Terms, (term, slot) =>
                Assert.Equal(term.ValueAt(input => scored.CellOf(input, row)), features[row][slot], 1e-6));
        }

        Assert.Equal(
            features, table.Reloaded(training.View.Schema).Transform(scored.View).GetColumn<float[]>("Features"));
    }

    [Theory]
    [MemberData(nameof(SeedsAndRows))]
    public void StoredTermsComeBackTheSameAndNameEverySlot(int seed, int rows)
    {
        var training = new MixedTable(seed, rows);
        var scored = new MixedTable(seed + 100, 30, wild: true);
        TableTransformer table = Table(training, seed);
        DataViewSchema loaded = table.Reloaded(training.View.Schema).GetOutputSchema(training.View.Schema);
        object Describe(Term term)
        {
            var factors = term.Factors
                .Select(factor => (factor.Trend, factor.Input.Type, factor.Input.Slot, factor.Input.Typical));
            var values = Enumerable.Range(0, 30).Select(row => term.ValueAt(input => scored.CellOf(input, row)));
            return (term.Name, string.Join(' ', factors), string.Join(' ', values));
        }

        Assert.Equal(table.Terms.Select(Describe), TableDescription.Find(loaded, loaded["Features"])!.Select(Describe));

        VBuffer<ReadOnlyMemory<char>> names = default;
        table.Transform(training.View).Schema["Features"].GetSlotNames(ref names);
        Assert.Equal(
            table.Terms.Select(term => term.Name), names.DenseValues().Select(name => name.ToString().TrimEnd('\'')));
    }

    [Theory]
    [InlineData(5)]
    [InlineData(6)]
    public void CurvesPairsAndTheBiasAddUpToTheScoreAndStayWithinTheirImportance(int seed)
    {
        var training = new MixedTable(seed, 600);
        var scored = new MixedTable(seed + 100, NewRows, wild: true);
        TableTransformer table = Table(training, seed);
        ITransformer model = table.Append(
            _ml.BinaryClassification.Trainers.NesterovPsg(l2Regularization: 0.01f).Fit(table.Transform(training.View)));
        FeatureCurveCollection curves = model.Reloaded(training.View.Schema).GetFeatureCurves(training.View.Schema);
        Assert.NotEmpty(curves.Pairs);

        (double Importance, double[] Values)[] parts =
        [
            .. curves.Select(
                curve => (curve.Importance, EachRow(row => Contribution(curve, scored.ValueOf(curve.Name, row))))),
            .. curves.Pairs.Select(pair =>
                (pair.Importance, EachRow(row =>
                    pair.ContributionOf(scored.ValueOf(pair.FirstName, row), scored.ValueOf(pair.SecondName, row))))),
        ];
        Assert.All(
            model.Transform(scored.View).GetColumn<float>("Score"),
            (score, row) => Assert.Equal(score, curves.Biases[0] + parts.Sum(part => part.Values[row]), 1e-4));
        Assert.All(parts, part => Assert.InRange(part.Values.Max() - part.Values.Min(), 0, part.Importance + 1e-9));
    }

    [Theory]
    [MemberData(nameof(SeedsAndRows))]
    public void OurTrainersGetTheBitsOfTheStockChain(int seed, int rows)
    {
        IDataView stock =
            Table(new MixedTable(seed, rows), seed).Transform(new MixedTable(seed + 100, NewRows, wild: true).View);
        IDataView direct = ((ITrainingShortcut)stock).Shortcut()!;
        Assert.Equal(stock.GetColumn<float[]>("Features"), direct.GetColumn<float[]>("Features"));
        Assert.Equal(stock.GetColumn<bool>("Label"), direct.GetColumn<bool>("Label"));
    }

    [Theory]
    [InlineData(3)]
    [InlineData(150)]
    public void ACacheDoesNotChangeTheModel(int towns)
    {
        IDataView view = _ml.Data.LoadFromEnumerable(
            Loans.All.Select((loan, i) => loan with { Job = $"{loan.Label && i % 4 > 0} {i % towns}" }));
        IDataView rows =
            _ml.Transforms.FeaturizeTable("Features", "Age", "Job", "Owner", "Opened").Fit(view).Transform(view);
        Assert.Equal(
            Trainers.Fit(_ml.Data.Cache(rows), new PsgOptions()).Weights, Trainers.Fit(rows, new PsgOptions()).Weights);
    }

    [Fact]
    public void PairsScoreAlikeWithoutThisLibrary()
    {
        var training = new MixedTable(7, 200);
        StockChecks.SameInAnotherProcess(_ml, Table(training, 7), training.View, "Features");
    }

    [Fact]
    public void TheStockStepsOfPairsGrowLinearly()
    {
        var training = new MixedTable(8, 100);
        var fitted = (TableTransformer)_ml.Transforms.FeaturizeTable("Features", "single", "int").Fit(training.View);
        long UnpackedBytes(int pairs)
        {
            List<Term> terms = MixedTable.WithSearchedTerms(fitted.Terms, seed: 1, pairs);
            using var file = new MemoryStream();
            _ml.Model.Save(new TableTransformer(training.View.Schema, "Features", terms), null, file);
            using var zip = new ZipArchive(file);
            return zip.Entries.Sum(entry => entry.Length);
        }

        Assert.InRange(UnpackedBytes(1024), 1, 4 * UnpackedBytes(256));
    }

    [Fact]
    public void AFitLeavesNoRecordsOfProgressInItsContext()
    {
        var training = new MixedTable(1, 50);
        object tracker = MLNetInternals.Read<object>(MLNetInternals.GetEnvironment(_ml.Transforms), "ProgressTracker");
        ICollection records = MLNetInternals.Read<ICollection>(tracker, "_infos");

        _ml.Transforms.FeaturizeTable("Features", MixedTable.Inputs).Fit(training.View);
        Assert.Empty(records);
        _ml.Transforms.NormalizeMinMax("single").Fit(training.View);
        Assert.NotEmpty(records);
    }

    [Fact]
    public void WeekdaysAndHoursAreThoseOfTheCalendar()
    {
        var input = new TermInput("opened", DateTimeDataViewType.Instance);
        var weekend = new CalendarTerm(input, DatePart.Weekday, 5, 6);
        var morning = new CalendarTerm(input, DatePart.Hour, 9, 11);
        Assert.Equal(
            "opened on Saturday to Sunday and opened not at 09:00 to 11:59",
            new PairTerm(weekend, morning.Opposite()).Name);
        foreach (DateTime date in Enumerable.Range(0, 400)
            .Select(k => new DateTime(2024, 2, 26).AddMinutes(30 * k).AddSeconds(-(k % 3))))
        {
            Assert.Equal(
                date.DayOfWeek is DayOfWeek.Saturday or DayOfWeek.Sunday ? 1 : 0,
                weekend.ValueAt(Cell.OfDate(date.Ticks)));
            Assert.Equal(date.Hour is >= 9 and <= 11 ? 1 : 0, morning.ValueAt(Cell.OfDate(date.Ticks)));
        }
    }

    [Fact]
    public void ATermOfAnUnknownKindIsRefusedAndNotTakenForAnother()
    {
        IDataView rows = Columns.View(("Job", new[] { "clerk" }));
        var input = new TermInput("Job", TextDataViewType.Instance);
        Term[] terms = [new UnknownTerm(input)];
        DataViewSchema schema = _ml.Transforms.FeaturizeTable("Features", "Job").Fit(rows).GetOutputSchema(rows.Schema);

        Assert.Throws<NotSupportedException>(() => new TableTransformer(rows.Schema, "Features", terms));
        Assert.Throws<NotSupportedException>(
            () => new DirectView(rows, schema, "Features", new DirectFeatures(terms)).GetColumn<float[]>("Features").ToList());
        Assert.Throws<NotSupportedException>(
            () => TermLines.Read(TermLines.Write(terms), new Dictionary<string, DataViewSchema.Column>()));
    }

    [Fact]
    public void AnInputMayBeCalledLikeAWorkingColumn()
    {
        string[] names = ["Features.Working0", "Features.Working1", "Features.Working3", "Features.Terms"];
        IDataView view = new MixedTable(1, 100).View;
        string[] originals = ["single", "int", "text", "date"];
        IEstimator<ITransformer> copies =
            names.Zip(originals, (name, original) => _ml.Transforms.CopyColumns(name, original))
            .Aggregate(new EstimatorChain<ITransformer>(), (chain, copy) => chain.Append<ITransformer>(copy));
        IDataView rows = copies.Append(_ml.Transforms.FeaturizeTable("Features", names)).Fit(view).Transform(view);
        IDataView plain = _ml.Transforms.FeaturizeTable("Features", originals).Fit(view).Transform(view);
        Assert.Equal(plain.GetColumn<float[]>("Features"), rows.GetColumn<float[]>("Features"));
        Assert.Equal(view.GetColumn<int>("int"), rows.GetColumn<int>("Features.Working1"));
    }

    private static double[] EachRow(Func<int, double> value) => [.. Enumerable.Range(0, NewRows).Select(value)];

    private static double Contribution(FeatureCurve curve, object? value) => value switch
    {
        null or string => curve.ContributionOf(value as string),
        bool flag => curve.ContributionOf(flag),
        DateTime date => curve.ContributionOf(date),
        DateTimeOffset date => curve.ContributionOf(date),
        TimeSpan span => curve.ContributionOf(span),
        _ => curve.ContributionOf(((IConvertible)value).ToDouble(null)),
    };

    private TableTransformer Table(MixedTable training, int seed)
    {
        var fitted = (TableTransformer)_ml.Transforms.FeaturizeTable("Features", MixedTable.Inputs).Fit(training.View);
        return new TableTransformer(
            training.View.Schema,
            "Features",
            MixedTable.WithSearchedTerms(fitted.Terms, seed, pairs: 140));
    }

    private sealed record UnknownTerm(TermInput Input) : SimpleTerm(Input)
    {
        public override FactorShape Shape => new(ScorecardFactorKind.Missing);

        public override string[] Fields => ["Unknown"];

        protected override string PlainName => "unknown";

        protected override string OppositeCondition => "known";

        public override IEnumerable<Cell> ProbePoints(double step) => [];

        protected override double At(Cell cell) => 1;
    }
}
