namespace MLNet.NesterovTrainers.Tests.Rules;

/// <summary>A rule with a class name binds that class and no other, on every way to a model.</summary>
public class ClassRuleTests
{
    private static readonly string[] Names = ["ant", "bee", "cat"];

    // Class k lies along axis k, so it wants a positive weight on feature k and negative ones on the other two.
    private static readonly ClassRow[] Rows = ClassRows.Generate(450, Names.Length);

    private static readonly FeatureRule[] ForEveryClass = [new("2") { Minimum = -0.2f }];

    private static readonly FeatureRule[] ForBee =
    [
        new("0") { ClassName = "bee", Minimum = 0 },
        new("1") { ClassName = "bee", Maximum = 0.25f },
        new("2") { ClassName = "bee", PenaltyFactor = float.PositiveInfinity },
        new("30") { ClassName = "bee", PenaltyFactor = 0 },
    ];

    public static TheoryData<NesterovMethod, bool, int?> Ways => new()
    {
        { NesterovMethod.Certified, false, null },
        { NesterovMethod.Certified, true, null },
        { NesterovMethod.Certified, false, 4 },
        { NesterovMethod.Certified, true, 4 },
        { NesterovMethod.Stochastic, false, null },
        { NesterovMethod.Restarted, false, null },
        { NesterovMethod.Restarted, true, null },
    };

    [Fact]
    public void ASignForOneClassCostsNoAccuracyWhereOneForAllDoes() => Assert.All(Trainers.Both(), options =>
    {
        // The risk is low, medium or high as feature 0, the debt, and three others add up.
        static IDataView Loans(int count, int seed) => View(
            from row in ClassRows.Generate(count, classes: 1, distance: 0, seed)
            let risk = row.Features[..4].Sum() + (0.4 * row.Features[4])
            let features = row.Features.Select((value, j) => j < 4 ? value : 0).ToArray()
            select new ClassRow(risk < -1 ? 0u : risk < 1 ? 1u : 2u, features),
            ["low", "medium", "high"]);

        var loans = new ClassSplit(Loans(2000, seed: 1), Loans(2000, seed: 2));
        double AccuracyWith(params FeatureRule[] rules)
        {
            options.FeatureRules = rules;
            return loans.Accuracy(Trainers.Multiclass(options).WithProbabilities().Fit(loans.Train));
        }

        double free = AccuracyWith();
        Assert.InRange(free, 0.86, 0.91);
        Assert.InRange(AccuracyWith(new FeatureRule("0") { Minimum = 0 }), 0, free - 0.04);
        Assert.Equal(free, AccuracyWith(new FeatureRule("0") { Minimum = 0, ClassName = "high" }), 0.005);
    });

    [Theory]
    [MemberData(nameof(Ways))]
    public void AFitBindsTheNamedClassAlone(NesterovMethod method, bool standardise, int? budget) =>
        Assert.All(Both(method, standardise, budget), options =>
            BindsBeeAlone(options, trainer => trainer.Fit(View(Rows)).Model));

    [Theory]
    [MemberData(nameof(Ways))]
    public void AnUpdateBindsTheNamedClassAlone(NesterovMethod method, bool standardise, int? budget) =>
        Assert.All(Both(method, standardise, budget), options =>
        {
            // Within a budget, the earlier model must leave room for the feature that is always in.
            var start = Trainers.Multiclass(new PsgOptions { MaximumNonZeroWeights = 3 }).Fit(View(Rows)).Model;
            ClassRow[] withoutBees = [.. Rows[..90].Where(row => row.Label != 1)];
            BindsBeeAlone(options, trainer => trainer.Update(View(Rows[..90]), start, Rows.Length).Model);
            BindsBeeAlone(options, trainer => trainer.Update(View(withoutBees), start, Rows.Length).Model);
            BindsBeeAlone(options, trainer => trainer.Update(View([]), start, Rows.Length).Model);

            // Without earlier rows, the model is only a warm start.
            BindsBeeAlone(options, trainer => trainer.Update(View(Rows[..90]), start, 0).Model);
        });

    [Fact]
    public void AClassThatFirstHasRowsInAnUpdateIsBound() => Assert.All(Trainers.Both(), options =>
    {
        options.FeatureRules = ForBee;
        var start = Trainers.Multiclass(options).Fit(View(Rows.Where(row => row.Label != 1))).Model;
        Assert.All(ClassRows.Weights(start)[1], weight => Assert.Equal(0, weight));
        BindsBeeAlone(options, trainer => trainer.Update(View(Rows), start, 300).Model);
    });

    [Theory]
    [InlineData(RegularizationSearch.None, null)]
    [InlineData(RegularizationSearch.BestScore, null)]
    [InlineData(RegularizationSearch.OneStandardError, 4)]
    public void ProbabilitiesKeepEachClassWithinItsOwnLimits(RegularizationSearch search, int? budget) =>
        Assert.All(Both(NesterovMethod.Certified, standardise: true, budget), options =>
        {
            options.RegularizationSearch = search;
            options.NumberOfFolds = 2;
            options.FeatureRules = ForBee;
            var model = Trainers.Multiclass(options).WithProbabilities().Fit(View(Rows)).Model;
            float[][] weights = ClassRows.Weights(model);
            KeepsTheRulesOfBee(weights[1]);
            Assert.InRange(weights[1][1], 0.2f, 0.25f);
            Assert.InRange(weights[2][2], 0.5f, float.MaxValue);
        });

