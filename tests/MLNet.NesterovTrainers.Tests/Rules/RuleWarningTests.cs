namespace MLNet.NesterovTrainers.Tests.Rules;

/// <summary>Limits and rules of one class get the warnings that a keep-out for all classes gets.</summary>
public sealed class RuleWarningTests : IDisposable
{
    private const int Rows = 120;

    private static readonly IDataView People = Columns.View(
        ("Age", Columns.Fill(Rows, k => (float)(k % 20))),
        ("Income", Columns.Fill(Rows, k => (float)(k / 20))),
        ("Class", Columns.Fill(Rows, k => $"class {k % 20 / 7}")),
        ("Label", Columns.Fill(Rows, k => k % 20 > 9)));

    private readonly MLContext _ml = new(1);
    private readonly TemporaryFolder _folder = new();
    private readonly ListLogger _log = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("class 1", null, true)]
    [InlineData("class 1", "class 1", true)]
    [InlineData("class 1", "class 2", false)]
    [InlineData(null, "class 1", false)]
    public void AKeepOutThatIsCancelledForOneClassGetsAWarning(string? keptOutOf, string? laterOf, bool warns)
    {
        FeatureRule[] rules =
        [
            new("Age") { PenaltyFactor = float.PositiveInfinity, ClassName = keptOutOf },
            new("Age") { Minimum = -5, ClassName = laterOf },
        ];
        _ml.Transforms.Conversion.MapValueToKey("Label", "Class")
            .Append(_ml.Transforms.FeaturizeTable("Features", "Age", "Income"))
            .Append(_ml.MulticlassClassification.Trainers.NesterovPsg(Options(rules)))
            .Fit(People);

        Assert.Equal(warns, Warned("Put the keep-out last"));
    }

    [Theory]
    [InlineData(0, float.PositiveInfinity, true)]
    [InlineData(float.NegativeInfinity, 2, true)]
    [InlineData(float.NegativeInfinity, float.PositiveInfinity, false)]
    public void ALimitThatMayNotHoldOnLoadedRowsSaysSo(float minimum, float maximum, bool warns)
    {
        IDataView rows = _ml.Transforms.CopyColumns("Years", "Age")
            .Append(_ml.Transforms.FeaturizeTable("Features", "Age", "Years"))
            .Fit(People)
            .Transform(People)
            .SavedAndLoaded(_folder);
        FeatureRule rule = new("Age") { Minimum = minimum, Maximum = maximum, PenaltyFactor = 2 };
        _ml.BinaryClassification.Trainers.NesterovPsg(Options(rule)).Fit(rows);

        Assert.Equal(warns, Warned("'Age' may not hold"));
    }

    private PsgOptions Options(params FeatureRule[] rules) => new() { FeatureRules = rules, Logger = _log };

    private bool Warned(string part) => _log.Warnings.Any(warning => warning.Contains(part, StringComparison.Ordinal));
}
