namespace MLNet.NesterovTrainers.Tests.Training;

/// <summary>Multiclass fits of sparse rows, whose classes are solved in blocks.</summary>
public class BlockClassTests
{
    // More than one block, of uneven sizes.
    private const int Classes = 11;

    private static readonly TopicRow[] Rows = TopicRows.Generate(330, Classes);

    public static TheoryData<string> AwkwardCases => [.. Awkward.Keys];

    private static Dictionary<string, TopicRow[]> Awkward { get; } = new()
    {
        ["sorted by class"] = [.. Rows.OrderBy(row => row.Label)],
        ["repeated"] = [.. Rows.Take(110), .. Rows.Take(110), .. Rows.Take(11)],
        ["repeated with other labels"] = [.. Rows, .. Rows.Select(row => row with { Label = (row.Label + 1) % 5 })],
        ["empty classes"] = [.. Rows.Where(row => row.Label % 3 == 1)],
        ["classes of one row"] = [.. Rows.Where((row, i) => row.Label < 2 || i < Classes)],
        ["one row in each class"] = [.. Rows.Take(Classes)],
        ["empty rows"] = [.. Rows.Select((row, i) => i % 4 == 0 ? row.Map((_, _) => 0) : row)],
        ["negative values"] = [.. Rows.Select(row => row.Map((j, x) => j % 2 == 0 ? -x : x))],
        ["uneven weights"] = [.. Rows.Select((row, i) => row with { Weight = MathF.Pow(10, -(i % 7)) })],
        ["weights beyond floats"] = [.. Rows.Select((row, i) => row with { Weight = i % 5 == 0 ? 1e-44f : 1 })],
        ["tiny values"] = [.. Rows.Select(row => row.Map((_, x) => 1e-25f * x))],
    };

    [Theory]
    [MemberData(nameof(AwkwardCases))]
    public void EachClassOfAwkwardRowsHasATrueReport(string name) => Assert.All(Trainers.Both(), options =>
    {
        Fit fit = Run(Awkward[name], options);
        Assert.True(fit.InBlocks > 0);
        CheckReports(Awkward[name], fit);
    });

