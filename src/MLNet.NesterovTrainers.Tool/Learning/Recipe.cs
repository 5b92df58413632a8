namespace MLNet.NesterovTrainers.Tool;

internal enum TrainerKind
{
    Srsg,
    Psg,
}

/// <summary>How to learn a model. Whatever is not set is left to the library.</summary>
internal sealed record Recipe
{
    public TrainerKind Trainer { get; init; }

    public NesterovMethod Method { get; init; }

    public NesterovLoss? Loss { get; init; }

    public float? L1 { get; init; }

    public float? L2 { get; init; }

    /// <summary>The most weights.</summary>
    public int? Budget { get; init; }

    /// <summary>The most passes over the rows.</summary>
    public int? Passes { get; init; }

    public double? Tolerance { get; init; }

    /// <summary>Whether the penalty acts on each feature in units of its standard deviation.</summary>
    public bool Standardizes { get; init; }

    public bool SearchesForPairs { get; init; } = true;

    /// <summary>The columns of which more never makes the positive class less likely.</summary>
    public string[] Rising { get; init; } = [];

    /// <summary>The columns of which more never makes the positive class more likely.</summary>
    public string[] Falling { get; init; } = [];

    /// <summary>The probability above which the positive class is predicted.</summary>
    public double? Threshold { get; init; }
}
