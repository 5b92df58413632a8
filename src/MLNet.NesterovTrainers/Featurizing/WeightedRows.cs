namespace MLNet.NesterovTrainers.Featurizing;

/// <summary>Counts weighted rows. As in the trainers, a row of weight 3 is three rows.</summary>
internal static class WeightedRows
{
    /// <summary>The fewest rows that show a value to be repeated.</summary>
    public const double Repeated = 2;

    private const double Enough = 10;

    /// <summary>The rows that a weight stands for. Rounding lets ten weights of 0.1 make a whole number.</summary>
    public static double Of(double weight, double rowsPerWeight) => Math.Round(weight * rowsPerWeight, 6);

    /// <summary>
    /// The fewest rows with which a value is common: a hundredth of all, but at least 2 and at most 10.
    /// </summary>
    public static double Common(double allRows) => Math.Clamp(Math.Floor(allRows / 100), Repeated, Enough);
}