    [Fact]
    public void TheBoundsOfRandomProblemsAreBelowAnIndependentSolversObjective()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 24; trial++)
        {
            int classes = random.Next(3, 6);
            TopicRow[] rows = TopicRows.Generate(random.Next(30, 120), classes, seed: trial);
            rows = Array.ConvertAll(rows, row => row with { Weight = 0.2f + random.NextSingle() });
            float Strength() => (0.1f + random.NextSingle()) / rows.Length;

            NesterovTrainerOptions options = trial % 3 == 0
                ? new PsgOptions { L2Regularization = Strength() }
                : new SrsgOptions { L1Regularization = Strength() / 2, L2Regularization = trial % 3 / 2 * Strength() };
            options.Loss = trial % 4 == 0 ? NesterovLoss.Hinge : NesterovLoss.SquaredHinge;
            options.FitBias = trial % 5 != 0;
            options.ConvergenceTolerance = trial % 2 == 0 ? 0.01 : 0.001;
            Fit fit = Run(rows, options);
            Assert.Equal(classes, fit.InBlocks);
            CheckReports(rows, fit, options.ConvergenceTolerance);
            Assert.True(options.FitBias || fit.Biases[..classes].All(bias => bias == 0));

            int label = random.Next(classes);
            TrainingReport report = fit.Reports[label];
            Dataset data = TopicRows.AgainstTheRest(rows, label);
            (float l1, float l2) = (report.L1Regularization, report.L2Regularization);
            double witness = options.Loss == NesterovLoss.Hinge
                ? Witness.Objective(data, l1, l2, options.FitBias)
                : SquaredHingeWitness.Objective(data, l1, l2, options.FitBias);
            Check.BelowWitness(report, witness);

            // A witness that is far from the optimum would let a false bound pass.
            Assert.InRange(witness / report.Objective, 0.98, options.Loss == NesterovLoss.Hinge ? 1.1 : 1.001);
        }
    }

    [Fact]
    public void BalancedClassesHaveTheOptimumThatTheyHaveAlone() => Assert.All(Trainers.Both(), options =>
    {
        TopicRow[] rows = [.. Rows.Where((row, i) => row.Label < 3 || i < 100)];
        options.BalanceClasses = true;
        Fit together = Run(rows, options);
        options.MaximumNumberOfIterations = 10_000;
        options.ConvergenceTolerance = 1e-5;
        Fit alone = Run(rows, options);
        Assert.Equal((Classes, 0), (together.InBlocks, alone.InBlocks));
        Assert.All(alone.Reports, (report, k) => Check.SameOptimum(report, together.Reports[k]));
    });

    [Fact]
    public void EachClassGetsTheStrengthThatASearchChose()
    {
        var options = new SrsgOptions { RegularizationSearch = RegularizationSearch.BestScore, NumberOfFolds = 2 };
        Fit fit = Run([.. Rows.Where(row => row.Label < 3)], options);
        string[] log = [.. fit.Log.Entries.Select(entry => entry.Text)];
        string choice = Assert.Single(log, text => text.Contains("chose the strength", StringComparison.Ordinal));

        Assert.Contains(log, text => text.Contains("Solved in a block of 3,", StringComparison.Ordinal));
        Assert.All(fit.Reports.Take(3), report => Assert.Contains(
            FormattableString.Invariant($"strength {report.L1Regularization:G4},"), choice, StringComparison.Ordinal));
    }

    [Fact]
    public void CollapsedClassesGetAWarning()
    {
        // So strong a penalty leaves every score near the bias of −1.
        Fit fit = Run(Rows[..66], new PsgOptions { Loss = NesterovLoss.Hinge, L2Regularization = 10 });
        Assert.Equal(Classes, fit.InBlocks);
        Assert.Contains(
            fit.Log.Warnings, text => text.Contains($"{Classes} classes have collapsed", StringComparison.Ordinal));
    }

    [Fact]
    public void IdenticalColumnsShareOneWeightAndTracesAreDropped()
    {
        TopicRow WithCopies(TopicRow row) => row.Map((j, _) => row.Features.GetItemOrDefault(j / 2 * 2));

        TopicRow[] rows = Array.ConvertAll(Rows, WithCopies);
        Fit together = Run(rows, new SrsgOptions());
        Fit alone = Run(rows, new SrsgOptions { MaximumNumberOfIterations = 10_000 });
        Assert.Equal(Classes, together.InBlocks);
        Assert.All(together.Weights, weights => Assert.All(weights.Chunk(2), pair => Assert.Equal(0, pair[1])));
        Assert.InRange(together.NonZeros, 0.9 * alone.NonZeros, 1.02 * alone.NonZeros);
    }

    [Theory]
    [InlineData(1, 1e-7f)]
    [InlineData(1e25f, null)]
    public void AClassThatLagsIsFinishedAlone(float unit, float? l1)
    {
        // Steps in floats make little headway at the tiny λ₁, and overflow on the large values.
        TopicRow[] rows = [.. Rows.Take(66).Select(row => row.Map((_, x) => unit * x))];
        var options = new SrsgOptions { L1Regularization = l1, Loss = NesterovLoss.SquaredHinge };
        Fit fit = Run(rows, options);
        Assert.Equal(Classes, fit.InBlocks);
        Assert.Contains(fit.Log.Entries, entry => entry.Text.Contains("Left its block", StringComparison.Ordinal));
        CheckReports(rows, fit);
    }

    [Fact]
    public void ThreadsTheMemoryBudgetAndAListenerDoNotChangeTheModel() => Assert.All(Trainers.Both(), options =>
    {
        options.NumberOfThreads = 1;
        Fit expected = Run(Rows, options);
        options.NumberOfThreads = 5;
        Assert.Equal(expected.Bits, Run(Rows, options).Bits);
        options.MemoryBudgetInBytes = 1;
        Assert.Equal(expected.Bits, Run(Rows, options).Bits);
        options.Progress = new OnProgress(_ => { });
        Assert.Equal(expected.Bits, Run(Rows, options).Bits);
        Assert.Equal(Classes, expected.InBlocks);
    });

    [Fact]
    public void AListenerHearsOfEachPassOfEachClassInTurn() => Assert.All(Trainers.Both(), options =>
    {
        List<(TrainingProgress Progress, int Thread)> heard = [];
        options.NumberOfThreads = 4;
        options.Progress = new OnProgress(progress => heard.Add((progress, Environment.CurrentManagedThreadId)));
        Fit fit = Run(Rows, options);
        Assert.All(heard, each => Assert.Equal(Environment.CurrentManagedThreadId, each.Thread));
        Assert.Equal(
            fit.Reports.SelectMany(report => Enumerable.Range(1, report.Iterations)),
            heard.Select(each => each.Progress.Iteration));
        TrainingProgress last = heard[^1].Progress;
        Assert.Equal(fit.Reports[^1].Objective, last.Objective);
        Assert.Equal(fit.Reports[^1].NonZeroWeights, last.NonZeroWeights);
    });

    [Fact]
    public void CancellingEndsTheFitAtOnce()
    {
        using var source = new CancellationTokenSource();
        int heard = 0;
        var listener = new OnProgress(_ =>
        {
            heard++;
            source.Cancel();
        });
        var options = new PsgOptions { Progress = listener, CancellationToken = source.Token };
        Assert.Throws<OperationCanceledException>(() => Run(Rows, options));
        Assert.Equal(1, heard);
    }

    [Theory]
    [InlineData("standardised")]
    [InlineData("not negative")]
    [InlineData("a rule")]
    [InlineData("a budget")]
    [InlineData("a limit on passes")]
    [InlineData("a tight tolerance")]
    [InlineData("the restarted method")]
    [InlineData("a tiny λ₂")]
    public void OptionsThatABlockCannotHonourKeepEachClassAlone(string name)
    {
        PsgOptions options = name switch
        {
            "standardised" => new() { StandardizeFeatures = true },
            "not negative" => new() { EnforceNonNegativity = true },
            "a rule" => new() { FeatureRules = [new FeatureRule("3") { Maximum = 0 }] },
            "a budget" => new() { MaximumNonZeroWeights = 2 },
            "a limit on passes" => new() { MaximumNumberOfIterations = 3 },
            "a tight tolerance" => new() { ConvergenceTolerance = 1e-5 },
            "the restarted method" => new() { Method = NesterovMethod.Restarted },
            _ => new() { L2Regularization = 1e-6f },
        };
        Assert.Equal(0, Run(Rows[..66], options).InBlocks);
    }

    [Theory]
    [InlineData("one row")]
    [InlineData("one class")]
    [InlineData("two classes")]
    [InlineData("a dense row")]
    [InlineData("a column in raw units")]
    [InlineData("an outlier")]
    public void RowsThatDoNotSuitABlockKeepEachClassAlone(string name)
    {
        TopicRow[] rows = name switch
        {
            "one row" => Rows[..1],
            "one class" => [.. Rows.Where(row => row.Label == 4)],
            "two classes" => [.. Rows.Where(row => row.Label < 2)],
            "a dense row" => [.. Rows[..66], Rows[0].Map((_, _) => 0.03f)],
            "a column in raw units" => [.. Rows[..66].Select((row, i) => row.Map((j, x) => j == 0 ? 20 + i : x))],
            _ => [.. Rows[..66], Rows[0].Map((_, x) => 1e9f * x)],
        };
        Fit fit = Run(rows, new SrsgOptions());
        Assert.Equal(0, fit.InBlocks);
        CheckReports(rows, fit);
    }

    private static Fit Run(TopicRow[] rows, NesterovTrainerOptions options)
    {
        var log = new ListLogger();
        options.Logger = log;
        options.ExampleWeightColumnName = nameof(TopicRow.Weight);
        LinearMulticlassModelParameters model = Trainers.Multiclass(options).Fit(TopicRows.View(rows, Classes)).Model;
        return new Fit(ClassRows.Weights(model), [.. model.GetBiases()], model.GetTrainingReports()!, log);
    }

    /// <summary>Each class that has rows is within the tolerance, and its report describes its model.</summary>
    private static void CheckReports(TopicRow[] rows, Fit fit, double tolerance = 0.01)
    {
        foreach (int label in rows.Select(row => (int)row.Label).Distinct())
        {
            TrainingReport report = fit.Reports[label];
            double objective = TopicRows.AgainstTheRest(rows, label).Objective(
                fit.Weights[label], fit.Biases[label], report.L1Regularization, report.L2Regularization, report.Loss);
            Check.Close(objective, report.Objective, 1e-8);
            Assert.Equal(StopReason.Converged, report.StopReason);
            Assert.InRange(report.RelativeGap, 0, tolerance);
            Assert.Equal(fit.Weights[label].Count(weight => weight != 0), report.NonZeroWeights);
        }
    }

    private sealed record Fit(float[][] Weights, float[] Biases, IReadOnlyList<TrainingReport> Reports, ListLogger Log)
    {
        /// <summary>The classes that started in a block.</summary>
        public int InBlocks => Log.Entries.Count(entry => entry.Text.Contains(" block ", StringComparison.Ordinal));

        public int NonZeros => Reports.Sum(report => report.NonZeroWeights);

        public int[] Bits =>
            [.. Weights.Append(Biases).SelectMany(each => each).Select(BitConverter.SingleToInt32Bits)];
    }
}
