using MLNet.NesterovTrainers.Featurizing;
using MLNet.NesterovTrainers.Tests.Tables;

namespace MLNet.NesterovTrainers.Tests.Pairs;

public class PairOrderTests
{
    [Fact]
    public void TheMostImportantPairComesFirst()
    {
        var ml = new MLContext(1);
        IDataView train = new MixedTable(1, 200).View;
        var terms = MixedTable.WithSearchedTerms(Draw.Terms(train, new(), MixedTable.Inputs), seed: 1, pairs: 20);
        var table = new TableTransformer(train.Schema, "Features", terms);
        ITransformer model = table.Append(
            ml.BinaryClassification.Trainers.NesterovPsg(l2Regularization: 0.05f).Fit(table.Transform(train)));

        double[] importances = [.. model.GetFeatureCurves(train.Schema).Pairs.Select(pair => pair.Importance)];

        Assert.InRange(importances.Length, 10, 20);
        Assert.Equal(importances.OrderDescending(), importances);
    }
}
