using System.Text.RegularExpressions;
using MLNet.NesterovTrainers.Tests.Integration;
using MLNet.NesterovTrainers.Tests.Loading;

namespace MLNet.NesterovTrainers.Tests.Manual;

/// <summary>
/// Holds each C# sample of the README and docs word for word, and runs it. The samples' files lie in the working
/// folder.
/// </summary>
public sealed class ManualTests
{
    private static readonly string Folder = Path.Combine(AppContext.BaseDirectory, "Manual");
    private static readonly Dataset TrainingSet = Generated.Dense(500, 60);

    private readonly MLContext ml = new(1);
    private readonly IDataView data = TrainingSet.View();

    public ManualTests()
    {
        File.WriteAllLines(
            "train.svm", TrainingSet.Rows.Select(row => LibSvmFiles.Line(row, negative: 1, positive: 2)));
        File.WriteAllText("test.svm", "1 1:1 70:1\n2 2:1\n");
        File.WriteAllText("ones.svm", "1 1:1\n1 2:1\n");
        Directory.CreateDirectory("scratch");
    }

    [Fact]
    public void EverySampleIsInThisFile()
    {
        static string Code(string text) => string.Join('\n', text.Split('\n')
            .Select(line => line.Trim())
            .Where(line => line.Length > 0 && !Regex.IsMatch(line, @"^using [\w.]+;$")));

        string source = Code(File.ReadAllText(Path.Combine(Folder, "ManualTests.cs")));
        string[] samples =
        [
            .. from page in Directory.GetFiles(Folder, "*.md", SearchOption.AllDirectories)
               from match in Regex.Matches(File.ReadAllText(page), "```csharp(.*?)```", RegexOptions.Singleline)
               select Code(match.Groups[1].Value),
        ];
        Assert.Contains(samples, sample => sample.Contains("model.zip", StringComparison.Ordinal));
        Assert.All(samples, sample => Assert.Contains(sample, source, StringComparison.Ordinal));
    }

    [Fact]
    public void ReadmeTrainers()
    {
        var ml = new MLContext(seed: 1);
        IDataView data = ml.Data.LoadFromLibSvmFile("train.svm");

        var sparse = ml.BinaryClassification.Trainers.NesterovSrsg().Fit(data);
        var bestTen = ml.BinaryClassification.Trainers.NesterovPsg(new NesterovPsgTrainer.Options { MaximumNonZeroWeights = 10 }).Fit(data);

        Console.WriteLine(sparse.Model.GetTrainingReport());   // how far from the optimum it can be
        ml.Model.Save(bestTen, data.Schema, "model.zip");

        IReadOnlyList<FeatureWeight> kept =
            ml.Model.Load("model.zip", out DataViewSchema schema).GetNonZeroWeights(schema);
        Assert.Equal((10, "1"), (kept.Count, kept.MinBy(weight => weight.Index)!.Name));
    }

    [Fact]
    public void ScorecardReasons()
    {
        IDataView loans = ml.Data.LoadFromEnumerable(Loans.All);
        ITransformer model = ml.Transforms.FeaturizeTable("Features", "Age", "Income", "Job")
            .Append(ml.BinaryClassification.Trainers.NesterovSrsg().WithProbabilities())
            .Fit(loans);

        Scorecard card = model.GetScorecard(loans.Schema).RelativeTo(loans);

        var applicant = new Dictionary<string, object?> { ["Age"] = 23, ["Income"] = null, ["Job"] = "student" };
        ScorecardResult result = card.Score(applicant);
        Console.WriteLine($"{result.IsPositive}, with probability {result.Probability:P0}");
        foreach (ScorecardReason reason in result.Reasons)
        {
            Console.WriteLine($"{reason.Name}: {reason.Contribution:+0.00;-0.00}");
        }

        File.WriteAllText("loans.json", card.WithProbabilityThreshold(0.17).ToJson());

        Scorecard loaded = Scorecard.FromJson(File.ReadAllText("loans.json"));

        ITransformer compact = ml.Model.Compact(model, loans.Schema);
        ml.Model.Save(compact, loans.Schema, "loans.zip");

        Assert.True(result.IsPositive);
        Assert.All(result.Reasons, reason => Assert.True(reason.Contribution > 0));
        Assert.Equal(result.Reasons, loaded.Score(applicant).Reasons);
        Assert.Equal(card.Terms.Count, compact.GetNonZeroWeights(loans.Schema).Count);
    }

