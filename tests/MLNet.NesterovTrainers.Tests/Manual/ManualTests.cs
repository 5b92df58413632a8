using System.Text.RegularExpressions;
using MLNet.NesterovTrainers.Tests.Integration;
using MLNet.NesterovTrainers.Tests.Loading;

namespace MLNet.NesterovTrainers.Tests.Manual;

/// <summary>Holds each C# sample of the README and docs word for word, and runs it. The samples' files lie in the working folder.</summary>
public sealed class ManualTests
{
    private static readonly string Folder = Path.Combine(AppContext.BaseDirectory, "Manual");
    private static readonly Dataset TrainingSet = Generated.Dense(500, 60);

    private readonly MLContext ml = new(1);
    private readonly IDataView data = TrainingSet.View();

    public ManualTests()
    {
        File.WriteAllLines("train.svm", TrainingSet.Rows.Select(row => LibSvmFiles.Line(row, negative: 1, positive: 2)));
        File.WriteAllText("test.svm", "1 1:1 70:1\n2 2:1\n");
        File.WriteAllText("ones.svm", "1 1:1\n1 2:1\n");
        Directory.CreateDirectory("scratch");
    }

    [Fact]
    public void EverySampleIsInThisFile()
    {
        static string Code(string text) => string.Join('\n', text.Split('\n').Select(line => line.Trim()).Where(line => line.Length > 0 && !Regex.IsMatch(line, @"^using [\w.]+;$")));

        string source = Code(File.ReadAllText(Path.Combine(Folder, "ManualTests.cs")));
        string[] samples =
        [
            .. from page in Directory.GetFiles(Folder, "*.md")
               from match in Regex.Matches(File.ReadAllText(page), "```csharp(.*?)```", RegexOptions.Singleline)
               select Code(match.Groups[1].Value),
        ];
        Assert.Contains(samples, sample => sample.Contains("model.zip", StringComparison.Ordinal));
        Assert.All(samples, sample => Assert.Contains(sample, source, StringComparison.Ordinal));
    }

    [Fact]
    public void Readme()
    {
        var ml = new MLContext(seed: 1);
        IDataView data = ml.Data.LoadFromLibSvmFile("train.svm");

        var options = new NesterovSrsgTrainer.Options { MaximumNonZeroWeights = 30 };
        var model = ml.BinaryClassification.Trainers.NesterovSrsg(options).Fit(data);

        Console.WriteLine(model.Model.GetTrainingReport());
        foreach (FeatureWeight weight in model.GetNonZeroWeights(data.Schema))
        {
            Console.WriteLine($"{weight.Name}: {weight.Weight}");
        }

        ml.Model.Save(model, data.Schema, "model.zip");

        Assert.InRange(ml.Model.Load("model.zip", out DataViewSchema schema).GetNonZeroWeights(schema).Count, 10, 30);
    }

    [Fact]
    public void Search()
    {
        var options = new NesterovSrsgTrainer.Options { RegularizationSearch = RegularizationSearch.OneStandardError };
        var model = ml.BinaryClassification.Trainers.NesterovSrsg(options).Fit(data);
        float l1 = model.Model.GetTrainingReport()!.L1Regularization;

        Check.SameOptimum(model.Model.Report(), Trainers.Fit(data, l1, 0).Report());
    }

    [Fact]
    public void RegularizationPath()
    {
        var path = ml.BinaryClassification.Trainers.NesterovSrsg().FitPath(data, numberOfPoints: 20);
        foreach (RegularizationPathPoint point in path)
        {
            Console.WriteLine($"{point.Report.L1Regularization}: {point.Report.NonZeroWeights} weights");
        }

        Assert.Equal((20, 0), (path.Count, path[0].Report.NonZeroWeights));
    }

    [Fact]
    public void Reading()
    {
        IDataView reviews = ml.Data.LoadFromEnumerable(Reviews.All);

        var pipeline = ml.Transforms.Text.ProduceWordBags("Features", "Text")
            .Append(ml.BinaryClassification.Trainers.NesterovSrsg())
            .Append(ml.BinaryClassification.Calibrators.Platt());
        ml.Model.Save(pipeline.Fit(reviews), reviews.Schema, "reviews.zip");

        ITransformer loaded = ml.Model.Load("reviews.zip", out DataViewSchema schema);
        IReadOnlyList<FeatureWeight> words = loaded.GetNonZeroWeights(schema);

        Assert.Contains(words, word => word.Name.Contains("great", StringComparison.Ordinal) && word.Weight > 0);
    }

    [Fact]
    public void WarmStart()
    {
        IDataView newData = Generated.Dense(700, 60).View();

        var trainer = ml.BinaryClassification.Trainers.NesterovPsg();
        var first = trainer.Fit(data);
        var second = trainer.Fit(newData, first.Model);

        Check.SameOptimum(trainer.Fit(newData).Model.Report(), second.Model.Report());
    }

    [Fact]
    public void LibSvm()
    {
        IDataView train = ml.Data.LoadFromLibSvmFile("train.svm");
        int width = ((VectorDataViewType)train.Schema["Features"].Type).Size;
        IDataView test = ml.Data.LoadFromLibSvmFile("test.svm", featureCount: width);

        IDataView ones = ml.Data.LoadFromLibSvmFile("ones.svm", new LibSvmOptions { PositiveLabel = 2 });

        Assert.Equal(60, Dataset.Read(test).Width);
        Assert.Equal([false, false], ones.GetColumn<bool>("Label"));
    }

    [Fact]
    public void MemoryBudget()
    {
        var options = new NesterovPsgTrainer.Options { MemoryBudgetInBytes = 500_000_000, TemporaryDirectory = "scratch" };
        var model = ml.BinaryClassification.Trainers.NesterovPsg(options).Fit(data);

        Assert.Equal(StopReason.Converged, model.Model.Report().StopReason);
    }

    [Fact]
    public void Optimizer()
    {
        var optimizer = new NesterovOptimizer(
            start: [0, 0],
            subgradient: (w, g) => (g[0], g[1]) = (Math.Sign(w[0] - 3), Math.Sign(w[1] + 2)),
            NesterovSchedule.Convex(),
            Penalty.L1(0.1),
            ConstraintSet.NonNegative);
        optimizer.Step(100_000);
        double[] answer = optimizer.Current.ToArray();

        Assert.Equal([3.0, 0], answer, (left, right) => Math.Abs(left - right) < 0.01);
    }
}
