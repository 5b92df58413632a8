using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization;

/// <summary>The best model without weights: it predicts the heavier class.</summary>
internal readonly struct EmptyModel(RowSet rows, bool fitBias)
{
    public double Bias => !fitBias ? 0 : rows.ShareOf(1) > rows.ShareOf(0) ? 1 : -1;

    public double Objective => fitBias ? 2 * Lighter : 1;

    /// <summary>Coefficients whose bound equals <see cref="Objective"/> if λ₁ is large enough.</summary>
    public AlphaRule Alpha => new(double.PositiveInfinity, fitBias ? Lighter / rows.ShareOf(0) : 1, fitBias ? Lighter / rows.ShareOf(1) : 1);

    private double Lighter => Math.Min(rows.ShareOf(0), rows.ShareOf(1));

    /// <summary>A λ₁ at which this model is optimal. With a bias, it may stay optimal some way below.</summary>
    public double SufficientL1(Workers workers)
    {
        using var arena = new Arena();
        var survey = new Survey(rows, fitBias, arena, workers);
        survey.Run(new Iterate(rows.Width, arena), Alpha);
        double largest = 0;
        for (int j = 0; j < rows.Width; j++)
        {
            largest = Math.Max(largest, Math.Abs(survey.PullOf(0)[j] + (fitBias ? survey.PullOf(1)[j] : 0)));
        }

        return largest;
    }
}
