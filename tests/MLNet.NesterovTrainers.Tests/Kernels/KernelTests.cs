using System.Numerics;
using System.Runtime.Intrinsics;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Optimization;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Tests.Kernels;

/// <summary>
/// Each kernel against a plain loop, at every length around the vector widths. CI repeats them with narrower vectors,
/// and with none.
/// </summary>
public sealed class KernelTests : IDisposable
{
    private const int Width = 70;

    private readonly Arena _arena = new();
    private readonly Random _random = new(1);

    public void Dispose() => _arena.Dispose();

    [Fact]
    public void TheVectorWidthIsTheOneThatTheEnvironmentAsksFor()
    {
        bool Off(string name) => Environment.GetEnvironmentVariable($"DOTNET_Enable{name}") == "0";

        Assert.Equal(!Off("HWIntrinsic"), Vector128.IsHardwareAccelerated);
        Assert.False(Off("AVX512") && Vector512.IsHardwareAccelerated);
        Assert.False(Off("AVX2") && Vector<double>.Count > 2);
    }

    [Fact]
    public void OuterProductsMatchPlainLoops()
    {
        for (int width = 1; width <= 35; width++)
        {
            var products = new OuterProducts(width, VectorBlock.Pad(width), _arena);
            List<(double[] X, double H)> rows = [];

            // Dense rows fill a whole block and part of one. Sparse rows have every second, fifth or ninth value.
            int[] gaps = [1, 9, 1, 2, 1, 5, 1, 9, 1, 1];
            foreach (int gap in Enumerable.Repeat(gaps, 18).SelectMany(some => some))
            {
                int count = (width + gap - 1) / gap;
                var row = new Row(_arena.Allocate<float>(2 * count), 0, count, gap == 1);
                double[] x = [.. new double[width], 1];
                for (int k = 0; k < count; k++)
                {
                    x[gap == 1 ? k : row.Indices[k] = gap * k] = row.Values[k] = _random.NextSingle() - 0.5f;
                }

                // Some dense rows end in zeros, as ramps do. Their panels there are skipped.
                if (gap == 1 && rows.Count % 4 == 0)
                {
                    int firstZero = _random.Next(width);
                    row.Values[firstZero..].Clear();
                    x.AsSpan(firstZero..width).Clear();
                }

                // Rows with centred columns are not in the order of their indices.
                if (gap > 1 && rows.Count % 3 == 0)
                {
                    row.Indices.Reverse();
                    row.Values.Reverse();
                }

                rows.Add((x, _random.NextDouble() - 0.3));
                products.Add(row, rows[^1].H);
            }

            products.Flush();
            for (int a = 0; a <= width; a++)
            {
                double[] sums = new double[width + 1];
                products.AddRowTo(a, sums);
                Assert.All(sums, (sum, b) => Assert.Equal(rows.Sum(row => row.H * row.X[a] * row.X[b]), sum, 1e-13));
            }
        }
    }

