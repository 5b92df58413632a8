namespace MLNet.NesterovTrainers.Tool;

/// <summary>What comes of flagging some rows as one class. Each number is a sum of rows' weights.</summary>
/// <param name="Caught">Rows of the class that were flagged.</param>
/// <param name="Missed">Rows of the class that were not flagged.</param>
/// <param name="FalseAlarms">Other rows that were flagged.</param>
/// <param name="Passed">Other rows that were not flagged.</param>
internal readonly record struct Outcome(double Caught, double Missed, double FalseAlarms, double Passed)
{
    public double Flagged => Caught + FalseAlarms;

    /// <summary>The rows that have the class.</summary>
    public double Positives => Caught + Missed;

    public double Total => Positives + FalseAlarms + Passed;

    /// <summary>The share of the class that was caught. NaN if no row has the class.</summary>
    public double Recall => Caught / Positives;

    /// <summary>The share of the flagged rows that have the class. NaN if no row was flagged.</summary>
    public double Precision => Caught / Flagged;

    /// <summary>The cost of all the mistakes, where a false alarm costs 1.</summary>
    public double Cost(double costOfMiss) => (costOfMiss * Missed) + FalseAlarms;

    /// <summary>The cost without a model: of flagging every row or none, whichever is less.</summary>
    public double CostOfGuessing(double costOfMiss) => Math.Min(costOfMiss * Positives, FalseAlarms + Passed);
}