    [Fact]
    public void PairsOfColumns()
    {
        IDataView customers = ml.Data.LoadFromEnumerable(Pairs.Customer.Many(1, 3000, Pairs.Customer.Everything));

        var options = new FeaturizeTableOptions { MaximumNumberOfPairs = 500 };
        var model = ml.Transforms.FeaturizeTable("Features", options, "Minutes", "Voicemail", "Plan", "Gain", "Called")
            .Append(ml.BinaryClassification.Trainers.NesterovSrsg())
            .Fit(customers);

        foreach (FeaturePair pair in model.GetFeatureCurves(customers.Schema).Pairs)
        {
            Console.WriteLine($"{pair.FirstName} with {pair.SecondName}: {pair}");
        }

        Assert.Contains(model.GetFeatureCurves(customers.Schema).Pairs, pair => pair.SecondName == "Voicemail");
    }

    [Fact]
    public void ReadmeTable()
    {
        IDataView loans = ml.Data.LoadFromEnumerable(Loans.All);

        var model = ml.Transforms.FeaturizeTable("Features", "Age", "Income", "Job", "Opened")
            .Append(ml.BinaryClassification.Trainers.NesterovSrsg().WithProbabilities())
            .Fit(loans);
        var terms = model.GetNonZeroWeights(loans.Schema);   // "Age from 18 to 40", "Job = student", "Income missing"
        var curves = model.GetFeatureCurves(loans.Schema);

        Scorecard card = model.GetScorecard(loans.Schema);
        File.WriteAllText("LoanModel.cs", card.ToCSharp("Bank.LoanModel"));
        File.WriteAllText("loans.sql", card.ToSql("loans", SqlDialect.PostgreSql));

        Assert.Contains("'student'", File.ReadAllText("loans.sql"), StringComparison.Ordinal);
        Assert.Contains(terms, term => term.Name == "Job = student");
        Assert.Equal(4, curves.Count);
    }

    [Fact]
    public void ReadmeText()
    {
        IDataView tickets = ml.Data.LoadFromEnumerable(Tickets.All);

        var router = ml.Transforms.Conversion.MapValueToKey("Label")
            .Append(ml.Transforms.Text.FeaturizeWords("Features", "Text"))
            .Append(ml.MulticlassClassification.Trainers.NesterovPsg().WithProbabilities())
            .Fit(tickets);

        Assert.InRange(ml.MulticlassClassification.Evaluate(router.Transform(tickets)).LogLoss, 0, 0.1);
    }

    [Fact]
    public void Words()
    {
        IDataView reviews = ml.Data.LoadFromEnumerable(Reviews.All);

        var model = ml.Transforms.Text.FeaturizeWords("Features", "Text")
            .Append(ml.BinaryClassification.Trainers.NesterovSrsg().WithProbabilities())
            .Fit(reviews);

        Scorecard card = model.GetScorecard(reviews.Schema);
        ScorecardResult result = card.Score(new Dictionary<string, object?> { ["Text"] = "A great lamp" });
        foreach (ScorecardReason word in result.GetWordReasons("Text"))
        {
            Console.WriteLine($"{word.Name} {word.Contribution:+0.0;-0.0}");   // such as "great +0.8"
        }

        ml.Model.Save(ml.Model.Compact(model, reviews.Schema), reviews.Schema, "small.zip");

        Assert.Contains(result.GetWordReasons("Text"), word => word is { Name: "great", Contribution: > 0 });
    }

    [Fact]
    public void WordsInATable()
    {
        var options = new FeaturizeTableOptions { TextColumnNames = ["Text"] };
        var features = ml.Transforms.FeaturizeTable("Features", options, "Text", "Amount");

        IDataView rows = Tests.Words.Messages.View();
        Assert.Contains("Text: refund", Columns.SlotNames(features.Fit(rows).Transform(rows)));
    }

    [Fact]
    public void TheSampleOfJsonIsACard()
    {
        string page = File.ReadAllText(Path.Combine(Folder, "reference.md"));
        Scorecard card = Scorecard.FromJson(Regex.Match(page, "```json(.*?)```", RegexOptions.Singleline).Groups[1].Value);

        Assert.Equal(2, card.Score(new Dictionary<string, object?> { ["Age"] = 50 }).Score);
    }

