namespace MLNet.NesterovTrainers.Tool;

/// <summary>A probability that a model gave to a class, and how often it turned out to be that class.</summary>
/// <param name="Probability">From 0 to 1.</param>
/// <param name="True">The weight of the rows with this probability that had the class.</param>
/// <param name="False">The weight of those that did not.</param>
internal readonly record struct Claim(double Probability, double True, double False)
{
    public double Weight => True + False;
}
