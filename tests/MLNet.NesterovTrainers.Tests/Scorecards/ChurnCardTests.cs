namespace MLNet.NesterovTrainers.Tests.Scorecards;

/// <summary>On real customers, the commonest category is the main cause, and must be named as a reason.</summary>
public class ChurnCardTests
{
    [RealDataTheory]
    [InlineData(0)]
    [InlineData(100)]
    public void AMonthlyCustomerIsToldOfTheContract(int pairs)
    {
        var ml = new MLContext(1);
        TextLoader.Column[] columns =
        [
            new("Tenure", DataKind.Single, 5), new("Internet", DataKind.String, 8), new("Contract", DataKind.String, 15),
            new("Charges", DataKind.Single, 18), new("Label", DataKind.Boolean, 20),
        ];
        string path = SharedData.PathOf("tables/telco_churn.csv");
        IDataView rows = ml.Data.LoadFromTextFile(path, columns, separatorChar: ',', hasHeader: true);
        var options = new FeaturizeTableOptions { MaximumNumberOfPairs = pairs };
        ITransformer model = ml.Transforms.FeaturizeTable("Features", options, "Tenure", "Internet", "Contract", "Charges")
            .Append(ml.BinaryClassification.Trainers.NesterovSrsg().WithProbabilities())
            .Fit(rows);

        string json = model.GetScorecard(rows.Schema).RelativeTo(rows).WithProbabilityThreshold(0.17).ToJson();
        ScorecardResult[] flagged =
        [
            .. from pair in Scorecard.FromJson(json).Score(rows).Zip(rows.GetColumn<string>("Contract"))
               where pair.First.IsPositive && pair.Second == "Month-to-month"
               select pair.First,
        ];

        Assert.InRange(flagged.Length, 2000, 3875);
        Assert.All(flagged, each => Assert.Contains(each.Reasons, reason => reason is { Name: "Contract", Contribution: > 0 }));
    }
}
