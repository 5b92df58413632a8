namespace MLNet.NesterovTrainers.Optimization;

/// <summary>
/// Minimises an <see cref="Objective"/>, and then perhaps the same at other strengths. It is made for the first, and a
/// later solve starts from the one before.
/// </summary>
internal interface ISolver : IDisposable
{
    /// <summary>The answer of the last solve.</summary>
    Iterate Model { get; }

    /// <summary>The objective of <see cref="Model"/>, and the best lower bound found.</summary>
    Certificate Certificate { get; }

    /// <summary>Where the scores of <see cref="Model"/> lie.</summary>
    ScoreTally Scores { get; }

    /// <summary>The limit on passes that keeps a solve to some seconds on small data.</summary>
    int DefaultPasses { get; }

    /// <summary>Sets where the first solve starts.</summary>
    void StartFrom(Iterate model);

    /// <summary>Runs until the relative gap is within the tolerance or the passes are spent.</summary>
    /// <param name="objective">
    /// The whole problem: the first, or one that <see cref="Objective.IsOnPathWith"/> it.
    /// </param>
    /// <param name="tolerance">The relative gap to reach.</param>
    /// <param name="passes">Counts the work, and limits it.</param>
    void Solve(Objective objective, double tolerance, PassCounter passes);

    /// <summary>Copies the iterate between two passes of a solve, without changing what the solve does.</summary>
    void StoreLatest(Iterate model);
}
