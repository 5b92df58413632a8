using Microsoft.ML.Trainers;

namespace MLNet.NesterovTrainers.Benchmarks.Comparison;

/// <summary>A trained model and the time that training took.</summary>
internal sealed record Trial(double Milliseconds, float[] Weights, float Bias)
{
    public static Trial Of(Func<LinearModelParameters> fit)
    {
        (double milliseconds, LinearModelParameters model) = Clock.Time(fit);
        return new Trial(milliseconds, [.. model.Weights], model.Bias);
    }
}

/// <summary>One way to run a trainer, for any seed.</summary>
internal sealed record Setting(string Label, Func<int, Trial> Run);

/// <summary>A trainer on one problem. Each ladder is one configuration, with its stopping settings from the loosest to the strictest.</summary>
internal sealed record Contestant(string Name, bool WithBias, Setting Default, IReadOnlyList<Setting[]> Ladders);
