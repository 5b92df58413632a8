namespace MLNet.NesterovTrainers.Optimization.Blocks;

/// <summary>Where a block left one of its problems. It is a solution only if the certificate says so.</summary>
internal sealed record BlockAnswer(float[] Weights, float Bias, Certificate Certificate)
{
    /// <summary>The sweeps in which the problem moved.</summary>
    public required int Passes { get; init; }

    /// <summary>Where the scores of the problem's own rows lie.</summary>
    public required ScoreTally Tally { get; init; }

    /// <summary>The score of every shared row, also of those that the problem lacks.</summary>
    public required double[] Scores { get; init; }

    /// <summary>If the problem is not solved, the α of its own rows. Otherwise nothing.</summary>
    public required double[] Alpha { get; init; }

    /// <summary>If the solver was asked for them, the certificate and the non-zero weights after each pass.</summary>
    public required IReadOnlyList<(Certificate Certificate, int NonZeros)> History { get; init; }
}