    [Fact]
    public void Curves()
    {
        IDataView loans = ml.Data.LoadFromEnumerable(Loans.All);

        var options = new NesterovSrsgTrainer.Options
        {
            Loss = NesterovLoss.SquaredHinge,
            FeatureRules = [new FeatureRule("Income") { Maximum = 0 }],   // this curve never rises
        };
        var model = ml.Transforms.FeaturizeTable("Features", "Age", "Income", "Job", "Opened")
            .Append(ml.BinaryClassification.Trainers.NesterovSrsg(options))
            .Fit(loans);

        foreach (FeatureCurve curve in model.GetFeatureCurves(loans.Schema))
        {
            Console.WriteLine($"{curve.Name} moves the score by up to {curve.Importance:F2}");
        }

        double[] byIncome =
        [
            .. model.GetFeatureCurves(loans.Schema)
                .Single(curve => curve.Name == "Income")
                .Points.Select(point => point.Contribution),
        ];
        Assert.Equal(byIncome.OrderDescending(), byIncome);
    }

    [Fact]
    public void FreeingTheMissingValue()
    {
        FeatureRule[] rules = [new("Income") { Maximum = 0 }, new("Income missing")];

        IDataView loans = ml.Data.LoadFromEnumerable(Loans.All);
        ITransformer model = ml.Transforms.FeaturizeTable("Features", "Income")
            .Append(ml.BinaryClassification.Trainers.NesterovSrsg(new SrsgOptions { FeatureRules = rules }))
            .Fit(loans);
        IEnumerable<FeatureWeight> raising = model.GetNonZeroWeights(loans.Schema).Where(term => term.Weight > 0);
        Assert.Equal("Income missing", Assert.Single(raising).Name);
    }

    [Fact]
    public void Rules()
    {
        var options = new NesterovSrsgTrainer.Options
        {
            StandardizeFeatures = true,
            FeatureRules =
            [
                new FeatureRule("Debt") { Minimum = 0 },                                  // more debt never lowers the risk
                new FeatureRule("Age") { PenaltyFactor = 0 },                             // always in
                new FeatureRule("Postcode") { PenaltyFactor = float.PositiveInfinity },   // never in
            ],
        };
        var pipeline = ml.Transforms.Categorical.OneHotEncoding("Postcode")
            .Append(ml.Transforms.Concatenate("Features", "Age", "Debt", "Postcode"))
            .Append(ml.BinaryClassification.Trainers.NesterovSrsg(options));

        // In these rows debt lowers the risk, and the postcode tells much.
        IDataView credit = ml.Data.LoadFromEnumerable(
            Loans.All.Select(loan => new { loan.Label, loan.Age, Debt = -loan.Payments[1], Postcode = loan.Job }));
        Assert.Equal("Age", Assert.Single(pipeline.Fit(credit).GetNonZeroWeights(credit.Schema)).Name);
    }