    [Fact]
    public void TheFoldsOfASearchKeepTheRulesOfEachClass()
    {
        // With all features kept from two of three classes, held-out rows cannot tell those two apart.
        static double BestScore(params string[] blinded)
        {
            var log = new ListLogger();
            var options = new PsgOptions
            {
                RegularizationSearch = RegularizationSearch.BestScore,
                NumberOfFolds = 2,
                Logger = log,
                FeatureRules = [.. blinded.Select(Blind)],
            };
            Trainers.Multiclass(options).Fit(View(Rows));
            string choice = log.Entries.Single(entry => entry.Text.Contains("chose", StringComparison.Ordinal)).Text;
            return double.Parse(choice.Split(' ')[^1].TrimEnd('.'), System.Globalization.CultureInfo.InvariantCulture);
        }

        static FeatureRule Blind(string name) =>
            new("Features") { ClassName = name, PenaltyFactor = float.PositiveInfinity };

        Assert.InRange(BestScore(), 0.75, 1);
        Assert.InRange(BestScore("ant", "bee"), 0.5, 0.67);
    }

    [Fact]
    public void OppositeSignsMakeAProbabilityMonotone()
    {
        // Left alone, feature 0 lowers the probability of a bee, most of all by raising the score of an ant.
        FeatureRule[] rules = [new("0") { Maximum = 0 }, new("0") { ClassName = "bee", Minimum = 0 }];
        ITransformer model = Trainers.Multiclass(new PsgOptions { FeatureRules = rules }).WithProbabilities()
            .Fit(View(Rows));
        IEnumerable<float> BeesAt(float value) => model
            .Transform(View(Rows.Select(row => row with { Features = [value, .. row.Features[1..]] })))
            .GetColumn<float[]>("Score").Select(probabilities => probabilities[1]);

        Assert.All(BeesAt(-3).Zip(BeesAt(3)), pair => Assert.True(pair.First <= pair.Second + 1e-6));
    }

    [Fact]
    public void ARuleOnATablesColumnReachesItsFeaturesInOneClass()
    {
        var ml = new MLContext(1);
        IDataView table = ml.Data.LoadFromEnumerable(Enumerable.Range(0, 300).Select(i => new Animal(i / 100, i)));
        var rule = new FeatureRule(nameof(Animal.Size)) { ClassName = "1", Minimum = 0 };
        ITransformer model = ml.Transforms.Conversion.MapValueToKey("Label")
            .Append(ml.Transforms.FeaturizeTable("Features", nameof(Animal.Size)))
            .Append(Trainers.Multiclass(new PsgOptions { FeatureRules = [rule] }))
            .Fit(table);
        float[][] scores = [.. model.Transform(table).GetColumn<float[]>("Score")];
        bool EverFalls(int k) => scores.Zip(scores.Skip(1)).Any(pair => pair.Second[k] < pair.First[k] - 1e-5);

        // Left alone, the middle class's score rises and then falls.
        Assert.True(EverFalls(0));
        Assert.False(EverFalls(1));
    }

    [Fact]
    public void ALaterRuleReplacesAnEarlierOneWithinEachClass()
    {
        static bool[] UsesFeature(params FeatureRule[] rules) => Array.ConvertAll(
            ClassRows.Weights(Trainers.Multiclass(new PsgOptions { FeatureRules = rules }).Fit(View(Rows)).Model),
            weights => weights[0] != 0);

        var outOfAll = new FeatureRule("0") { PenaltyFactor = float.PositiveInfinity };
        var freeForBee = new FeatureRule("0") { ClassName = "bee" };
        Assert.Equal([false, true, false], UsesFeature(outOfAll, freeForBee));
        Assert.Equal([false, false, false], UsesFeature(freeForBee, outOfAll));
    }

