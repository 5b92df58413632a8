namespace MLNet.NesterovTrainers;

/// <summary>What a row costs, from its label y = ±1 and its score.</summary>
public enum NesterovLoss
{
    /// <summary>max(0, 1 − y·score): the loss of the paper. Where the classes overlap, its best model can give many rows the same score.</summary>
    Hinge = 0,

    /// <summary>max(0, 1 − y·score)². Its scores keep their order where the classes overlap.</summary>
    SquaredHinge = 1,
}
