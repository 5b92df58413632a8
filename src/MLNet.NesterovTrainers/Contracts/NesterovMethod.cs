namespace MLNet.NesterovTrainers;

/// <summary>How a trainer takes its steps. Neither method averages its iterates.</summary>
public enum NesterovMethod
{
    /// <summary>Fast, with exact zeros, and run until the gap is proven small. It takes extrapolated proximal steps, or plain dual or Newton steps where those are faster.</summary>
    Certified = 0,

    /// <summary>The extrapolated stochastic subgradient steps of Tao et al. (2019), to the letter. Slower to converge, and far less sparse.</summary>
    Stochastic = 1,
}
