namespace MLNet.NesterovTrainers;

/// <summary>How a trainer picks the strength of its penalty: λ₁ for SRSG, λ₂ for PSG.</summary>
public enum RegularizationSearch
{
    /// <summary>Use the strength in the options, or its default.</summary>
    None = 0,

    /// <summary>The strength with the best cross-validated score: the mean of accuracy and AUC.</summary>
    BestScore = 1,

    /// <summary>The greatest strength whose cross-validated score is within one standard error of the best. It gives a smaller model.</summary>
    OneStandardError = 2,
}
