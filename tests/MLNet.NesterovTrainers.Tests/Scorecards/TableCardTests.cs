using MLNet.NesterovTrainers.Featurizing;
using MLNet.NesterovTrainers.Tests.Integration;
using MLNet.NesterovTrainers.Tests.Tables;

namespace MLNet.NesterovTrainers.Tests.Scorecards;

/// <summary>Cards of FeaturizeTable score as their pipelines do.</summary>
public class TableCardTests
{
    private readonly MLContext _ml = new(1);

    [Theory]
    [InlineData(1, 400, false, false)]
    [InlineData(2, 400, false, true)]
    [InlineData(3, 400, true, false)]
    [InlineData(4, 200, true, true)]
    [InlineData(5, 12, false, false)]
    public void OnRandomTablesOfEveryType(int seed, int rows, bool manyClasses, bool probabilities)
    {
        var table = new RandomTable(seed, rows);
        var options = new SrsgOptions { L1Regularization = 0.005f, LabelColumnName = manyClasses ? "Class" : "Label" };
        IEstimator<ITransformer> trainer = (manyClasses, probabilities) switch
        {
            (false, false) => _ml.BinaryClassification.Trainers.NesterovSrsg(options),
            (false, true) => _ml.BinaryClassification.Trainers.NesterovSrsg(options).WithProbabilities(),
            (true, false) => _ml.MulticlassClassification.Trainers.NesterovSrsg(options),
            (true, true) => _ml.MulticlassClassification.Trainers.NesterovSrsg(options).WithProbabilities(),
        };
        ITransformer model = _ml.Transforms.Conversion.MapValueToKey("Class")
            .Append(_ml.Transforms.FeaturizeTable("Features", table.Inputs))
            .Append(trainer)
            .Fit(table.View);

        Scorecard card = CardChecks.AgreesAlsoAfterLoading(model, table.AwkwardRows(200).View);
        Assert.NotEmpty(card.Terms);
        Assert.True(card.HasTypicalRow);
        Assert.Equal(probabilities, card.Probability != ScorecardProbability.None);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void WithPairsAndEveryKindOfTerm(int seed)
    {
        var table = new RandomTable(seed, 300);
        ITransformer model = DenseWithPairs(_ml, table, seed);
        Scorecard card = CardChecks.AgreesAlsoAfterLoading(model, table.AwkwardRows(200).View);
        ScorecardFactor[] factors = [.. card.Terms.SelectMany(term => term.Factors)];
        Assert.Equal(
            Enum.GetValues<ScorecardFactorKind>().Where(kind => kind is not (ScorecardFactorKind.Line or >= ScorecardFactorKind.Word)),
            factors.Select(factor => factor.Kind).Distinct().Order());
        Assert.Contains(card.Terms, term => term.Factors is [{ IsOpposite: true }, _]);
    }

    [Fact]
    public void WithThePairsThatASearchFinds()
    {
        var table = new RandomTable(seed: 1, rows: 3000, awkwardNames: false);
        var options = new FeaturizeTableOptions { MaximumNumberOfPairs = 20 };
        ITransformer model = _ml.Transforms.FeaturizeTable("Features", options, table.Inputs)
            .Append(_ml.BinaryClassification.Trainers.NesterovSrsg(l1Regularization: 0.002f))
            .Fit(table.View);
        Scorecard card = CardChecks.AgreesAlsoAfterLoading(model, table.AwkwardRows(200).View);
        Assert.Contains(card.Terms, term => term.Factors.Count == 2);
    }

    [Fact]
    public void OfAModelSavedByTheLastRelease()
    {
        string path = Path.Combine(AppContext.BaseDirectory, "Fixtures", "loans-0.3.0.zip");
        ITransformer model = _ml.Model.Load(path, out DataViewSchema schema);
        Loan[] loans = [.. Loans.Generate(200, seed: 2), Loans.All[0] with { Job = "(missing)", Age = float.NaN }];
        Scorecard card = model.GetScorecard(schema);
        CardChecks.Agrees(card, model, _ml.Data.LoadFromEnumerable(loans));

        // It stores medians, but not the commonest categories.
        Assert.False(card.HasTypicalRow);
        Assert.Equal(
            [
                ("Age", typeof(float)), ("Income", typeof(double)), ("Job", typeof(string)), ("Owner", typeof(bool)),
                ("Opened", typeof(DateTime)), ("Stamp", typeof(long)), ("Payments.0", typeof(float)),
                ("Payments.1", typeof(float)),
            ],
            card.Inputs.Select(input => (input.Name, input.ValueType)));
    }

    [Fact]
    public void ACardNeedsOnlyTheColumnsThatHaveWeights()
    {
        var table = new RandomTable(1, 400);
        ITransformer model = _ml.Transforms.FeaturizeTable("Features", table.Inputs)
            .Append(_ml.BinaryClassification.Trainers.NesterovSrsg(l1Regularization: 0.05f))
            .Fit(table.View);
        Scorecard card = model.GetScorecard(table.View.Schema);
        Assert.Equal(
            model.GetFeatureCurves(table.View.Schema).Select(curve => curve.Name).Order(),
            card.Inputs.Select(input => input.Name).Order());

        string[] used = [.. card.Inputs.Select(input => input.ColumnName).Distinct()];
        Assert.InRange(used.Length, 1, table.Inputs.Length - 5);
        IDataView narrow = _ml.Transforms.SelectColumns(used).Fit(table.View).Transform(table.View);
        Assert.Equal(card.Score(table.View).Select(row => row.Score), card.Score(narrow).Select(row => row.Score));
    }

    [Fact]
    public void AnEmptyModelIsItsBias()
    {
        var table = new RandomTable(1, 100);
        ITransformer model = _ml.Transforms.FeaturizeTable("Features", table.Inputs)
            .Append(_ml.BinaryClassification.Trainers.NesterovSrsg(l1Regularization: 100))
            .Fit(table.View);
        Scorecard card = CardChecks.AgreesAlsoAfterLoading(model, table.AwkwardRows(20).View);
        Assert.Empty(card.Inputs);
        Assert.Empty(card.Score(new Dictionary<string, object?>()).Reasons);
    }

    /// <summary>Nearly every term has a weight, and there are made-up terms of the kinds that a search finds.</summary>
    internal static ITransformer DenseWithPairs(MLContext ml, RandomTable table, int seed)
    {
        var fitted = (TableTransformer)ml.Transforms.FeaturizeTable("Features", table.Inputs).Fit(table.View);
        var terms = MixedTable.WithSearchedTerms(fitted.Terms, seed, pairs: 60);
        var features = new TableTransformer(table.View.Schema, "Features", terms);
        var trainer = ml.BinaryClassification.Trainers.NesterovPsg(l2Regularization: 0.05f);
        return features.Append(trainer.Fit(features.Transform(table.View)));
    }
}
