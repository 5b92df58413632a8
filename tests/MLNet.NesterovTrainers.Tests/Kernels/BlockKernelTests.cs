using System.Numerics;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Optimization;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Tests.Kernels;

/// <summary>
/// Each kernel of a block against a plain loop for each problem, on rows of every length up to a few vectors. CI
/// repeats them with narrower vectors, and with none.
/// </summary>
public sealed class BlockKernelTests : IDisposable
{
    private const int Width = 20;
    private const double FloatError = 1e-5;

    private readonly Arena _arena = new();
    private readonly Random _random = new(1);

    private static IEnumerable<int> Places => Enumerable.Range(0, Vector<float>.Count);

    public void Dispose() => _arena.Dispose();

    [Fact]
    public void ProductsMatchPlainLoops() => Assert.All(Rows(), row =>
    {
        Buffer<Vector<float>> weights = Columns(Draw);
        Vector<float> inFloats = row.Dot(weights, out Vector<float> squaredNorm);
        BlockDoubles inDoubles = row.DotInDoubles(weights);
        foreach (int place in Places)
        {
            double expected = Sum(row, (x, j) => x * weights[j][place]);
            Assert.Equal(expected, inFloats[place], FloatError);
            Assert.Equal(expected, inDoubles[place], 1e-14);
            Assert.Equal(Sum(row, (x, _) => x * x), squaredNorm[place], FloatError);
        }
    });

    [Fact]
    public void ThresholdedProductsMatchPlainLoops() => Assert.All(Rows(), row =>
    {
        Buffer<ThresholdedWeights> weights = Columns(() => new ThresholdedWeights(Draw(), Vector.Abs(Draw())));
        Vector<float> threshold = Vector.Abs(Draw());
        Vector<float> product = row.Dot(weights, threshold, out Vector<float> squaredNorm);
        foreach (int place in Places)
        {
            double Soft(double z) => Math.Sign(z) * Math.Max(0, Math.Abs(z) - threshold[place]);

            double expected = Sum(row, (x, j) => x * weights[j].Step[place] * Soft(weights[j].Z[place]));
            Assert.Equal(expected, product[place], FloatError);
            Assert.Equal(Sum(row, (x, j) => x * x * weights[j].Step[place]), squaredNorm[place], FloatError);
        }
    });

    [Fact]
    public void AdditionsMatchPlainLoopsAndLeaveTheRestAlone() => Assert.All(Rows(), row =>
    {
        Vector<float> start = Draw();
        Vector<float> a = Draw();
        Buffer<Vector<float>> floats = Columns(() => start);
        Buffer<ThresholdedWeights> thresholded = Columns(() => new ThresholdedWeights(start, start));
        Buffer<BlockDoubles> doubles = Columns(() => Widen(start));
        row.AddTo(a, floats);
        row.AddTo(a, thresholded);
        row.AddTo(Widen(a), doubles);
        for (int j = 0; j < Width; j++)
        {
            Assert.Equal(start, thresholded[j].Step);
            foreach (int place in Places)
            {
                double expected = start[place] + ((double)a[place] * row.ValueAt(j));
                Assert.Equal(expected, floats[j][place], FloatError);
                Assert.Equal(expected, thresholded[j].Z[place], FloatError);
                Assert.Equal(expected, doubles[j][place], 1e-14);
            }
        }
    });

    [Theory]
    [InlineData(0.5f)]
    [InlineData(-0.5f)]
    [InlineData(-0.25f)]
    [InlineData(-0f)]
    public void AValueWithinTheThresholdBecomesAPositiveZero(float value) => Assert.Equal(
        Vector<int>.Zero, Vector.AsVectorInt32(BlockKernels.SoftThreshold(new(value), new(0.5f))));

    [Theory]
    [InlineData(NesterovLoss.Hinge)]
    [InlineData(NesterovLoss.SquaredHinge)]
    public void ALossAnswersTheSameForABlockAsForOneProblem(NesterovLoss kind)
    {
        ILoss loss = Losses.Of(kind);
        foreach (float alpha in new[] { 0, 0.25f, 1 })
        {
            foreach (float slack in new[] { -3, -0.125f, 0, 0.125f, 3 })
            {
                (Vector<float> alphas, Vector<float> slacks) = (new(alpha), new(slack));
                Assert.Equal(loss.Value(slack), loss.Value(slacks)[1]);
                Assert.Equal(loss.DualValue(alpha), loss.DualValue(alphas)[1]);
                Assert.Equal(loss.IsAtBound(alpha, slack), loss.IsAtBound(alphas, slacks)[1] != 0);
                Assert.Equal(loss.DualStep(alpha, slack, 2), loss.DualStep(alphas, slacks, new(2))[1], FloatError);
            }
        }
    }

    private static BlockDoubles Widen(Vector<float> values) =>
        new(Vector.WidenLower(values), Vector.WidenUpper(values));

    private static double Sum(Row row, Func<double, int, double> term) =>
        Enumerable.Range(0, Width).Sum(j => term(row.ValueAt(j), j));

    private Vector<float> Draw() => new([.. Places.Select(_ => (2 * _random.NextSingle()) - 1)]);

    private Buffer<T> Columns<T>(Func<T> make)
        where T : unmanaged
    {
        Buffer<T> columns = _arena.Allocate<T>(Width);
        for (int j = 0; j < Width; j++)
        {
            columns[j] = make();
        }

        return columns;
    }

    private IEnumerable<Row> Rows() => Enumerable.Range(0, Width + 1).Select(count =>
    {
        int[] columns = [.. Enumerable.Range(0, Width)];
        _random.Shuffle(columns);
        var row = new Row(_arena.Allocate<float>(2 * count), 0, count, dense: false);
        columns.Take(count).Order().ToArray().CopyTo(row.Indices);
        columns.Take(count).Select(_ => _random.NextSingle() - 0.5f).ToArray().CopyTo(row.Values);
        return row;
    });
}
