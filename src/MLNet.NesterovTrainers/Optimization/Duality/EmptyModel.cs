using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization;

/// <summary>The best model without weights.</summary>
internal readonly struct EmptyModel(RowSet rows, bool fitBias, ILoss loss)
{
    public double Bias => fitBias ? Iterate.Round(loss.BestConstant(rows.ShareOf(1) / (rows.ShareOf(0) + rows.ShareOf(1)))) : 0;

    public double Objective => (rows.ShareOf(0) * loss.Value(SlackOf(0))) + (rows.ShareOf(1) * loss.Value(SlackOf(1)));

    /// <summary>Coefficients whose bound equals <see cref="Objective"/> if λ₁ is large enough.</summary>
    public AlphaRule Alpha => new(double.PositiveInfinity, AlphaOf(0), AlphaOf(1));

    /// <summary>A λ₁ at which this model is optimal. With a bias, it may stay optimal some way below.</summary>
    public double SufficientL1(ColumnStatistics statistics, PenaltyShape? shape, Workers workers)
    {
        using var arena = new Arena();
        var evaluation = new GapEvaluation(rows, fitBias, arena, workers);

        // The rule sets every α, so u is the same under any loss.
        evaluation.Run<Hinge>(new Iterate(rows.Width, arena), Alpha);
        var unit = new Regularizer(Penalty.L1(1), shape);
        double largest = 0;
        for (int j = 0; j < rows.Width; j++)
        {
            largest = Math.Max(largest, Math.Abs(evaluation.Correlation(j) - (statistics.Mean[j] * evaluation.Imbalance)) / unit.L1(j));
        }

        return largest;
    }

    private double SlackOf(int label) => label == 1 ? 1 - Bias : 1 + Bias;

    // A class that lies on the margin takes the α that balances the other.
    private double AlphaOf(int label)
    {
        if (SlackOf(label) != 0)
        {
            return loss.Slope(SlackOf(label));
        }

        return loss.Slope(SlackOf(1 - label)) * rows.ShareOf(1 - label) / rows.ShareOf(label);
    }
}
