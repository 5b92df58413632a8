using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Optimization;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Tests.Kernels;

/// <summary>The vector form of the proximal step against the scalar one, which is checked on a grid.</summary>
public sealed class ProximalStepTests : IDisposable
{
    private const int Width = 21;

    private static readonly ColumnPenalty[] Unlimited =
        [new(L1: 0.5, L2: 0), new(L1: 0, L2: 2), new(L1: 0.3, L2: 1, Anchor: -1.5), ColumnPenalty.Fixed(0)];

    private static readonly ColumnPenalty[] Limited =
        [.. Unlimited, new(0.2, 0, Minimum: 0), new(0.1, 1, Anchor: 2, -0.25, 0.5), ColumnPenalty.Fixed(0.75)];

    private readonly Arena _arena = new();
    private readonly Random _random = new(1);

    public void Dispose() => _arena.Dispose();

    [Theory]
    [InlineData(false, "all columns")]
    [InlineData(false, "dense row")]
    [InlineData(false, "sparse row")]
    [InlineData(true, "all columns")]
    [InlineData(true, "dense row")]
    [InlineData(true, "sparse row")]
    public void TheVectorFormAgreesWithTheScalarForm(bool hasLimits, string way)
    {
        ColumnPenalty[] kinds = hasLimits ? Limited : Unlimited;
        ColumnPenalty[] columns = [.. Enumerable.Range(0, Width).Select(j => kinds[j % kinds.Length])];
        var plain = new Regularizer(Penalty.None, PenaltyShape.Uniform(Width, ColumnShape.Plain), BiasPenalty.Absent);
        var terms = new WorkingPenalty(_arena);
        terms.Load(plain.Anchored(columns, BiasPenalty.Absent), [.. Enumerable.Range(0, Width)]);
        for (int trial = 0; trial < 50; trial++)
        {
            double[] forces = Array.ConvertAll(columns, _ => (4 * _random.NextDouble()) - 2);
            double[] curvatures = Array.ConvertAll(columns, _ => 0.1 + _random.NextDouble());
            Buffer<double> z = Padded(j => forces[j] + (columns[j].L2 * columns[j].Anchor));
            Buffer<double> steps = Padded(j => terms.Step(j, curvatures[j]));
            Buffer<double> weights = Padded(_ => double.NaN);
            if (way == "all columns")
            {
                terms.Minimise(z, steps, weights);
            }
            else
            {
                terms.AddRow(RowOfOnes(dense: way == "dense row"), multiple: 0, z, steps, weights);
            }

            for (int j = 0; j < Width; j++)
            {
                double expected = columns[j].Minimiser(forces[j], curvatures[j]);
                Assert.Equal(expected, weights[j], 1e-13);
                Assert.Equal(expected == 0, weights[j] == 0);
            }
        }
    }

    private Buffer<double> Padded(Func<int, double> valueOf)
    {
        Buffer<double> vector = _arena.Zeros<double>(VectorBlock.Pad(Width));
        Enumerable.Range(0, Width).Select(valueOf).ToArray().CopyTo(vector.Span);
        return vector;
    }

    private Row RowOfOnes(bool dense)
    {
        var row = new Row(_arena.Allocate<float>(2 * Width), 0, Width, dense);
        row.Values.Fill(1);
        Enumerable.Range(0, row.Indices.Length).ToArray().CopyTo(row.Indices);
        return row;
    }
}
