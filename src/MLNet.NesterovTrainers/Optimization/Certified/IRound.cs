using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization.Certified;

/// <summary>The iterate of a round, in the working set's centred coordinates.</summary>
internal interface IWorkingIterate
{
    /// <summary>Starts from a model, and from the α that a gap evaluation measured.</summary>
    void Load(Regularizer penalty, GapEvaluation evaluation, Iterate start);

    /// <summary>Writes the last iterate as the 32-bit model that a user would get.</summary>
    void Store(Iterate model);
}

/// <summary>A way to take steps on the working set.</summary>
internal interface IRound
{
    /// <summary>What the steps move. It must be loaded first.</summary>
    IWorkingIterate Iterate { get; }

    /// <summary>Given the best F so far, returns whether the round reached its goal, as far as it can tell, and the estimate after its last step.</summary>
    (bool Reached, Estimate Last) Run(RoundGoal goal, double objective, PassCounter passes, ref SplitMix random);
}
