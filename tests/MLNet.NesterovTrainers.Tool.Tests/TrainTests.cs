using System.Collections.Concurrent;
using System.IO.Compression;
using System.Text;

namespace MLNet.NesterovTrainers.Tool.Tests;

/// <summary>nesterov train, from its arguments to its model file.</summary>
public sealed class TrainTests : IDisposable
{
    private readonly Workspace _space = new();

    public void Dispose() => _space.Dispose();

    [Fact]
    public void AModelThatFlagsNoRowGetsAdvice() => Assert.Contains(
        "train with --threshold or --cost-of-miss",
        _space.TryTrain(Samples.Customers(100), "--l1 100").Output,
        StringComparison.Ordinal);

    [Fact]
    public void AModelThatFlagsRowsIsNotSaidToFlagNone()
    {
        // The class is in the minority for every x, so only the threshold finds it.
        string text = Csv.Of("x,y", 400, i => $"{i % 2},{(i % 6 == 1 ? "rare" : "common")}");
        Ran ran = Workspace.Succeeded(_space.TryTrain(text, "--threshold 0.2"));
        Assert.Contains("It finds 100.0%", ran.Output, StringComparison.Ordinal);
        Assert.DoesNotContain("one class", ran.Errors, StringComparison.Ordinal);
    }