    [Fact]
    public void CholeskySolvesAlsoAfterRowsAreRemoved()
    {
        const int Size = 19;
        double[][] vectors = [.. Enumerable.Range(0, Size).Select(_ => Draw(2 * Size))];
        double Entry(int a, int b) => vectors[a].Zip(vectors[b]).Sum(pair => pair.First * pair.Second);

        var factor = new Cholesky(Size, _arena);
        List<int> kept = [.. Enumerable.Range(0, Size)];
        factor.Reset(Size);
        kept.ForEach(a => kept.Skip(a).Select(b => Entry(a, b)).ToArray().CopyTo(factor.Row(a)));
        factor.Factorise(leastPivotShare: 0);
        foreach (int place in new[] { 18, 0, 7, 7, 1 })
        {
            double[] expected = Draw(kept.Count);
            double[] solved = [.. kept.Select(a => kept.Select((b, k) => Entry(a, b) * expected[k]).Sum())];
            factor.Solve(solved);
            Assert.Equal(expected, solved, (left, right) => Math.Abs(left - right) < 1e-11);
            factor.Remove(place);
            kept.RemoveAt(place);
        }
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void RowKernelsMatchPlainLoops(bool dense)
    {
        for (int count = 0; count <= 35; count++)
        {
            var row = new Row(_arena.Allocate<float>(2 * count), 0, count, dense);
            double[] x = new double[Width];
            for (int k = 0; k < count; k++)
            {
                x[dense ? k : row.Indices[k] = 2 * k] = row.Values[k] = k % 5 == 4 ? 0 : _random.NextSingle() - 0.5f;
            }

            (double[] w, double[] s, double[] z) = (Draw(Width), Draw(Width), Draw(Width));
            Assert.Equal(x.Select((v, j) => v * w[j]).Sum(), row.Dot(Copy(w)), 1e-13);
            Assert.Equal(x.Sum(v => v * v), row.SquaredNorm(), 1e-13);
            Assert.Equal(x.Select((v, j) => v * v * s[j]).Sum(), row.SquaredNorm(Copy(s)), 1e-13);

            Buffer<double>[] results = [.. new[] { w, w, z, w, w, s, z }.Select(Copy)];
            row.AddTo(3, results[0]);
            row.AddScaledTo(3, Copy(s), results[1]);
            Penalties(s).AddRow(row, 3, results[2], Copy(s), results[3]);
            Assert.Equal(row.SquaredNorm(), row.AddMoments(3, results[4], results[5], results[6]));
            AssertEach(results[0], j => w[j] + (3 * x[j]));
            AssertEach(results[1], j => w[j] + (3 * s[j] * x[j]));
            AssertEach(results[2], j => z[j] + (3 * x[j]));
            AssertEach(results[3], j => (dense ? j < count : j % 2 == 0 && j < 2 * count)
                ? s[j] * Soft(z[j] + (3 * x[j]), Math.Abs(s[j]))
                : w[j]);
            AssertEach(results[4], j => w[j] + (x[j] != 0 ? 3 : 0));
            AssertEach(results[5], j => s[j] + (3 * x[j]));
            AssertEach(results[6], j => z[j] + (3 * x[j] * x[j]));
        }
    }

    [Fact]
    public void VectorKernelsMatchPlainLoops()
    {
        for (int length = 0; length <= 35; length++)
        {
            (double[] w, double[] v, double[] g) = (Draw(length), Draw(length), Draw(length));
            Assert.Equal(w.Zip(v, (left, right) => left * right).Sum(), VectorKernels.Dot(w, v), 1e-13);
            Buffer<double>[] results = [.. new[] { w, v, g, v }.Select(Copy)];
            StepKernel.Advance(results[0].Span, results[1].Span, results[2].Span, new Motion(0.9, 0.1, 0.5), 0.3, 0.25);
            VectorKernels.AddScaled(3, w, results[3].Span);
            double Next(int j) => Soft((0.9 * w[j]) + (0.9 * v[j]) - (0.5 * g[j]), 0.3) / 1.25;

            AssertEach(results[0], Next);
            AssertEach(results[1], j => Next(j) - w[j]);
            AssertEach(results[2], _ => 0);
            AssertEach(results[3], j => v[j] + (3 * w[j]));

            (float[] left, float[] right, float[] difference) =
                ([.. w.Select(x => (float)x)], [.. v.Select(x => (float)x)], new float[length]);
            VectorKernels.Subtract(left, right, difference);
            Assert.Equal(left.Zip(right, (a, b) => a - b), difference);
            Assert.Equal(left.Sum(x => (double)x * x), VectorKernels.SquaredNorm(left), 1e-13);
        }
    }

    [Fact]
    public void ScansFindABadValueOrIndexAnywhere()
    {
        for (int count = 1; count <= 35; count++)
        {
            float[] extremes = [-0f, float.Epsilon, -float.MaxValue];
            float[] values = [.. Enumerable.Range(0, count).Select(k => extremes[k % 3])];
            int[] indices = [.. Enumerable.Range(0, count)];
            var row = new Row(_arena.Allocate<float>(2 * count), 0, count, dense: false);
            Assert.Equal(values.Count(value => value != 0), ScanKernels.CountNonZeros(values));
            Assert.True(ScanKernels.CopySparse(values, indices, count, row)
                && row.Values.SequenceEqual(values)
                && row.Indices.SequenceEqual(indices));
            for (int k = 0; k < count; k++)
            {
                float[] badValues =
                    [.. values[..k], k % 2 == 0 ? float.NaN : float.NegativeInfinity, .. values[(k + 1)..]];
                Assert.Equal(-1, ScanKernels.CountNonZeros(badValues));
                Assert.False(ScanKernels.CopySparse(badValues, indices, count, row));
                Assert.False(ScanKernels.CopySparse(
                    values, [.. indices[..k], k % 2 == 0 ? count : -1, .. indices[(k + 1)..]], count, row));
            }
        }
    }

    [Fact]
    public void AStrideOrderVisitsEveryItemOnce()
    {
        var random = new SplitMix(1);
        for (int count = 1; count < 300; count++)
        {
            var order = new StrideOrder(count, ref random);
            Assert.Equal(Enumerable.Range(0, count), Enumerable.Range(0, count).Select(order.At).Order());
            Assert.All(
                Enumerable.Range(0, count), step => Assert.Equal(order.At(step + 1), order.After(order.At(step))));
        }
    }

    private static double Soft(double value, double threshold) =>
        Math.Sign(value) * Math.Max(Math.Abs(value) - threshold, 0);

    // A zero must be exact.
    private static void AssertEach(Buffer<double> actual, Func<int, double> expected) =>
        Assert.All(
            Enumerable.Range(0, actual.Length),
            j => Assert.Equal(expected(j), actual[j], expected(j) == 0 ? 0 : 1e-13));

    // The L1 of each column is the size of its value.
    private WorkingPenalty Penalties(double[] values)
    {
        var penalties = new WorkingPenalty(_arena);
        var shape = PenaltyShape.Standardised([.. values.Select(Math.Abs)], values);
        var penalty = new Regularizer(Penalty.L1(1), shape, BiasPenalty.Absent);
        penalties.Load(penalty, [.. Enumerable.Range(0, values.Length)]);
        return penalties;
    }

    private double[] Draw(int length) => [.. Enumerable.Range(0, length).Select(_ => (2 * _random.NextDouble()) - 1)];

    private Buffer<double> Copy(double[] values)
    {
        Buffer<double> buffer = _arena.Allocate<double>(values.Length);
        values.CopyTo(buffer.Span);
        return buffer;
    }
}
