using MLNet.NesterovTrainers.Optimization;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Training;

/// <summary>
/// Stands in for the rows that a model has seen, by a parabola about each of its weights. The model was their optimum,
/// so the parabola's slope there cancels the earlier penalty's. Terms here are sums over rows, not means. See
/// docs/method.md.
/// </summary>
/// <remarks>
/// The parabolas need the size of each column in the earlier rows, and only the batch is at hand. A size that is too
/// large only slows learning, while one that is too small can ruin the model. So every guess here errs on the large
/// side, the more so the smaller the batch.
/// </remarks>
internal sealed class EarlierRows
{
    // The curvature of a row's loss over its x² is 2 inside the margin and 0 outside. Less than that lets correlated
    // features move apart, but a few rows cannot be trusted with it. With this many minority rows, the curvature is
    // halfway between the two figures.
    private const double LeastCurvature = 0.5;
    private const double MostCurvature = 3;
    private const double FewMinorityRows = 3;

    // A batch of one class says that the other has vanished. The parabolas stiffen by this for each further row of it.
    private const double OneClassCurvature = 0.3;

    // A mean more than this many deviations from zero may have been elsewhere in the earlier rows, as with a date or a
    // counter.
    private const double UsualOffset = 4;

    // A weight times its column's deviation is usually about the first of these, and seldom over the second.
    // That is the only hint of a column's size that does not come from the batch.
    private const double UsualEffect = 0.3;
    private const double LargeEffect = 3;

    // With fewer rows, a column without a weight has no size that can be trusted, and stays out.
    private const int FewRows = 10;

    // A weight leaves zero only if its correlation in the new rows is this many times that of noise.
    private const double Significance = 2;

    private readonly ObjectiveFamily _batch;
    private readonly ColumnStatistics _statistics;
    private readonly LinearModel _model;
    private readonly double _earlier;
    private readonly double _added;
    private readonly int _rows;
    private readonly int _minorityRows;
    private readonly double _curvature;

    /// <param name="batch">The objectives of the new rows alone.</param>
    /// <param name="model">The earlier model.</param>
    /// <param name="earlier">N, the rows seen before.</param>
    /// <param name="minorityRows">
    /// The new rows that are not of their commonest class. The batch is trusted by these.
    /// </param>
    public EarlierRows(ObjectiveFamily batch, LinearModel model, double earlier, int minorityRows)
    {
        _batch = batch;
        _statistics = batch.Statistics;
        _model = model;
        _earlier = earlier;
        _added = batch.Rows.EffectiveCount;
        _rows = batch.Rows.Count;
        _minorityRows = minorityRows;
        double caution = (MostCurvature - LeastCurvature) * FewMinorityRows / (FewMinorityRows + _minorityRows);
        _curvature = LeastCurvature + caution;
        if (_minorityRows == 0)
        {
            _curvature += OneClassCurvature * (_rows - 1);
        }
    }

    /// <summary>The objective of the new rows, with the earlier ones and the penalty as anchors.</summary>
    /// <param name="before">The strengths that suited N rows.</param>
    /// <param name="after">The strengths that suit them and the new ones.</param>
    /// <param name="arena">The owner of the objective's statistics.</param>
    public Objective Anchor(Penalty before, Penalty after, Arena arena)
    {
        PenaltyShape shapes = _batch.Shape;
        var columns = new ColumnPenalty[shapes.Width];
        double[] centres = new double[shapes.Width];
        double centreScore = _model.Bias;
        for (int j = 0; j < columns.Length; j++)
        {
            double weight = _model.Weights[j];
            ColumnShape shape = shapes[j];
            double allowed = shape.At(after).Project(weight);
            bool moves = !shape.IsExcluded && CanMove(j);
            if (allowed != weight && _batch.HasBias)
            {
                // A rule forces this weight to move. The bias takes over what it added to every score.
                centres[j] = (float)_statistics.Mean[j];
            }
            else if (moves)
            {
                centres[j] = (float)EarlierCentre(j);
            }

            centreScore += centres[j] * weight;
            if (!moves)
            {
                columns[j] = ColumnPenalty.Fixed(allowed);
                continue;
            }

            double square = EarlierSquare(j, centres[j]);
            if (shapes.IsStandardised)
            {
                shape = shape with { Unit = Math.Max(shape.Unit, Math.Sqrt(square)) };
            }

            columns[j] = AnchorWeight(weight, square, shape.At(before), shape.At(after));
        }

        BiasPenalty bias = _batch.HasBias
            ? BiasPenalty.Anchored(_curvature * _earlier / _added, centreScore, centres)
            : BiasPenalty.Absent;
        Regularizer penalty = _batch.At(after).Penalty.Anchored(columns, bias);
        return new Objective(_batch.Rows, _batch.LossKind, penalty, _statistics.CentredFor(bias, arena));
    }

