namespace MLNet.NesterovTrainers.Optimization;

/// <summary>What the solvers need to know of a trainer's options.</summary>
internal sealed record SolverSettings
{
    public NesterovMethod Method { get; init; }

    public double Tolerance { get; init; }

    public int? MostPasses { get; init; }

    public int Seed { get; init; }

    /// <summary>Whether the stochastic method takes the projected step (15), or the proximal steps (18) and (19).</summary>
    public bool Projects { get; init; }

    public int BatchSize { get; init; } = 1;

    public double StepScale { get; init; } = 1;
}
