namespace MLNet.NesterovTrainers;

/// <summary>The objective of a model, and a value that no model goes below.</summary>
internal readonly record struct Certificate(double Objective, double LowerBound)
{
    public double Gap => Objective - LowerBound;

    public double RelativeGap => Gap > 0 ? Gap / Objective : 0;

    public bool IsWithin(double tolerance) => RelativeGap <= tolerance;
}