    /// <summary>Whether the batch tells anything about a weight.</summary>
    private bool CanMove(int column)
    {
        bool isAbsent = _statistics.MeanSquare[column] == 0;
        bool isConstant = _rows > 1 && _statistics.CentredSquare[column] == 0 && !_statistics.HasOutlier(column);
        bool hasNoSize = _rows < FewRows && _model.Weights[column] == 0;
        return !(isAbsent || isConstant || hasNoSize);
    }

    /// <summary>
    /// The mean that a column is taken to have had in the earlier rows. Zero is the safe guess, and the only one for a
    /// batch of one class.
    /// </summary>
    private double EarlierCentre(int column)
    {
        if (_minorityRows == 0)
        {
            return 0;
        }

        // A column that has grown steadily from zero had half of its present mean.
        double mean = _statistics.Centre[column];
        double drift = Math.Max(0, Math.Abs(mean) - (UsualOffset * Math.Sqrt(_statistics.Variance(column)))) / 2;
        drift = Math.Min(drift, LargeEffect / Math.Abs(_model.Weights[column]));
        double trust = 1 - (1 / ((double)_rows * _rows));
        return trust * (mean - Math.CopySign(drift, mean));
    }

    /// <summary>The mean square about a centre that a column is taken to have had in the earlier rows.</summary>
    private double EarlierSquare(int column, double centre)
    {
        double offset = _statistics.Mean[column] - centre;
        double outliers = Math.Max(0, _statistics.MeanSquare[column] - _statistics.UsualSquare(column));
        double square = _statistics.Variance(column) + (offset * offset) + (_statistics.HasOutliers ? outliers : 0);
        double weight = _model.Weights[column];
        if (weight == 0)
        {
            return square;
        }

        // The chance that all of a batch's values are unusually small falls fast with its rows, if it has both classes.
        double telling = Math.Min(_rows, 1 + (3.0 * _minorityRows));
        return square + (Math.Pow(UsualEffect / weight, 2) / (telling * telling));
    }

    /// <param name="weight">The earlier weight.</param>
    /// <param name="square">The column's <see cref="EarlierSquare"/>.</param>
    /// <param name="before">Its penalty for the earlier rows.</param>
    /// <param name="after">Its penalty for all rows.</param>
    private ColumnPenalty AnchorWeight(double weight, double square, ColumnPenalty before, ColumnPenalty after)
    {
        double curvature = _curvature * _earlier * square;
        double stiffness = curvature + (after.L2 * (_earlier + _added));
        double threshold = after.L1 * (_earlier + _added);
        double growth = Math.Max(0, threshold - (before.L1 * _earlier));
        if (after.L1 < before.L1)
        {
            // This is the default λ₁, which follows the batch's median column. In raw units that can be far larger than
            // this one.
            growth = Math.Min(growth, Math.Sqrt(square) * _added / (2 * Math.Sqrt(_earlier + _added)));
        }

        // What the earlier rows thought of a feature without a weight is lost, so it is judged by the new ones alone.
        double entry = Math.Max(growth, Math.Min(threshold, Significance * Math.Sqrt(_added * square)));
        double held = (weight * (curvature + (before.L2 * _earlier))) + (Math.Sign(weight) * (entry - growth));
        return after with { L1 = entry / _added, L2 = stiffness / _added, Anchor = held / stiffness };
    }
}
