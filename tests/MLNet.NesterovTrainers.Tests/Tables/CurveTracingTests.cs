using MLNet.NesterovTrainers.Featurizing;
using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Tests.Tables;

/// <summary>Curves tell apart the columns of one normaliser, and the slots of one vector.</summary>
public class CurveTracingTests
{
    private readonly MLContext _ml = new(1);

    [Fact]
    public void TwoTablesMayShareANormaliser()
    {
        float[] ages = Columns.Fill(200, k => (float)(k % 20));
        float[] debts = Columns.Fill(200, k => MathF.Pow(2, k / 20));
        IDataView rows =
            Columns.View(("Age", ages), ("Debt", debts), ("Label", Columns.Fill(200, k => (k % 20) + (k / 20) > 14)));
        ITransformer model = _ml.Transforms.FeaturizeTable("First", "Age")
            .Append(_ml.Transforms.FeaturizeTable("Second", "Debt"))
            .Append(_ml.Transforms.NormalizeMeanVariance([new("First"), new("Second")], fixZero: false))
            .Append(_ml.Transforms.Concatenate("Features", "First", "Second"))
            .Append(_ml.BinaryClassification.Trainers.NesterovPsg(l2Regularization: 0.05f))
            .Fit(rows);

        FeatureCurveCollection curves = model.GetFeatureCurves(rows.Schema);
        double SumOf(int row) =>
            curves.Biases[0] + curves.Sum(curve => curve.ContributionOf(curve.Name == "Age" ? ages[row] : debts[row]));
        Assert.All(model.Scores(rows), (score, row) => Assert.Equal(score, SumOf(row), 1e-3));
    }

    [Fact]
    public void TwoSlotsOfAVectorAreOnePairInEitherOrder()
    {
        IDataView rows = Pairs.Draw.Normals(seed: 1, rows: 200, columns: 2, Pairs.Draw.Crossed).View();
        IReadOnlyList<Term> terms = Pairs.Draw.Terms(rows, new());
        RampTerm[][] ramps = [.. terms.OfType<RampTerm>().GroupBy(ramp => ramp.Input).Select(each => each.ToArray())];
        Term[] pairs = [new PairTerm(ramps[0][0], ramps[1][1]), new PairTerm(ramps[1][0], ramps[0][1])];
        var table = new TableTransformer(rows.Schema, "Features", [.. terms, .. pairs]);
        ITransformer model = table.Append(
            _ml.BinaryClassification.Trainers.NesterovPsg(l2Regularization: 0.05f).Fit(table.Transform(rows)));

        Assert.Equal(2, Assert.Single(model.GetFeatureCurves(rows.Schema).Pairs).Terms.Count);
    }
}
