using MLNet.NesterovTrainers.Featurizing;
using MLNet.NesterovTrainers.Tests.Integration;
using MLNet.NesterovTrainers.Tests.Tables;

namespace MLNet.NesterovTrainers.Tests.Scorecards;

/// <summary>Pipelines of only the terms that have a weight. The tests of cards also compact each of theirs.</summary>
public class CompactTests
{
    private readonly MLContext _ml = new(1);

    private IDataView Rows => _ml.Data.LoadFromEnumerable(Loans.All);

    private IEstimator<ITransformer> Table => _ml.Transforms.FeaturizeTable("Features", Loans.Inputs);

    [Fact]
    public void ItHasAFeatureForEachWeightAndKeepsTheirNamesAndCurves()
    {
        var table = new RandomTable(seed: 1, rows: 3000);
        DataViewSchema schema = table.View.Schema;
        ITransformer full = _ml.Transforms
            .FeaturizeTable("Features", new FeaturizeTableOptions { MaximumNumberOfPairs = 20 }, table.Inputs)
            .Append(_ml.BinaryClassification.Trainers.NesterovSrsg(l1Regularization: 0.002f))
            .Fit(table.View);
        ITransformer compact = _ml.Model.Compact(full, schema).Reloaded(schema);
        IEnumerable<(string, float)> WeightsOf(ITransformer model) =>
            model.GetNonZeroWeights(schema).Select(weight => (weight.Name, weight.Weight)).Order();
        IEnumerable<(string, double)> CurvesOf(ITransformer model) =>
            model.GetFeatureCurves(schema).Select(curve => (curve.Name, Math.Round(curve.Importance, 9))).Order();

        Assert.Equal(WeightsOf(full), WeightsOf(compact));
        Assert.Equal(CurvesOf(full), CurvesOf(compact));
        Assert.Contains(WeightsOf(full), weight => weight.Item1.EndsWith("= (other)", StringComparison.Ordinal));
        Assert.NotEmpty(compact.GetFeatureCurves(schema).Pairs);
        Assert.Equal(WeightsOf(full).Count(), ((VectorDataViewType)compact.GetOutputSchema(schema)["Features"].Type).Size);
        Assert.Equal(ColumnsOf(full, schema), ColumnsOf(compact, schema));
    }

    [Fact]
    public void ACardAloneGivesAPipelineWithItsThreshold()
    {
        var table = new RandomTable(seed: 2, rows: 500);
        Scorecard card = _ml.Transforms
            .FeaturizeTable("Features", new FeaturizeTableOptions { MaximumNumberOfPairs = 20 }, table.Inputs)
            .Append(_ml.BinaryClassification.Trainers.NesterovSrsg(l1Regularization: 0.002f).WithProbabilities())
            .Fit(table.View)
            .GetScorecard(table.View.Schema);
        card = Scorecard.FromJson(card.RelativeTo(table.View).WithProbabilityThreshold(0.2).ToJson());

        ITransformer compact = _ml.Model.Compact(card, out DataViewSchema schema);
        Assert.Equal(card.Inputs.Select(input => input.ColumnName).Distinct(), schema.Select(column => column.Name));
        CardChecks.Agrees(card, compact.Reloaded(schema), table.AwkwardRows(300).View);
    }

    [Fact]
    public void ACardOfManyClassesSpellsItsLabel()
    {
        IDataView rows = Columns.View(
            ("X", Columns.Fill(90, k => (float)(k % 3))), ("Label", Columns.Fill(90, k => 7 * (k % 3))));
        Scorecard card = _ml.Transforms.Conversion.MapValueToKey("Label")
            .Append(_ml.Transforms.FeaturizeTable("Features", "X"))
            .Append(_ml.MulticlassClassification.Trainers.NesterovSrsg().WithProbabilities())
            .Fit(rows)
            .GetScorecard(rows.Schema);

        ITransformer compact = _ml.Model.Compact(Scorecard.FromJson(card.ToJson()), out DataViewSchema schema);
        CardChecks.Agrees(card, compact.Reloaded(schema), rows);
        Assert.Equal(["0", "7", "14"], compact.Transform(rows).GetColumn<string>("PredictedLabel").Take(3));
    }