    [Fact]
    public void WhatIsConstantForASamplingKeyIsNoLeak()
    {
        var random = new Random(1);
        string[] customers = [.. Enumerable.Range(0, 60).Select(k => $"c{k},{random.Next(9999)},{random.Next(2)}")];
        Ran ran = _space.TryTrain(Csv.Of("customer,x,y", 300, i => customers[i % 60]), "--sampling-key customer");
        Assert.DoesNotContain("alone predicts", Workspace.Succeeded(ran).Errors, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("Yes", "No", "Yes")]
    [InlineData("+1", "-1", "+1")]
    [InlineData("1", "0", "1")]
    [InlineData("1", "2", "2")]
    [InlineData("M", "F", "F")]
    public void ThePositiveClassSaysYesOrIsTheRarer(string common, string rare, string positive)
    {
        string text = Csv.Of("x,y", 60, i => i % 3 == 0 ? $"{i % 7},{rare}" : $"{7 + (i % 7)},{common}");
        Assert.Equal(positive, _space.Train(text).Classes[0]);
    }

    [Fact]
    public void TheRarerClassGoesByTheWeights()
    {
        string text = Csv.Of("x,w,y", 90, i => i % 3 == 0 ? $"{i % 7},10,heavy" : $"{7 + (i % 7)},1,light");
        Assert.Equal(["light", "heavy"], _space.Train(text, "--weights w").Classes);
    }

    [Fact]
    public void ItPrintsHeldOutFiguresBesideTheCommonestClass()
    {
        string text = Csv.Of("x,y", 100, i => i % 4 == 0 ? $"{100 + (i % 9)},yes" : $"{i % 9},no");
        string[] lines = Workspace.Succeeded(_space.TryTrain(text)).Lines;
        Assert.Contains("             model   always 'no'", lines);
        Assert.Contains("  accuracy  100.0%   75.0%", lines);
    }

    [Theory]
    [InlineData("", "Yes", 0.5)]
    [InlineData("--positive no --threshold 0.9", "No", 0.9)]
    [InlineData("--cost-of-miss 4", "Yes", 0.2)]
    public void ThePositiveClassAndItsThresholdReachTheCard(string options, string positive, double threshold)
    {
        Model model = _space.Train(Samples.Customers(), options);
        Scorecard card = model.Card;
        double logOdds = (card.ProbabilitySlope * card.Threshold) + card.ProbabilityOffset;
        Assert.Equal(threshold, 1 / (1 + Math.Exp(-logOdds)), 1e-5);
        Assert.Equal(positive, model.Classes[0]);
        Assert.Equal(positive == "Yes", ProbabilityAt(model, fee: 90) > ProbabilityAt(model, fee: 10));
    }

    [Fact]
    public void TheHeldOutRowsAreJudgedAtTheChosenThreshold()
    {
        // A quarter of kind a is "yes", which is above this threshold and below the usual one.
        string text = Csv.Of("kind,y", 200, i => $"{(i % 2 == 0 ? 'a' : 'b')},{(i % 8 == 0 ? "yes" : "no")}");
        Assert.Contains(
            "It finds 100.0% of the rows of 'yes'. Where it predicts 'yes', it is right in 25.0%.",
            Workspace.Succeeded(_space.TryTrain(text, "--threshold 0.1")).Lines);
    }

    [Fact]
    public void EachWayToLearnGivesAnotherModel()
    {
        string[] ways =
        [
            "", "--trainer psg", "--trainer psg --l2 0.1", "--method stochastic --passes 2", "--loss hinge",
            "--method stochastic --passes 3", "--method restarted --passes 3", "--l1 0.1", "--l2 0.1",
            "--tolerance 0.9", "--standardize",
        ];
        string text = Samples.Customers(100);
        Assert.Distinct(ways.Select(way => _space.Train(text, $"--no-pairs {way}").Card.ToJson()));
    }

    [Fact]
    public void ABudgetLimitsTheTerms() =>
        Assert.Equal(2, _space.Train(Samples.Customers(), "--trainer psg --budget 2").Card.Terms.Count);

    [Theory]
    [InlineData("--rising fee", true)]
    [InlineData("--falling FEE,autopay", false)]
    public void ACurveGoesOnlyTheWayThatIsNamed(string options, bool rises)
    {
        Model model = _space.Train(Samples.Customers(), options);
        double[] curve = [.. Enumerable.Range(10, 80).Select(fee => ProbabilityAt(model, fee))];
        Assert.Equal(curve.Order(), curve);
        Assert.Equal(rises, curve[^1] > curve[0]);
    }

    [Fact]
    public void WeightsDecideTheModelItsFiguresAndItsAverageRow()
    {
        // By their number, most rows of kind a are "no". By their weight, most are "yes".
        string text = Csv.Of("kind,count,y", 200, i => (i % 4) switch
        {
            0 => "a,16,yes",
            1 or 2 => "a,1,no",
            _ => "b,18,no",
        });
        Assert.Contains(
            "  accuracy   94.4%   55.6%", Workspace.Succeeded(_space.TryTrain(text, "--weights count")).Lines);

        Scorecard card = ModelFile.Open(_space.ModelPath).Card;
        double ReasonOf(string kind) =>
            card.Score(new Dictionary<string, object?> { ["kind"] = kind }).Reasons[0].Contribution;
        Assert.True(ReasonOf("a") > 0);
        Assert.Equal(-ReasonOf("a"), ReasonOf("b"), 1e-3);
    }

    [Fact]
    public void ARowOfGreatWeightEarnsItsCategoryATerm()
    {
        // Each shop has two rows, which are too few for a term. By their weights they are 100.
        string text = Csv.Of("shop,count,y", 400, i => $"shop {i % 200},50,{(i % 2 == 0 ? 'a' : 'b')}");
        _space.Train(text, "--weights count --no-pairs");
        string[] lines = _space.Try("predict", "shop\nshop 0\nshop 1\n").Lines[1..];
        Assert.Equal(["a", "b"], lines.Select(line => line.Split(',')[0]));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void EachKindOfFileIsLearntPlainOrGzipped(bool gzips)
    {
        string headless = Csv.Of("1.5\tred\ta", 59, i => i % 2 == 0 ? $"{20 + (i % 7)}\tblue\tb" : $"{i % 7}\tred\ta");
        foreach (string text in new[] { headless, Samples.Messages(), Samples.Vectors() })
        {
            using var bytes = new MemoryStream();
            using (Stream stream = gzips ? new GZipStream(bytes, CompressionLevel.Fastest) : bytes)
            {
                stream.Write(Encoding.UTF8.GetBytes(text));
            }

            Ran ran = Workspace.Run("train", _space.Write("rows", bytes.ToArray()), "--output", _space.ModelPath);
            Assert.Contains(
                $"Judged on all {text.Count(letter => letter == '\n')} rows", ran.Output, StringComparison.Ordinal);
            Assert.Contains("accuracy  100.0%", ran.Output, StringComparison.Ordinal);
        }
    }

    [Theory]
    [InlineData("--lable churn", "no option '--lable'")]
    [InlineData("other.csv", "no place for 'other.csv'")]
    [InlineData("--threshold 0,5", "--threshold takes a number from 0 to 1, and '0,5' is not one")]
    [InlineData("--trainer svm", "svm")]
    [InlineData("--threshold 0.5 --cost-of-miss 2", "not both")]
    [InlineData("--trainer psg --l1 0.1", "--l1 is for")]
    [InlineData("--positive maybe", "the classes are: Yes, No")]
    [InlineData("--label plan --threshold 0.2", "for two classes")]
    [InlineData("--rising plan", "'plan' is not read as numbers")]
    [InlineData("--rising fee --falling fee", "named in both")]
    [InlineData("--weights plan", "A weight must be a number")]
    [InlineData("--label id", "a label needs two or more classes")]
    [InlineData("--report no/such/folder.html", "its folder does not exist")]
    public void AMistakeIsOneMessageAndLeavesTheEarlierModel(string options, string expected)
    {
        _space.Write("model.json", "earlier");
        Workspace.AssertRefused(expected, _space.TryTrain(Samples.Customers(100), options));
        Assert.Equal("earlier", File.ReadAllText(_space.ModelPath));
    }

    [Theory]
    [InlineData("", "needs some rows")]
    [InlineData("x,y\n1,a\n", "two or more classes")]
    [InlineData("x,y\n1,a\n2,a\n3,a\n4,a\n5,a\n7,a\n", "two or more classes")]
    [InlineData("1 1:1\n1 2:1\n", "Every row has the label 1")]
    [InlineData("0.3 1:1\n0.7 2:1\n0.9 1:2\n", "The label has 3 values in 3 rows")]
    [InlineData("1 1:1\n-1 2:nan\n", "Row 2 has a value that is not a finite number")]
    [InlineData("1 0:1\n-1 2:1\n", "give --zero-based")]
    public void AFileThatCannotBeLearntIsRefused(string text, string expected) =>
        Workspace.AssertRefused(expected, _space.TryTrain(text));

    [Fact]
    public void AClassWithoutWeightIsRefused() => Workspace.AssertRefused(
        "class '0' has a weight of 0",
        _space.TryTrain(Csv.Of("x,w,y", 40, i => $"{i % 7},{i % 2},{i % 2}"), "--weights w"));

    [Fact]
    public void ItNeverWritesOverItsInput()
    {
        string path = _space.Write("rows.csv", Samples.Customers());
        Workspace.AssertRefused("also uses that file", Workspace.Run("train", path, "--output", path));
    }

    [Theory]
    [InlineData("--passes 1 --tolerance 0", "Try raising --passes or --tolerance.")]
    [InlineData("--numbers fee --categories since", "name it in --text")]
    public void AdviceNamesTheToolsOptions(string options, string expected)
    {
        string advice = Workspace.Succeeded(_space.TryTrain(Samples.Customers(), options)).Errors;
        Assert.Contains(expected, advice, StringComparison.Ordinal);
        Assert.DoesNotMatch("[A-Z][a-z]+[A-Z][a-z]", advice);
    }

    [Fact]
    public void RawUnitsInALibSvmFileGetAdviceThatWorks()
    {
        string text = Csv.Of("# raw", 100, i => $"{i % 2} 1:{1000 * (i % 7)} 2:0.00{1 + (i % 2)}");
        Assert.Contains("give --standardize", _space.TryTrain(text).Errors, StringComparison.Ordinal);
        Assert.Contains("  accuracy  100.0%   50.0%", _space.TryTrain(text, "--standardize").Lines);
        Assert.DoesNotContain("--standardize", _space.TryTrain(Samples.Vectors()).Errors, StringComparison.Ordinal);
    }

    [Fact]
    public void LongWorkSaysWhatIsBeingDone()
    {
        using var lines = new LineQueue();
        using var progress = new ProgressLines(lines, "Reading", TimeSpan.FromMilliseconds(1));
        Assert.StartsWith("Reading (", lines.Written.Take(), StringComparison.Ordinal);
    }

    private static double ProbabilityAt(Model model, double fee)
    {
        var row = new Dictionary<string, object?>
        {
            ["fee"] = fee,
            ["plan"] = "monthly",
            ["since"] = "2021-06-01",
            ["autopay"] = true,
        };
        return model.Card.Score(row).Probabilities[0];
    }

    private sealed class LineQueue : StringWriter
    {
        public BlockingCollection<string?> Written { get; } = [];

        public override void WriteLine(string? value) => Written.Add(value);
    }
}
