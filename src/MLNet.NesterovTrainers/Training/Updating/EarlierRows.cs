using MLNet.NesterovTrainers.Optimization;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Training;

/// <summary>
/// Stands in for the rows that a model has seen, by a parabola about each of its weights. The model was their optimum, so the
/// parabola's slope there cancels the earlier penalty's. Terms here are sums over rows, not means. See docs/method.md.
/// </summary>
/// <param name="batch">The objective of the new rows alone.</param>
/// <param name="model">The earlier model.</param>
/// <param name="earlier">N, the rows seen before.</param>
internal sealed class EarlierRows(Objective batch, LinearModel model, double earlier)
{
    // The curvature of a row's loss over its x² is 2 inside the margin and 0 outside. Less than that lets correlated features move
    // apart, but a few rows cannot be trusted with it: at this many, the curvature is halfway between the two figures.
    private const double LeastCurvature = 0.4;
    private const double MostCurvature = 2;
    private const double FewRows = 60;

    // A weight leaves zero only if its correlation in the new rows is this many times that of noise.
    private const double Significance = 2;

    private readonly double _added = batch.Rows.EffectiveCount;
    private readonly ColumnStatistics _statistics = batch.Statistics;

    private double Curvature => LeastCurvature + ((MostCurvature - LeastCurvature) * FewRows / (FewRows + _added));

    /// <summary>The objective of the new rows, with the earlier ones and the penalty as anchors.</summary>
    /// <param name="before">The strengths that suited N rows.</param>
    /// <param name="after">The strengths that suit them and the new ones.</param>
    /// <param name="arena">The owner of the objective's statistics.</param>
    public Objective Anchor(Penalty before, Penalty after, Arena arena)
    {
        var columns = new ColumnPenalty[batch.Rows.Width];
        double[] centres = new double[columns.Length];
        double centreScore = model.Bias;

        // A few rows say little about a column's deviation. Some of its offset stays in, which only makes its weight move less.
        double trust = 1 - (1 / ((double)batch.Rows.Count * batch.Rows.Count));
        double least = batch.Penalty.Shape.IsStandardised ? 1e-200 : Math.Pow(_statistics.Typical.Size, 2) / batch.Rows.Count;
        for (int j = 0; j < columns.Length; j++)
        {
            centres[j] = (float)(trust * _statistics.Centre[j]);
            centreScore += centres[j] * model.Weights[j];
            double square = _statistics.Variance(j) + Math.Pow(_statistics.Mean[j] - centres[j], 2) + least;
            ColumnShape shape = batch.Penalty.Shape[j];
            if (_statistics.CentredSquare[j] == 0 || shape.IsExcluded)
            {
                columns[j] = ColumnPenalty.Fixed(shape.At(after).Project(model.Weights[j]));
            }
            else
            {
                columns[j] = AnchorWeight(model.Weights[j], square, shape.At(before), shape.At(after));
            }
        }

        BiasPenalty bias = batch.HasBias ? BiasPenalty.Anchored(Curvature * earlier / _added, centreScore, centres) : BiasPenalty.Absent;
        return batch with { Penalty = batch.Penalty.With(after).Anchored(columns, bias), Statistics = _statistics.CentredFor(bias, arena) };
    }

    /// <param name="weight">The earlier weight.</param>
    /// <param name="square">The mean square of the centred column that the earlier rows are taken to have.</param>
    /// <param name="before">The column's penalty for the earlier rows.</param>
    /// <param name="after">Its penalty for all rows.</param>
    private ColumnPenalty AnchorWeight(double weight, double square, ColumnPenalty before, ColumnPenalty after)
    {
        double curvature = Curvature * earlier * square;
        double stiffness = curvature + (after.L2 * (earlier + _added));
        double threshold = after.L1 * (earlier + _added);
        double growth = Math.Max(0, threshold - (before.L1 * earlier));

        // What the earlier rows thought of a feature without a weight is lost, so it is judged by the new ones alone.
        double entry = Math.Max(growth, Math.Min(threshold, Significance * Math.Sqrt(_added * square)));
        double held = (weight * (curvature + (before.L2 * earlier))) + (Math.Sign(weight) * (entry - growth));
        return after with { L1 = entry / _added, L2 = stiffness / _added, Anchor = held / stiffness };
    }
}
