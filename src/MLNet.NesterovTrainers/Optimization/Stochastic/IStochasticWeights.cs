using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization.Stochastic;

/// <summary>The weights and velocity of the paper's methods. A step is any number of scores, <see cref="Begin"/>, any number of pushes, and <see cref="End"/>.</summary>
internal interface IStochasticWeights
{
    /// <summary>Starts at rest from the given weights.</summary>
    void Load(Buffer<double> weights);

    /// <summary>x·y at the step's extrapolated point y.</summary>
    double Score(Row row, in NesterovStep step);

    void Begin(in NesterovStep step);

    /// <summary>Adds coefficient·x to the step's subgradient. <paramref name="justScored"/> says that this is the step's only row.</summary>
    void Push(Row row, double coefficient, bool justScored, in NesterovStep step);

    void End(in NesterovStep step);

    void Store(Buffer<double> weights);
}