    [Fact]
    public void ABudgetCountsWhatEachClassKeepsIn()
    {
        static FeatureRule In(string feature, string name) => new(feature) { ClassName = name, PenaltyFactor = 0 };
        static float[][] Fit(params FeatureRule[] rules) => ClassRows.Weights(
            Trainers.Multiclass(new PsgOptions { MaximumNonZeroWeights = 1, FeatureRules = rules })
                .Fit(View(Rows)).Model);

        float[][] weights = Fit(In("10", "ant"), In("11", "bee"));
        Assert.Equal([10, 11, 2], weights.Select(each => Array.FindIndex(each, weight => weight != 0)));
        var error = Assert.Throws<InvalidOperationException>(() => Fit(In("10", "bee"), In("11", "bee")));
        Assert.Contains("keep 2 features in the model of class 'bee'", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void AnUnknownClassIsRefusedWithTheKnownOnes()
    {
        var start = Trainers.Multiclass(new PsgOptions()).Fit(View(Rows)).Model;
        var trainer = Trainers.Multiclass(new PsgOptions { FeatureRules = [new("0") { ClassName = "Cat" }] });
        Action[] uses =
        [
            () => trainer.Fit(View(Rows)),
            () => trainer.WithProbabilities().Fit(View(Rows)),
            () => trainer.Update(View(Rows), start, 10),
            () => trainer.Update(View([]), start, 10),
        ];
        Assert.All(uses, use => Assert.Contains(
            "ClassName 'Cat', which is not a class of label column 'Label'. Its classes are 'cat', 'ant', 'bee'.",
            Assert.Throws<ArgumentOutOfRangeException>(use).Message,
            StringComparison.Ordinal));
    }

    [Fact]
    public void ABinaryTrainerRefusesAClassNameWhenItIsMade()
    {
        var catalog = new MLContext(1).BinaryClassification.Trainers;
        Action[] uses =
        [
            () => catalog.NesterovPsg(new PsgOptions { FeatureRules = ForBee }),
            () => catalog.NesterovSrsg(new SrsgOptions { FeatureRules = ForBee }),
        ];
        Assert.All(uses, use => Assert.Contains(
            "ClassName of the rule for '0' is for the multiclass trainers",
            Assert.Throws<ArgumentOutOfRangeException>(use).Message,
            StringComparison.Ordinal));
    }

    [Fact]
    public void AKeyWithoutValuesGoesByItsNumbersOrByTheModelsNames()
    {
        IDataView unnamed = ClassRows.View(Rows, Names.Length);
        static NesterovMulticlassTrainer Without0(string name) => Trainers.Multiclass(
            new PsgOptions { FeatureRules = [new("0") { ClassName = name, PenaltyFactor = float.PositiveInfinity }] });
        static IEnumerable<bool> UsesFeature(LinearMulticlassModelParameters model) =>
            ClassRows.Weights(model).Select(weights => weights[0] != 0);

        Assert.Equal([true, false, true], UsesFeature(Without0("1").Fit(unnamed).Model));
        var named = Trainers.Multiclass(new PsgOptions()).Fit(View(Rows)).Model;
        Assert.Equal([true, false, true], UsesFeature(Without0("bee").Update(unnamed, named, 450).Model));
    }

    private static NesterovTrainerOptions[] Both(NesterovMethod method, bool standardise, int? budget)
    {
        NesterovTrainerOptions[] both =
            [new SrsgOptions { MaximumNonZeroWeights = budget }, new PsgOptions { MaximumNonZeroWeights = budget }];
        foreach (NesterovTrainerOptions options in both)
        {
            options.Method = method;
            options.StandardizeFeatures = standardise;
            options.MaximumNumberOfIterations = method == NesterovMethod.Certified ? null : 20;
        }

        return both;
    }

    /// <summary>
    /// Classes are solved apart. So the named one must get the very weights that it gets when its rules bind all, and
    /// the others those that they get without its rules.
    /// </summary>
    private static void BindsBeeAlone(
        NesterovTrainerOptions options, Func<NesterovMulticlassTrainer, LinearMulticlassModelParameters> fit)
    {
        float[][] With(IEnumerable<FeatureRule> rules)
        {
            options.FeatureRules = [.. ForEveryClass, .. rules];
            return ClassRows.Weights(fit(Trainers.Multiclass(options)));
        }

        float[][] noneBound = With([]);
        float[][] allBound = With(ForBee.Select(rule =>
            new FeatureRule(rule.Feature)
            {
                Minimum = rule.Minimum,
                Maximum = rule.Maximum,
                PenaltyFactor = rule.PenaltyFactor,
            }));
        float[][] actual = With(ForBee);
        Assert.Equal([noneBound[0], allBound[1], noneBound[2]], actual);
        Assert.All(Enumerable.Range(0, Names.Length), k => Assert.NotEqual(noneBound[k], allBound[k]));
        KeepsTheRulesOfBee(actual[1]);
    }

    private static void KeepsTheRulesOfBee(float[] weights)
    {
        Assert.InRange(weights[0], 0, float.MaxValue);
        Assert.InRange(weights[1], float.MinValue, 0.25f);
        Assert.Equal(0, weights[2]);
    }

    /// <summary>Some rows, under a key that lists all classes whether or not they have rows.</summary>
    private static IDataView View(IEnumerable<ClassRow> rows, string[]? names = null)
    {
        names ??= Names;
        var ml = new MLContext(1);
        IDataView classes = ml.Data.LoadFromEnumerable(names.Select(name => new NamedRow(name, Rows[0].Features)));
        NamedRow[] named = [.. rows.Select(row => new NamedRow(names[row.Label], row.Features))];
        ITransformer toKey = ml.Transforms.Conversion.MapValueToKey("Label").Fit(classes);
        return toKey.Transform(ml.Data.LoadFromEnumerable(named));
    }

    private sealed record Animal(int Label, float Size);

    private sealed record NamedRow(string Label, [property: VectorType(ClassRows.Width)] float[] Features);
}
