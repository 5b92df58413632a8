using MLNet.NesterovTrainers.Optimization;
using MLNet.NesterovTrainers.Optimization.Certified;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Tests.Solver;

/// <summary>Problems that are built around their answer, with columns too alike for coordinate descent alone.</summary>
public class DenseQuadraticTests
{
    // A penalty, a weight, and a slope that the penalty can have there.
    private static readonly (ColumnPenalty Term, double Weight, double Slope)[] Kinds =
    [
        (new(L1: 0.1, L2: 0), 2, 0.1),
        (new(L1: 0.1, L2: 0), -0.5, -0.1),
        (new(L1: 0.1, L2: 0), 0, 0.07),
        (new(L1: 0, L2: 0), 1.5, 0),
        (new(L1: 0.1, L2: 0.5, Anchor: 1), 3, 1.1),
        (new(L1: 0, L2: 0, Minimum: 0), 0, -0.2),
        (new(L1: 0.1, L2: 0, Minimum: -1, Maximum: 0.25), 0.25, 0.3),
        (ColumnPenalty.Fixed(0), 0, 5),
    ];

    [Theory]
    [InlineData(1)]
    [InlineData(8)]
    [InlineData(13)]
    [InlineData(70)]
    public void ItFindsTheMinimiserWithItsExactZerosAndLimits(int size)
    {
        for (int seed = 0; seed < 5; seed++)
        {
            var random = new Random(seed);
            double[] shared = Draw(random, 2 * size);
            double[][] columns =
            [
                .. Enumerable.Range(0, size).Select(
                    _ => shared.Zip(Draw(random, 2 * size), (a, b) => (10 * a) + b).ToArray()),
            ];
            var kinds = Array.ConvertAll(columns, _ => Kinds[random.Next(Kinds.Length)]);
            double[] start = Array.ConvertAll(kinds, kind => kind.Term.Project(random.Next(3) - 1));
            double[] point = Minimise(columns, kinds, start);
            double[] best = Array.ConvertAll(kinds, kind => kind.Weight);
            Assert.InRange(SquaredDistance(columns, point, best), 0, 1e-4 * SquaredDistance(columns, start, best));

            // It may leave a tiny share of the gain, for the next Newton step to take.
            point = Minimise(columns, kinds, start: point);
            for (int j = 0; j < size; j++)
            {
                Assert.Equal(kinds[j].Weight, point[j], kinds[j].Term.IsSmoothAt(kinds[j].Weight) ? 1e-5 : 0);
            }
        }
    }

    [Fact]
    public void CopiesOfAColumnShareItsWeightAndAnEmptyColumnStays()
    {
        double[][] columns = [[1, 2, 0], [1, 2, 0], [0, 1, 1], [0, 0, 0]];
        double[] point = Minimise(columns, [Kinds[0], Kinds[0], Kinds[1], Kinds[3]], start: [0, 0, 0, 7]);
        Assert.Equal(2 * Kinds[0].Weight, point[0] + point[1], 1e-6);
        Assert.True(point[0] >= 0 && point[1] >= 0);
        Assert.Equal(Kinds[1].Weight, point[2], 1e-6);
        Assert.Equal(7, point[3]);
    }

    /// <summary>
    /// H is the columns' Gram matrix, and u makes the kinds' weights optimal: u = H(w − start) + slope.
    /// </summary>
    private static double[] Minimise(
        double[][] columns, (ColumnPenalty Term, double Weight, double Slope)[] kinds, double[] start)
    {
        using var arena = new Arena();
        var quadratic = new DenseQuadratic(columns.Length, arena);
        for (int a = 0; a < columns.Length; a++)
        {
            double[] row = Array.ConvertAll(columns, other => other.Zip(columns[a], (x, y) => x * y).Sum());
            row.CopyTo(quadratic.Row(a));
            double correlation = kinds[a].Slope + row.Select((entry, b) => entry * (kinds[b].Weight - start[b])).Sum();
            quadratic.SetCoordinate(a, start[a], correlation, kinds[a].Term);
        }

        quadratic.Minimise(new Workers(1, default));
        return quadratic.Point;
    }

    /// <summary>(a − b)ᵀH(a − b).</summary>
    private static double SquaredDistance(double[][] columns, double[] a, double[] b) => Enumerable
        .Range(0, columns[0].Length)
        .Sum(i => Math.Pow(columns.Select((column, j) => column[i] * (a[j] - b[j])).Sum(), 2));

    private static double[] Draw(Random random, int count) =>
        [.. Enumerable.Range(0, count).Select(_ => random.NextDouble() - 0.5)];
}
