namespace MLNet.NesterovTrainers;

/// <summary>How a trainer takes its steps. Both methods extrapolate as Nesterov does, and neither averages its iterates.</summary>
public enum NesterovMethod
{
    /// <summary>Proximal steps solved by dual coordinate ascent: fast, with exact zeros, and run until the gap is proven small.</summary>
    Certified = 0,

    /// <summary>The stochastic subgradient steps of Tao et al. (2019), to the letter. Slower to converge, and far less sparse.</summary>
    Stochastic = 1,
}
