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
    public double SufficientL1(ColumnProfile profile, PenaltyShape? shape, Workers workers)
    {
        using var arena = new Arena();
        var survey = new Survey(rows, fitBias, arena, workers);

        // The rule sets every α, so u is the same under any loss.
        survey.Run<Hinge>(new Iterate(rows.Width, arena), Alpha);
        var unit = new Regularizer(Penalty.L1(1), shape);
        double largest = 0;
        for (int j = 0; j < rows.Width; j++)
        {
            largest = Math.Max(largest, Math.Abs(survey.Pull(j) - (profile.Mean[j] * survey.Imbalance)) / unit.L1(j));
        }

        return largest;
    }

    private double SlackOf(int label) => label == 1 ? 1 - Bias : 1 + Bias;

    // A class that lies on the margin takes the α that balances the other.
    private double AlphaOf(int label) =>
        SlackOf(label) != 0 ? loss.Slope(SlackOf(label)) : loss.Slope(SlackOf(1 - label)) * rows.ShareOf(1 - label) / rows.ShareOf(label);
}
