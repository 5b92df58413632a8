namespace MLNet.NesterovTrainers;

/// <summary>What one input adds to a row's score, beyond what it adds to a typical or an average row's.</summary>
/// <param name="Name">The input's <see cref="ScorecardInput.Name"/>.</param>
/// <param name="Contribution">Above zero, the input's value speaks for true, or for the class.</param>
public readonly record struct ScorecardReason(string Name, double Contribution);
