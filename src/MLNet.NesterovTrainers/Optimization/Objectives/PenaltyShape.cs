namespace MLNet.NesterovTrainers.Optimization;

/// <summary>How the penalty differs from column to column.</summary>
/// <param name="L1">A factor on λ₁ for each column. Infinity keeps the column out of the model.</param>
/// <param name="L2">A factor on λ₂ for each column, above zero.</param>
/// <param name="Anchor">The weight that λ₂ pulls each column to, if that is not zero.</param>
internal sealed record PenaltyShape(double[] L1, double[] L2, double[]? Anchor = null)
{
    public bool BarsColumns { get; } = L1.AsSpan().Contains(double.PositiveInfinity);

    /// <summary>The columns that are not barred.</summary>
    public int[] Allowed => [.. Enumerable.Range(0, L1.Length).Where(j => double.IsFinite(L1[j]))];

    /// <summary>Bars all but some columns, which keep the shape that they had.</summary>
    public static PenaltyShape Only(int[] columns, int width, PenaltyShape? shape)
    {
        double[] l1 = new double[width];
        double[] l2 = new double[width];
        Array.Fill(l1, double.PositiveInfinity);
        Array.Fill(l2, 1);
        Array.ForEach(columns, j => l1[j] = shape?.L1[j] ?? 1);
        return new PenaltyShape(l1, shape?.L2 ?? l2);
    }
}
