namespace MLNet.NesterovTrainers.Tool.Tests;

/// <summary>nesterov evaluate, on a model that says +1 for a large x.</summary>
public sealed class EvaluateTests : IDisposable
{
    private static readonly Lazy<string> Trained = new(() =>
    {
        using var space = new Workspace();
        string text = Csv.Of("x,count,y", 90, i => i % 3 == 0 ? "9,1,+1" : "0,1,-1");
        return ModelFile.ToJson(space.Train(text, "--weights count"));
    });

    private readonly Workspace _space = new();

    public EvaluateTests() => _space.Write("model.json", Trained.Value);

    public void Dispose() => _space.Dispose();

    [Theory]
    [InlineData("y,x\n1.0,9\n1,0\n-1,0\n-1,0\n-1,0\n?,9\n", "80.0%   60.0%", "0.750")]
    [InlineData("y,x,count\n1.0,9,1\n1,0,3\n-1,0,6\n", "70.0%   60.0%", "0.625")]
    [InlineData("y,x\n1,9\n", "100.0%   100.0%", null)]
    public void TheFiguresAreThoseOfTheLabelledRows(string text, string accuracies, string? auc)
    {
        string[] lines = Workspace.Succeeded(_space.Try("evaluate", text)).Lines;
        Assert.EndsWith(
            $" {accuracies}", Assert.Single(lines, line => line.Contains("accuracy")), StringComparison.Ordinal);
        Assert.Equal(auc, Array.Find(lines, line => line.Contains("AUC"))?.Split(' ')[^4]);
    }

    [Fact]
    public void ACostOfAMissIsTheVerdict()
    {
        _space.Train(Csv.Of("x,y", 400, i => $"{i % 2},{(i % 6 == 1 ? "rare" : "common")}"), "--cost-of-miss 4");

        // The model flags x = 1. That makes one miss and two false alarms here.
        string rows = "x,y\n1,rare\n0,rare\n1,common\n1,common\n" + string.Concat(Enumerable.Repeat("0,common\n", 7));
        Ran ran = Workspace.Succeeded(_space.Try("evaluate", rows, $"--report {_space.PathOf("cost.html")}"));
        Assert.All(
            [ran.Output, File.ReadAllText(_space.PathOf("cost.html"))],
            text => Assert.Contains("cost 6. Flagging every row or none costs at least 8.", text, StringComparison.Ordinal));
    }

    [Fact]
    public void ARowWithoutALabelTakesItsWeightWithIt()
    {
        Ran ran = _space.Try("evaluate", "y,x,count\n?,9,50\n1,9,1\n1,0,3\n-1,0,6\n");
        Assert.Contains("  accuracy   70.0%   60.0%", ran.Lines);
    }

    [Theory]
    [InlineData("+1")]
    [InlineData("-1")]
    public void TheLogLossIsOfTheProbabilityOfTheTrueClass(string label)
    {
        var row = new Dictionary<string, object?> { ["x"] = 9.0 };
        double positive = Scorecard.FromJson(Trained.Value).Score(row).Probabilities[0];
        double expected = -Math.Log(label == "+1" ? positive : 1 - positive);
        string[] lines = _space.Try("evaluate", $"x,y\n9,{label}\n").Lines;
        Assert.Contains(FormattableString.Invariant($"  log-loss {expected,7:F3}   0.000"), lines);
    }

    [Theory]
    [InlineData("x\n9\n", "no column 'y'")]
    [InlineData("x,y\n", "nothing to judge")]
    [InlineData("x,y\n9,\n", "nothing to judge")]
    [InlineData("x,y,y\n9,1,1\n", "Two columns")]
    [InlineData("x,y\n9,1\n0,0\n", "does not know, such as '0'. Its classes are: +1, -1.")]
    [InlineData("x,y,count\n9,1,-2\n", "A weight must be a number from 0 on")]
    public void LabelsThatCannotJudgeAreRefused(string text, string expected) =>
        Workspace.AssertRefused(expected, _space.Try("evaluate", text));

    [Fact]
    public void ManyClassesAreMatchedByName()
    {
        _space.Train(Samples.Messages());
        Ran ran = _space.Try(
            "evaluate", "POST\ta parcel\nmoney\ta refund\naccess\tmy parcel\nspam\thello\naccess\tpassword\n");
        Assert.Contains("  accuracy   75.0%   50.0%", ran.Lines);
        Assert.Contains("1 row has a label that the model does not know", ran.Errors, StringComparison.Ordinal);
    }
}
