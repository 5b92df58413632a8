using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization;

/// <summary>The sums over the rows that a lower bound needs beside the correlations, or a change of them.</summary>
internal struct DualSums
{
    /// <summary>Σ pᵢαᵢ.</summary>
    public double Alpha;

    /// <summary>Σ pᵢφ(αᵢ), with the loss's <see cref="ILoss.DualValue(double)"/>.</summary>
    public double Dual;

    /// <summary>Σ pᵢαᵢyᵢ: the correlation of the bias. It stays zero where there is no bias.</summary>
    public double Imbalance;

    /// <summary>Takes in the change of one row's α.</summary>
    [MethodImpl(Jit.Inline)]
    public void AddMove<TLoss>(TLoss loss, double signedShare, double before, double after)
        where TLoss : struct, ILoss
    {
        double share = Math.Abs(signedShare);
        Alpha += share * (after - before);
        Dual += share * (loss.DualValue(after) - loss.DualValue(before));
        Imbalance += signedShare * (after - before);
    }

    public void Add(in DualSums change, bool hasBias = true)
    {
        Alpha += change.Alpha;
        Dual += change.Dual;
        Imbalance += hasBias ? change.Imbalance : 0;
    }

    /// <summary>The Lagrangian at a model: its F, less the rows' part of the duality gap.</summary>
    /// <param name="penalty">The penalty g.</param>
    /// <param name="surplus">Σⱼ gⱼ(wⱼ) − uⱼwⱼ over the model's weights.</param>
    /// <param name="bias">The model's bias, for centred columns.</param>
    public readonly double Lagrangian(Regularizer penalty, double surplus, double bias) =>
        Dual + surplus + penalty.Bias.Value(bias) - (Imbalance * bias) - penalty.Offset;
}
