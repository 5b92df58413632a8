namespace MLNet.NesterovTrainers.TestData;

/// <summary>
/// Finds a good model by a method that shares nothing with the trainers: coordinate descent on the weights, with the hinge's corner
/// rounded off less and less. Its true objective is at least the optimum, so no lower bound may be above it.
/// </summary>
public static class Witness
{
    // Each rounding gets this many sweeps, or fewer if they would visit more values than this.
    private const int MostSweeps = 40;
    private const long MostValues = 400_000;

    private static readonly double[] Roundings = [1, 0.3, 0.1, 0.03, 0.01, 0.003];

    public static double Objective(Dataset data, double l1, double l2, bool bias)
    {
        double total = data.Rows.Sum(row => (double)row.Weight);
        double[] shares = [.. data.Rows.Select(row => row.Weight / total)];
        Column[] columns = [.. Columns(data, bias).Select(entries => new Column(entries, l1, l2))];
        Column[] all = bias ? [new Column([.. data.Rows.Select((row, i) => (i, row.Label ? 1.0 : -1.0))], 0, 0), .. columns] : columns;
        (double best, long sweeps) = (double.PositiveInfinity, Math.Clamp(MostValues / (1 + data.ValueCount), 1, MostSweeps));
        foreach (double rounding in Roundings)
        {
            double[] slacks = Slacks(all, shares.Length);
            for (int sweep = 0; sweep < sweeps; sweep++)
            {
                Array.ForEach(all, column => column.Improve(slacks, shares, rounding));
            }

            best = Math.Min(best, Slacks(all, shares.Length).Zip(shares, (slack, share) => share * Math.Max(0, slack)).Sum() + all.Sum(column => column.Penalty(column.Weight)));
        }

        return best;
    }

    /// <summary>yᵢxᵢⱼ for each column that occurs. A bias lets a full column be measured from its median.</summary>
    private static IEnumerable<(int Row, double Value)[]> Columns(Dataset data, bool bias) =>
        from entry in data.Rows.SelectMany((row, i) => row.Features.Items().Select(item => (Row: i, item.Key, item.Value)))
        group entry by entry.Key into column
        let centre = bias && column.Count() == data.Rows.Count ? column.Select(entry => (double)entry.Value).Order().ElementAt(data.Rows.Count / 2) : 0
        select column.Select(entry => (entry.Row, (data.Rows[entry.Row].Label ? 1 : -1) * (entry.Value - centre))).ToArray();

    private static double[] Slacks(Column[] columns, int rows)
    {
        double[] slacks = [.. Enumerable.Repeat(1.0, rows)];
        Array.ForEach(columns, column => column.Shift(slacks, column.Weight));
        return slacks;
    }

    private sealed class Column((int Row, double Value)[] entries, double l1, double l2)
    {
        public double Weight { get; private set; }

        public double Penalty(double weight) => (l1 * Math.Abs(weight)) + (l2 / 2 * weight * weight);

        public void Shift(double[] slacks, double change)
        {
            foreach ((int row, double value) in entries)
            {
                slacks[row] -= change * value;
            }
        }

        /// <summary>Minimises a parabola that lies above the rounded hinge (s + √(s² + ε²))/2 and touches it here.</summary>
        public void Improve(double[] slacks, double[] shares, double rounding)
        {
            (double pull, double curvature) = (0, 0);
            foreach ((int row, double value) in entries)
            {
                double root = Math.Sqrt((slacks[row] * slacks[row]) + (rounding * rounding));
                pull += shares[row] * value * (1 + (slacks[row] / root)) / 2;
                curvature += shares[row] * value * value / (2 * root);
            }

            double target = (curvature * Weight) + pull;
            double weight = curvature > 0 ? Math.Sign(target) * Math.Max(0, Math.Abs(target) - l1) / (curvature + l2) : 0;
            Shift(slacks, weight - Weight);
            Weight = weight;
        }
    }
}
