using Microsoft.ML.Transforms;

namespace MLNet.NesterovTrainers.Tests.Scorecards;

/// <summary>A pipeline that no card can stand for is refused, and the message says which step is the cause.</summary>
public class RefusalTests
{
    private static readonly IDataView Rows = new RandomTable(seed: 3, rows: 100, awkwardNames: false).View;

    private readonly MLContext _ml = new(1);

    private TransformsCatalog Transforms => _ml.Transforms;

    private IEstimator<ITransformer> Table => Transforms.FeaturizeTable("Features", "Single", "Text");

    private IEstimator<ITransformer> Trainer => _ml.BinaryClassification.Trainers.NesterovPsg(l2Regularization: 0.1f);

    [Theory]
    [InlineData("FeaturizeText")]
    [InlineData("OneHotHashEncoding")]
    [InlineData("OneHotEncoding with a binary output")]
    [InlineData("NormalizeBinning")]
    [InlineData("useCdf")]
    [InlineData("NormalizeLpNorm")]
    [InlineData("ConvertType")]
    [InlineData("Expression")]
    [InlineData("FeaturizeTable reads 'Single' after a NormalizingTransformer")]
    [InlineData("dates or very long integers of 'Date'")]
    public void AStepThatTouchesTheFeatures(string named)
    {
        IEstimator<ITransformer> features = named switch
        {
            "FeaturizeText" => Transforms.Text.FeaturizeText("Features", "Text"),
            "OneHotHashEncoding" => Transforms.Categorical.OneHotHashEncoding("Features", "Text", numberOfBits: 4),
            "OneHotEncoding with a binary output" =>
                Transforms.Categorical.OneHotEncoding("Features", "Text", OneHotEncodingEstimator.OutputKind.Binary),
            "NormalizeBinning" => Table.Append(Transforms.NormalizeBinning("Features")),
            "useCdf" => Table.Append(Transforms.NormalizeMeanVariance("Features", useCdf: true)),
            "NormalizeLpNorm" => Table.Append(Transforms.NormalizeLpNorm("Features")),
            "ConvertType" => Transforms.Conversion.ConvertType("Single", "Int64").Append(Table),
            "Expression" => Transforms.Expression("Single", "x => x == 12345 ? 0f : x", "Single").Append(Table),
            ['F', ..] => Transforms.NormalizeMinMax("Single").Append(Table),
            _ => Transforms.Categorical.OneHotEncoding("Features", "Date"),
        };
        IsRefused(features.Append(Trainer).Fit(Rows), named);
    }

    [Theory]
    [InlineData("It has no predictor")]
    [InlineData("LdSvm")]
    [InlineData("LinearRegressionModelParameters")]
    [InlineData("IsotonicCalibrator")]
    [InlineData("(Expression) changes 'Score' after the predictor")]
    public void AnEndThatIsNotALinearClassifier(string named)
    {
        IEstimator<ITransformer> end = named switch
        {
            "It has no predictor" => Transforms.CopyColumns("Score", "Single"),
            "LdSvm" => _ml.BinaryClassification.Trainers.LdSvm(numberOfIterations: 10),
            "LinearRegressionModelParameters" => Transforms.Conversion.ConvertType("Label")
                .Append(_ml.Regression.Trainers.OnlineGradientDescent()),
            "IsotonicCalibrator" => Trainer.Append(_ml.BinaryClassification.Calibrators.Isotonic()),
            _ => Trainer.Append(Transforms.Expression("Score", "x => -x", "Score")),
        };
        IsRefused(Table.Append(end).Fit(Rows), named);
    }

    /// <summary>That export gives wrong scores once a model has been saved and loaded.</summary>
    [Fact]
    public void MLNetsOwnExportOfTextIsNotRecommended()
    {
        ITransformer model = Transforms.Text.FeaturizeText("Features", "Text").Append(Trainer).Fit(Rows);
        Assert.DoesNotContain("onnx", ReasonOf(model), StringComparison.OrdinalIgnoreCase);
    }

    [Fact]
    public void AUsersOwnCode()
    {
        var mapping = Transforms.CustomMapping<Number, Number>((from, to) => to.Single = from.Single, null);
        Assert.Contains("CustomMapping", ReasonOf(mapping.Append(Table).Append(Trainer).Fit(Rows)));
        ITransformer model = new OwnTransformer().Append(Table.Append(Trainer).Fit(Rows));
        Assert.Contains(nameof(OwnTransformer), ReasonOf(model));
    }

    [Fact]
    public void ATableIsFoundInAChainThatWasTakenApartButNotTrustedIfItWasAltered()
    {
        ITransformer table = Table.Fit(Rows);
        ITransformer[] links = [.. (IEnumerable<ITransformer>)table, Trainer.Fit(table.Transform(Rows))];
        CardChecks.AgreesAlsoAfterLoading(new TransformerChain<ITransformer>(links), Rows);

        // A step in the middle changes the input, or the copies that become ramps, but not the description.
        int ramps = 1 + Array.FindIndex(links, link => link is ColumnConcatenatingTransformer);
        IDataView before = new TransformerChain<ITransformer>(links[..ramps]).Transform(Rows);
        ITransformer Doubling(string column) => new TransformerChain<ITransformer>(
            [.. links[..ramps], Transforms.Expression(column, "x => 2 * x", column).Fit(before), .. links[ramps..]]);

        IsRefused(Doubling("Single"), "Expression");
        IsRefused(Doubling(before.Schema[^1].Name), "does not score as it does");
    }

    private static void IsRefused(ITransformer model, string named)
    {
        Assert.Contains(named, ReasonOf(model));
        Assert.Contains(named, ReasonOf(CardChecks.Reloaded(model, Rows.Schema)));
    }

    private static string ReasonOf(ITransformer model) =>
        Assert.Throws<ArgumentException>(() => model.GetScorecard(Rows.Schema)).Message;

    private sealed class Number
    {
        public float Single { get; set; }
    }

    private sealed class OwnTransformer : ITransformer
    {
        public bool IsRowToRowMapper => false;

        public DataViewSchema GetOutputSchema(DataViewSchema inputSchema) => inputSchema;

        public IDataView Transform(IDataView input) => input;

        public IRowToRowMapper GetRowToRowMapper(DataViewSchema inputSchema) => throw new NotSupportedException();

        public void Save(ModelSaveContext ctx) => throw new NotSupportedException();
    }
}
