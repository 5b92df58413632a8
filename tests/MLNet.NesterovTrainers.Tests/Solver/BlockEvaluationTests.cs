using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Optimization;
using MLNet.NesterovTrainers.Optimization.Blocks;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Tests.Solver;

/// <summary>The shared gap evaluation against that of one problem, at iterates that no solver has chosen.</summary>
public sealed class BlockEvaluationTests : IDisposable
{
    private readonly RowStore _store = new(new MemoryBudget(long.MaxValue), ".");
    private readonly Workers _workers = new(1, default);
    private readonly Random _random = new(1);

    public void Dispose() => _store.Dispose();

    [Theory]
    [InlineData(true, 0, 0.05)]
    [InlineData(true, 0.001, 0)]
    [InlineData(true, 0.001, 0.01)]
    [InlineData(false, 0, 0.05)]
    [InlineData(false, 0.001, 0)]
    public void EachProblemGetsTheCertificateOfItsOwnRowsSharesAndStrengths(bool hasBias, double l1, double l2)
    {
        Compare<Hinge>(NesterovLoss.Hinge, hasBias, l1, l2);
        Compare<SquaredHinge>(NesterovLoss.SquaredHinge, hasBias, l1, l2);
    }

    /// <summary>A block does not account for the rounding of u, so a bound that rests on it could be false.</summary>
    [Theory]
    [InlineData(1e-3, true)]
    [InlineData(1e-12, false)]
    public void APenaltyNearTheRoundingOfTheCorrelationsGetsNoBound(double l1, bool hasBound)
    {
        RowSet rows = Read(TopicRows.AgainstTheRest(TopicRows.Generate(90, classes: 3), label: 0));
        var statistics = new ColumnStatistics(rows, true, skipsOutliers: true, _store.Arena, _workers);
        var shape = PenaltyShape.Uniform(rows.Width, ColumnShape.Plain);
        var family = new ObjectiveFamily(rows, NesterovLoss.Hinge, shape, HasBias: true, statistics);
        var block = new ProblemBlock(rows, [new(family, [.. Enumerable.Range(0, rows.Count)])], _store.Arena)
        {
            Objectives = [family.At(Penalty.ElasticNet(l1, 0))],
        };
        Scatter(block);
        var evaluation = new BlockEvaluation<Hinge>(block, _store.Arena, _workers);
        evaluation.Run();

        Assert.Equal(hasBound, evaluation.ResultOf(0).Certificate.LowerBound > 0);
    }

    [Fact]
    public void ABlockRefusesADenseRow()
    {
        RowSet rows = Read(Dataset.Dense((true, [1, 2]), (false, [2, 1])));
        Assert.Throws<ArgumentException>(() => new ProblemBlock(rows, [], _store.Arena));
    }

    private RowSet Read(Dataset data)
    {
        IDataView view = data.View();
        var options = new PsgOptions { ExampleWeightColumnName = "Weight" };
        var columns = TrainingColumns.Find(view.Schema, options, keyLabel: false);
        return new TrainingData(view, columns, _store, _workers).Rows;
    }

    private void Compare<TLoss>(NesterovLoss kind, bool hasBias, double l1, double l2)
        where TLoss : struct, ILoss
    {
        Dataset data = TopicRows.AgainstTheRest(TopicRows.Generate(90, classes: 3), label: 0);
        RowSet rows = Read(data.Map((row, i) => row with { Weight = 0.1f + (i % 4) }));
        var statistics = new ColumnStatistics(rows, hasBias, skipsOutliers: true, _store.Arena, _workers);
        var shape = PenaltyShape.Uniform(rows.Width, ColumnShape.Plain);
        SharedProblem Problem(int place)
        {
            int[] numbers = [.. Enumerable.Range(0, rows.Count).Where(i => i % 10 != place)];
            RowSet own = rows.Subset(_store.Arena, numbers.Contains).With(new(1 + place, Balance: place % 2 == 0));
            return new SharedProblem(new ObjectiveFamily(own, kind, shape, hasBias, statistics), numbers);
        }

        // One place stays empty.
        SharedProblem[] problems = [.. Enumerable.Range(0, ProblemBlock.Size - 1).Select(Problem)];
        var block = new ProblemBlock(rows, problems, _store.Arena)
        {
            Objectives = [.. problems.Select((each, k) => each.Family.At(Penalty.ElasticNet(l1 * (k + 1), l2)))],
        };
        Scatter(block);
        var evaluation = new BlockEvaluation<TLoss>(block, _store.Arena, _workers);
        evaluation.Run();
        for (int place = 0; place < problems.Length; place++)
        {
            Certificate expected = EvaluateAlone<TLoss>(block, place);
            Certificate actual = evaluation.ResultOf(place).Certificate;
            Assert.True(expected.LowerBound > 0);
            Check.Close(expected.Objective, actual.Objective, 1e-12);
            Check.Close(expected.LowerBound, actual.LowerBound, 1e-12);
            float[] weights = block.WeightsOf(place);
            double[] scores = evaluation.ScoresOf(place);
            Assert.All(data.Rows, (row, i) =>
                Assert.Equal(Dataset.Score(row.Features, weights, block.Bias[place]), scores[i], 1e-12));
        }
    }

    private void Scatter(ProblemBlock block)
    {
        block.Bias = block.Gather(_ => block.HasBias ? _random.NextDouble() - 0.5 : 0);
        for (int j = 0; j < block.Weights.Length; j++)
        {
            block.Weights[j] = block.Gather(_ => _random.Next(3) * (_random.NextDouble() - 0.5));
        }

        for (int place = 0; place < block.Problems.Length; place++)
        {
            foreach (int row in block.Problems[place].RowNumbers)
            {
                block.Alpha[row].At(place) = _random.Next(2) * _random.NextSingle();
            }
        }
    }

    private Certificate EvaluateAlone<TLoss>(ProblemBlock block, int place)
        where TLoss : struct, ILoss
    {
        Objective objective = block.Objectives[place];
        var model = new Iterate(objective.Rows.Width, _store.Arena);
        model.CopyFrom(block.WeightsOf(place), block.Bias[place]);
        var alone = new GapEvaluation(objective.Rows, objective.HasBias, _store.Arena, _workers);
        block.AlphaOf(place).CopyTo(alone.Alpha.Span);
        alone.Run<TLoss>(model);
        return new Certificate(
            alone.Loss + objective.Penalty.Value(model),
            alone.LowerBound(objective.Penalty, model, objective.Statistics));
    }
}