    [Fact]
    public void ACardThatReadsNoColumnIsRefused()
    {
        Scorecard card = Table.Append(_ml.BinaryClassification.Trainers.NesterovSrsg(l1Regularization: 100))
            .Fit(Rows)
            .GetScorecard(Rows.Schema);
        Exception refusal = Assert.Throws<ArgumentException>(() => _ml.Model.Compact(card, out _));
        Assert.Contains("reads no column", refusal.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void PairsOfMappedKeysAndReplacedValuesAreRewritten()
    {
        var table = new RandomTable(seed: 3, rows: 300, awkwardNames: false);
        ITransformer before = _ml.Transforms.Conversion.MapValueToKey("Text", maximumNumberOfKeys: 6)
            .Append(_ml.Transforms.Conversion.MapValueToKey("Int64", maximumNumberOfKeys: 9))
            .Append(_ml.Transforms.ReplaceMissingValues("Single"))
            .Append(_ml.Transforms.Categorical.OneHotEncoding("Boolean"))
            .Fit(table.View);
        IDataView prepared = before.Transform(table.View);
        var fitted = (TableTransformer)_ml.Transforms
            .FeaturizeTable("Features", "Text", "Int64", "Single", "Boolean", "OtherText")
            .Fit(prepared);
        var terms = MixedTable.WithSearchedTerms(fitted.Terms, seed: 1, pairs: 80);
        var features = new TableTransformer(prepared.Schema, "Features", terms);
        var predictor = _ml.BinaryClassification.Trainers.NesterovPsg(l2Regularization: 0.05f).Fit(features.Transform(prepared));

        CardChecks.AgreesAlsoAfterLoading(before.Append(features).Append(predictor), table.AwkwardRows(300).View);
    }

    [Fact]
    public void ManyClassesNeedNoLabelAndKeepTheTypeOfTheirs()
    {
        IDataView rows = Columns.View(
            ("X", Columns.Fill(90, k => (float)(k % 3))), ("Id", Columns.Fill(90, k => k)), ("Label", Columns.Fill(90, k => 7 * (k % 3))));
        ITransformer full = _ml.Transforms.Conversion.MapValueToKey("Label")
            .Append(_ml.Transforms.FeaturizeTable("Features", "X"))
            .Append(_ml.MulticlassClassification.Trainers.NesterovSrsg().WithProbabilities())
            .Append(_ml.Transforms.Conversion.MapKeyToValue([new("Label"), new("PredictedLabel")]))
            .Append(_ml.Transforms.CopyColumns("Number", "Id"))
            .Append(_ml.Transforms.CopyColumns("Queue", "PredictedLabel"))
            .Fit(rows);

        ITransformer compact = _ml.Model.Compact(full, rows.Schema).Reloaded(rows.Schema);
        Assert.Equal([14, 0], compact.Transform(Columns.View(("X", new[] { 2f, 0f }))).GetColumn<int>("Queue"));
    }

    [Fact]
    public void ItScoresWithoutThisLibraryAndInAPredictionEngine()
    {
        var trainer = _ml.BinaryClassification.Trainers.NesterovSrsg().WithProbabilities();
        ITransformer compact = _ml.Model.Compact(Table.Append(trainer).Fit(Rows), Rows.Schema);
        StockChecks.SameInAnotherProcess(_ml, compact, Rows, "Probability");

        using var engine = _ml.Model.CreatePredictionEngine<Loan, Scored>(compact);
        Assert.Equal(compact.Scores(Rows)[..50], Loans.All[..50].Select(loan => engine.Predict(loan).Score));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void AVectorOfAnotherLengthIsRefusedThoughItsLastSlotHasNoWeight(int length)
    {
        FeatureRule[] rules = [new("Payments.1") { PenaltyFactor = float.PositiveInfinity }];
        ITransformer full = Table.Append(_ml.BinaryClassification.Trainers.NesterovPsg(new PsgOptions { FeatureRules = rules })).Fit(Rows);
        using var engine = _ml.Model.CreatePredictionEngine<Loan, Scored>(_ml.Model.Compact(full, Rows.Schema));

        Exception error = Assert.ThrowsAny<Exception>(() => engine.Predict(Loans.All[0] with { Payments = new float[length] }));
        Assert.Contains("Payments", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void AModelWithoutACardIsRefusedByItsStep()
    {
        ITransformer full = Table.Append(_ml.Transforms.NormalizeLpNorm("Features"))
            .Append(_ml.BinaryClassification.Trainers.NesterovPsg())
            .Fit(Rows);
        ArgumentException error = Assert.Throws<ArgumentException>(() => _ml.Model.Compact(full, Rows.Schema));
        Assert.Contains("NormalizeLpNorm", error.Message, StringComparison.Ordinal);
    }

    private static string[] ColumnsOf(ITransformer model, DataViewSchema schema) =>
        [.. model.GetOutputSchema(schema).Where(column => !column.IsHidden).Select(column => column.Name)];

    private sealed class Scored
    {
        public float Score { get; set; }
    }
}
