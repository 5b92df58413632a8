using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization;

/// <summary>The best model without weights.</summary>
internal readonly struct EmptyModel(Objective objective)
{
    private readonly RowSet _rows = objective.Rows;
    private readonly ILoss _loss = objective.Loss;

    public double Bias => objective.HasBias ? Iterate.Round(_loss.BestConstant(PositiveShare)) : 0;

    public double Loss => (_rows.ShareOf(0) * _loss.Value(SlackOf(0))) + (_rows.ShareOf(1) * _loss.Value(SlackOf(1)));

    /// <summary>Coefficients whose bound equals <see cref="Loss"/> if λ₁ is large enough.</summary>
    public AlphaRule Alpha => new(double.PositiveInfinity, AlphaOf(0), AlphaOf(1));

    private double PositiveShare => _rows.ShareOf(1) / (_rows.ShareOf(0) + _rows.ShareOf(1));

    /// <summary>
    /// A λ₁ at which no penalised weight leaves zero from this model. With a bias, that may hold some way below.
    /// </summary>
    public static double EmptyingL1(ObjectiveFamily family, Workers workers)
    {
        Objective atUnitStrength = family.At(Penalty.L1(1));
        using var arena = new Arena();
        var evaluation = new GapEvaluation(family.Rows, family.HasBias, arena, workers);

        // The rule sets every α, so u is the same under any loss.
        evaluation.Run<Hinge>(new Iterate(family.Rows.Width, arena), new EmptyModel(atUnitStrength).Alpha);
        double largest = 0;
        for (int j = 0; j < family.Rows.Width; j++)
        {
            if (!family.Shape[j].IsAlwaysIn)
            {
                double correlation = evaluation.CorrelationAbout(j, family.Statistics.Mean[j]);
                largest = Math.Max(largest, atUnitStrength.Penalty[j].Violation(correlation));
            }
        }

        return largest;
    }

    private double SlackOf(int label) => label == 1 ? 1 - Bias : 1 + Bias;

    private double AlphaOf(int label)
    {
        if (SlackOf(label) != 0)
        {
            return _loss.Slope(SlackOf(label));
        }

        // A class that lies on the margin takes the α that balances the other.
        return _loss.Slope(SlackOf(1 - label)) * _rows.ShareOf(1 - label) / _rows.ShareOf(label);
    }
}
