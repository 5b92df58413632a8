using MLNet.NesterovTrainers.Optimization;

namespace MLNet.NesterovTrainers.Training;

/// <summary>
/// Stands in for the rows that a model has seen, by a parabola about each of its weights. The model was their optimum, so the
/// parabola's slope there cancels the earlier penalty's. All terms here are sums over rows, not means. See docs/method.md.
/// </summary>
/// <param name="earlier">N, the rows seen before.</param>
/// <param name="added">n, the new rows.</param>
/// <param name="before">The penalty that suited N rows.</param>
/// <param name="after">The penalty that suits N + n.</param>
internal sealed class EarlierRows(double earlier, double added, Penalty before, Penalty after)
{
    // The curvature of a row's loss over its x² is 2 inside the margin and 0 outside. Less than that lets correlated features move
    // apart, but a few rows cannot be trusted with it: at this many, the curvature is halfway between the two figures.
    private const double LeastCurvature = 0.4, MostCurvature = 2;
    private const double FewRows = 60;

    // A weight leaves zero only if the new rows pull at it this many times harder than noise would.
    private const double Significance = 2;

    private double Curvature => LeastCurvature + ((MostCurvature - LeastCurvature) * FewRows / (FewRows + added));

    private double Threshold => after.L1Regularization * (earlier + added);

    /// <summary>The penalty that holds some weights near their earlier values, per new row and for λ₁ = λ₂ = 1.</summary>
    /// <param name="weights">The earlier weights, with the bias last if there is one.</param>
    /// <param name="spreads">The mean square of each centred column.</param>
    /// <param name="units">The square of the unit in which the penalty measures each weight; zero for the bias.</param>
    public PenaltyShape Correlation(float[] weights, double[] spreads, double[] units)
    {
        double[] l1 = new double[weights.Length];
        double[] l2 = new double[weights.Length];
        double[] anchors = new double[weights.Length];
        for (int j = 0; j < weights.Length; j++)
        {
            double curvature = Curvature * earlier * spreads[j];
            double stiffness = curvature + (units[j] * after.L2Regularization * (earlier + added));
            double threshold = Math.Sqrt(units[j]) * Threshold;
            double growth = Math.Max(0, threshold - (Math.Sqrt(units[j]) * before.L1Regularization * earlier));

            // What the earlier rows thought of a feature without a weight is lost, so it is judged by the new ones alone.
            double entry = Math.Max(growth, Math.Min(threshold, Significance * Math.Sqrt(added * spreads[j])));
            double held = (weights[j] * (curvature + (units[j] * before.L2Regularization * earlier))) + (Math.Sign(weights[j]) * (entry - growth));
            l1[j] = entry / added;
            l2[j] = stiffness / added;
            anchors[j] = held / stiffness;
        }

        return new PenaltyShape(l1, l2, anchors);
    }
}