    [Fact]
    public void Search()
    {
        var options = new NesterovSrsgTrainer.Options { RegularizationSearch = RegularizationSearch.OneStandardError };
        TrainingReport report = ml.BinaryClassification.Trainers.NesterovSrsg(options).Fit(data).Model.GetTrainingReport()!;
        var again = new NesterovSrsgTrainer.Options { Loss = report.Loss, L1Regularization = report.L1Regularization };

        Check.SameOptimum(report, Trainers.Fit(data, again).Report());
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
    public void ReadingAndUpdating()
    {
        IDataView reviews = ml.Data.LoadFromEnumerable(Reviews.All);

        var pipeline = ml.Transforms.Text.FeaturizeWords("Features", "Text")
            .Append(ml.BinaryClassification.Trainers.NesterovSrsg());
        ml.Model.Save(pipeline.Fit(reviews), reviews.Schema, "reviews.zip");

        ITransformer loaded = ml.Model.Load("reviews.zip", out DataViewSchema schema);
        IReadOnlyList<FeatureWeight> words = loaded.GetNonZeroWeights(schema);

        Assert.Contains(words, word => word.Name.Contains("great", StringComparison.Ordinal) && word.Weight > 0);
        Assert.DoesNotContain(words, word => word.Name == "Text: lamp");
        var relabelled = Reviews.All.Select(review =>
            review with { Label = review.Label && !review.Text.Contains("lamp", StringComparison.Ordinal) });
        (IDataView newReviews, long rowsSeen) = (ml.Data.LoadFromEnumerable(relabelled), 300);

        var steps = (TransformerChain<ITransformer>)ml.Model.Load("reviews.zip", out DataViewSchema inputSchema);
        var featurizer = new TransformerChain<ITransformer>([.. steps.SkipLast(1)]);
        var earlier = (LinearModelParameters)((IPredictionTransformer<object>)steps.LastTransformer).Model;

        var updated = ml.BinaryClassification.Trainers.NesterovSrsg().Update(featurizer.Transform(newReviews), earlier, Math.Min(rowsSeen, 10_000));
        ml.Model.Save(featurizer.Append(updated), inputSchema, "reviews.zip");

        words = ml.Model.Load("reviews.zip", out schema).GetNonZeroWeights(schema);
        Assert.Contains(words, word => word.Name.Contains("great", StringComparison.Ordinal) && word.Weight > 0);
        Assert.Contains(words, word => word is { Name: "Text: lamp", Weight: < 0 });
    }

    [Fact]
    public void Probabilities()
    {
        IDataView testData = Generated.Dense(500, 60, seed: 2).View();

        var model = ml.BinaryClassification.Trainers.NesterovPsg().WithProbabilities().Fit(data);
        CalibratedBinaryClassificationMetrics metrics = ml.BinaryClassification.Evaluate(model.Transform(testData));

        Assert.InRange(metrics.LogLoss, 0.1, 0.6);
    }

    [Fact]
    public void ManyClasses()
    {
        IDataView tickets = ml.Data.LoadFromEnumerable(Tickets.All);

        var pipeline = ml.Transforms.Conversion.MapValueToKey("Label")
            .Append(ml.Transforms.Text.FeaturizeWords("Features", "Text"))
            .Append(ml.MulticlassClassification.Trainers.NesterovPsg().WithProbabilities());
        var model = pipeline.Fit(tickets);

        string Route(Ticket ticket)
        {
            using var engine = ml.Model.CreatePredictionEngine<Ticket, Routing>(model);   // Routing has a float[] Score
            VBuffer<ReadOnlyMemory<char>> classes = default;
            engine.OutputSchema["Score"].GetSlotNames(ref classes);

            var likeliest = classes.DenseValues()
                .Zip(engine.Predict(ticket).Score, (name, probability) => (Name: name.ToString(), Probability: probability))
                .OrderByDescending(each => each.Probability)
                .Take(3)
                .ToList();
            string queue = likeliest[0].Probability >= 0.8 ? likeliest[0].Name : "a person";

            return queue;
        }

        Assert.Equal(
            ("login", "a person"), (Route(new Ticket("", "my password is wrong")), Route(new Ticket("", "hello"))));
    }

    [Fact]
    public void RoomForNewClasses()
    {
        IDataView allClasses = ml.Data.LoadFromEnumerable([new { Label = "billing" }, new { Label = "login" }, new { Label = "shipping" }, new { Label = "returns" }]);
        var labels = ml.Transforms.Conversion.MapValueToKey("Label", keyData: allClasses);

        IDataView tickets = ml.Data.LoadFromEnumerable(Tickets.All);
        IDataView later = ml.Data.LoadFromEnumerable(
            [.. Enumerable.Repeat(new Ticket("returns", "send it back"), 10), .. Tickets.All[..60]]);
        ITransformer featurizer =
            labels.Append(ml.Transforms.Text.ProduceHashedWordBags("Features", "Text")).Fit(tickets);
        NesterovMulticlassTrainer trainer = ml.MulticlassClassification.Trainers.NesterovPsg();
        ITransformer updated = trainer.Update(
            featurizer.Transform(later), trainer.Fit(featurizer.Transform(tickets)).Model, Tickets.All.Length);
        Assert.Equal(4u, updated.Transform(featurizer.Transform(later)).GetColumn<uint>("PredictedLabel").First());
    }

    [Fact]
    public void LibSvm()
    {
        IDataView train = ml.Data.LoadFromLibSvmFile("train.svm", new LibSvmOptions { KeyLabel = true });
        IDataView test = ml.Data.LoadFromLibSvmFile("test.svm", new LibSvmOptions { TrainingSchema = train.Schema });

        IDataView ones = ml.Data.LoadFromLibSvmFile("ones.svm", new LibSvmOptions { PositiveLabel = 2 });

        Assert.Equal(train.Schema.Select(column => column.Type), test.Schema.Select(column => column.Type));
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

    private sealed class Routing
    {
        public float[] Score { get; set; } = [];
    }
}
