namespace MLNet.NesterovTrainers.Tests.Support;

/// <summary>
/// Minimises the squared hinge by a method that shares nothing with the trainers: coordinate descent on the weights.
/// The objective of its model is at least the optimum, so no lower bound may be above it.
/// </summary>
internal static class SquaredHingeWitness
{
    private const int Sweeps = 400;

    public static double Objective(Dataset data, double l1, double l2, bool hasBias)
    {
        double total = data.Rows.Sum(row => (double)row.Weight);
        double[] shares = [.. data.Rows.Select(row => row.Weight / total)];
        double[] slacks = [.. data.Rows.Select(_ => 1.0)];

        // Each column holds yᵢxᵢⱼ. The bias is a last column, of ones.
        List<(int Row, double Value)>[] columns =
            [.. Enumerable.Range(0, data.Width + 1).Select(_ => new List<(int, double)>())];
        for (int i = 0; i < slacks.Length; i++)
        {
            double sign = data.Rows[i].Label ? 1 : -1;
            columns[^1].Add((i, hasBias ? sign : 0));
            foreach ((int j, float value) in data.Rows[i].Features.Items())
            {
                columns[j].Add((i, sign * value));
            }
        }

        double[] weights = new double[columns.Length];
        for (int sweep = 0; sweep < Sweeps; sweep++)
        {
            for (int j = 0; j < data.Width; j++)
            {
                weights[j] = Improve(weights[j], columns[j], slacks, shares, l1, l2);
            }

            weights[^1] = Improve(weights[^1], columns[^1], slacks, shares, l1: 0, l2: 0);
        }

        return data.Objective(
            Array.ConvertAll(weights[..^1], weight => (float)weight), weights[^1], l1, l2, NesterovLoss.SquaredHinge);
    }

    /// <summary>Minimises a parabola that lies above the loss and touches it here, and updates the slacks.</summary>
    private static double Improve(
        double weight, List<(int Row, double Value)> column, double[] slacks, double[] shares, double l1, double l2)
    {
        double pull = 0;
        double curvature = 0;
        foreach ((int row, double value) in column)
        {
            pull += 2 * shares[row] * value * Math.Max(0, slacks[row]);
            curvature += 2 * shares[row] * value * value;
        }

        double target = (curvature * weight) + pull;
        double best = curvature > 0 ? Math.Sign(target) * Math.Max(0, Math.Abs(target) - l1) / (curvature + l2) : 0;
        foreach ((int row, double value) in column)
        {
            slacks[row] -= (best - weight) * value;
        }

        return best;
    }
}
