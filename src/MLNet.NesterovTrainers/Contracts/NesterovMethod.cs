namespace MLNet.NesterovTrainers;

/// <summary>How a trainer takes its steps. No method averages its iterates.</summary>
public enum NesterovMethod
{
    /// <summary>
    /// Fast, with exact zeros, and run until the gap is proven small. It takes extrapolated proximal steps, or plain
    /// dual or Newton steps where those are faster.
    /// </summary>
    Certified = 0,

    /// <summary>
    /// The extrapolated stochastic subgradient steps of Tao et al. (2019), to the letter. Slower to converge, and far
    /// less sparse.
    /// </summary>
    Stochastic = 1,

    /// <summary>
    /// The steps of Tao et al. (2019) in stages, with growing batches and a restart between them. It sets its own step
    /// sizes. The model is a stage's last iterate, and is sparse under an L1 penalty without any pruning.
    /// </summary>
    Restarted = 2,
}
