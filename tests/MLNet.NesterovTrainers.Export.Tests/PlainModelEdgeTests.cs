using Microsoft.ML.Trainers;

namespace MLNet.NesterovTrainers.Export.Tests;

/// <summary>The card and every format agree with the pipeline at edges that random tables do not reach.</summary>
public class PlainModelEdgeTests
{
    private static readonly Dictionary<string, Lazy<Example>> Edges = new Func<Example>[]
    {
        AChangedThreshold, AScoreAtTheThreshold, HugeScoresOfManyClasses, EveryClassIsVeryUnlikely,
        NoClassIsPossible, InfiniteScoresOfManyClasses, ANormalizedNumberFarFromZero,
    }.ToDictionary(edge => edge.Method.Name, edge => new Lazy<Example>(edge));

    public static TheoryData<string> Names => [.. Edges.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void Card(string edge)
    {
        static Prediction Of(ScorecardResult row) =>
            new([.. row.Scores], row.ClassName ?? row.IsPositive.ToString(), [.. row.Probabilities]);

        Example example = Edges[edge].Value;
        example.Check(Array.ConvertAll(example.OfCard, Of));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void CSharp(string edge) => Edges[edge].Value.CheckCSharp();

    [Theory]
    [MemberData(nameof(Names))]
    public void Onnx(string edge) => Edges[edge].Value.CheckOnnx();

    [Theory]
    [MemberData(nameof(Names))]
    public void Sqlite(string edge) => Edges[edge].Value.CheckSql(SqlDialect.Sqlite);

    [PostgreSqlTheory]
    [MemberData(nameof(Names))]
    public void PostgreSql(string edge) => Edges[edge].Value.CheckSql(SqlDialect.PostgreSql);

    [Theory]
    [MemberData(nameof(Names))]
    public void SqlServer(string edge) => Edges[edge].Value.CheckSql(SqlDialect.SqlServer);

    private static Example AChangedThreshold()
    {
        float[][] rows = [.. Enumerable.Range(-20, 41).Select(k => new[] { k / 10f })];
        var table =
            new TableOfValues(Small.Column("Features", rows), Small.Column("Label", rows.Select(x => x[0] > 0)));
        BinaryClassificationCatalog binary = new MLContext(1).BinaryClassification;
        var predictor = binary.Trainers.LbfgsLogisticRegression().Fit(table);

        var example = new Example(binary.ChangeModelThreshold(predictor, 1.5f), table);
        Assert.Contains(example.OfCard, row => row is { Score: > 0.1, IsPositive: false });
        return example;
    }

    private static Example AScoreAtTheThreshold()
    {
        var table = new TableOfValues(
            Small.Column<float[]>("Features", [[0], [0]]), Small.Column("Label", [true, false]));

        var example = new Example(
            new MLContext(1).BinaryClassification.Trainers.LbfgsLogisticRegression().Fit(table), table);
        Assert.Equal(example.Card.Threshold, example.OfCard[0].Score);
        return example;
    }

    private static Example HugeScoresOfManyClasses()
    {
        var trainer = new MLContext(1).MulticlassClassification.Trainers.LbfgsMaximumEntropy();

        Example example = ThreeClasses(trainer, [[1000, 0, 0], [0, -1000, -1000], [0, 0, 10_000]]);
        Assert.Contains(example.OfCard, row => double.IsInfinity(Math.Exp(row.Score)));
        return example;
    }

    private static Example InfiniteScoresOfManyClasses()
    {
        var trainer = new MLContext(1).MulticlassClassification.Trainers.LbfgsMaximumEntropy();

        Example example = ThreeClasses(trainer, [[1, 0, 0], [0, 1, 0], [float.PositiveInfinity, 0, 0]]);
        Assert.All(example.OfCard[2].Probabilities, probability => Assert.Equal(double.NaN, probability));
        return example;
    }

    /// <summary>The probabilities are then ratios of tiny numbers.</summary>
    private static Example EveryClassIsVeryUnlikely()
    {
        Example example = ThreeClasses(RisingOneVersusAll(), [[-8, -8.25f, -9], [-9, -8.5f, -8.25f], [-10, -9, -12]]);
        Assert.All(example.OfCard, row => Assert.InRange(row.Score, -70, -20));
        return example;
    }

    /// <summary>The parts of the classes are then all zero, and cannot be divided by their sum.</summary>
    private static Example NoClassIsPossible()
    {
        Example example = ThreeClasses(RisingOneVersusAll(), [[1, 0, 0], [-1e7f, -2e7f, -3e7f]]);
        Assert.Equal([0, 0, 0], example.OfCard[1].Probabilities);
        return example;
    }

    private static OneVersusAllTrainer RisingOneVersusAll()
    {
        var ml = new MLContext(1);
        var options = new LbfgsLogisticRegressionBinaryTrainer.Options { EnforceNonNegativity = true };
        return ml.MulticlassClassification.Trainers.OneVersusAll(
            ml.BinaryClassification.Trainers.LbfgsLogisticRegression(options));
    }

    /// <summary>A database holds 1000000.1 where the pipeline saw the Single 1000000.125.</summary>
    private static Example ANormalizedNumberFarFromZero()
    {
        float[] values = [.. Enumerable.Range(0, 60).Select(row => 1e6f + (row / 8f))];
        var table =
            new TableOfValues(Small.Column("x", values), Small.Column("Label", values.Select(x => x > 1e6 + 3)));
        var ml = new MLContext(1);
        ITransformer model = ml.Transforms.Concatenate("Features", "x")
            .Append(ml.Transforms.NormalizeMinMax("Features", fixZero: false))
            .Append(ml.BinaryClassification.Trainers.LbfgsLogisticRegression())
            .Fit(table);
        return new Example(model, table);
    }

    /// <summary>Trains on rows in which each class has a feature of its own, and scores other rows.</summary>
    private static Example ThreeClasses(IEstimator<ITransformer> trainer, float[][] scored)
    {
        static TableOfValues Table(float[][] rows) => new(
            Small.Column("Features", rows), Small.Column("Label", rows.Select((_, row) => $"class {row % 3}")));

        float[][] own = [[1, 0, 0], [0, 1, 0], [0, 0, 1]];
        ITransformer model = new MLContext(1).Transforms.Conversion.MapValueToKey("Label")
            .Append(trainer)
            .Fit(Table([.. Enumerable.Range(0, 90).Select(row => own[row % 3])]));
        return new Example(model, Table(scored));
    }
}
