using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization.Restarted;

/// <summary>
/// Chooses the size of each stage's steps. The paper's bound on the error is least at a scale of about R/M, where R is
/// the distance to the optimum and M the length of a subgradient. Both are measured with each column in a unit of its
/// own, and centred if there is a bias. That changes the steps, and never the objective.
/// </summary>
internal sealed class StepScales
{
    // A stage's scale is this times R/M.
    private const double ScaleFactor = 5;

    // The first R is this over the root mean square length of a row.
    private const double FirstDistance = 10;

    // From one stage to the next, R falls by at most this factor, and the scale rises by at most this factor.
    // Beside a corner of the hinge, M can be far shorter than the subgradients that the stage will meet.
    private const double MostChange = 4;

    // The share of a column's step that follows how far its weight moved in the last stage. The rest is left to every
    // column, so that a weight at rest can start to move.
    private const double FollowingShare = 0.75;

    // A proximal step this short shows the least subgradient, and is still far above rounding.
    private const double ProbeStep = 1e-6;

    // The scale stays between this and its inverse, even where M is zero or overflows.
    private const double LeastScale = 1e-30;

    private readonly Regularizer _penalty;
    private readonly int _width;

    // Each column's mean square about its centre, and its step in the first stage.
    private readonly Buffer<double> _meanSquares;
    private readonly Buffer<double> _firstSteps;

    // Σ pᵢ²: the variance of a mean over the rows, if each has unit variance.
    private readonly double _squaredShares;

    // The correlations of the centred columns and of the bias, and Σ pᵢαᵢ, where the next stage starts.
    private readonly Buffer<double> _correlations;
    private double _imbalance;
    private double _meanSlope;

    // R.
    private double _distance;
    private double _largestScale;

    public StepScales(Objective objective, Arena arena)
    {
        Regularizer penalty = objective.Penalty;
        _penalty = penalty;
        ColumnStatistics statistics = objective.Statistics.CentredFor(penalty.Bias, arena);
        _width = objective.Rows.Width;
        _squaredShares = SquaredShares(objective.Rows);
        _correlations = arena.Zeros<double>(_width);
        _meanSquares = arena.Allocate<double>(_width);
        _firstSteps = arena.Allocate<double>(_width);
        Centre = arena.Zeros<double>(VectorBlock.Pad(_width));
        Stiffness = arena.Allocate<double>(Centre.Length);
        Stiffness.Span.Fill(1);
        BiasStiffness = objective.HasBias ? 1 / statistics.BiasStep : 1;
        for (int j = 0; j < _width; j++)
        {
            // The statistics leave outliers out, but a step meets them. At the usual size it would wreck every stage.
            bool hasOutlier = statistics.HasOutliers && statistics.HasOutlier(j);
            _meanSquares[j] = hasOutlier ? statistics.MeanSquare[j] : statistics.CentredSquare[j];
            _firstSteps[j] = hasOutlier ? 1 / statistics.MeanSquare[j] : statistics.Step[j];
            Stiffness[j] = 1 / _firstSteps[j];
        }

        if (objective.HasBias)
        {
            Span<double> centre = penalty.Bias.IsAnchored ? penalty.Bias.Centre : statistics.Mean.Span;
            centre.CopyTo(Centre.Span);
        }
    }

    /// <summary>What is subtracted from each column, padded to whole vectors.</summary>
    public Buffer<double> Centre { get; }

    /// <summary>The square of each column's unit, by which its step is divided, padded to whole vectors.</summary>
    public Buffer<double> Stiffness { get; }

    public double BiasStiffness { get; }

    public double ScoreOfCentre(Iterate model) => VectorKernels.Dot(model.Weights.Span, Centre.Span);

    /// <summary>The bias that gives centred rows the model's scores.</summary>
    public double CentredBias(Iterate model) => model.Bias + ScoreOfCentre(model);

    /// <summary>Goes back to long steps, for a round that begins with small batches.</summary>
    public void BeginRound()
    {
        _distance = FirstDistance / Math.Sqrt(SquaredRowLength());
        _largestScale = 1 / LeastScale;
    }

    /// <summary>Takes the loss's subgradient from an evaluation whose α are the slopes at the next start.</summary>
    [MethodImpl(Jit.Hot)]
    public void TakeSubgradient(GapEvaluation evaluation)
    {
        for (int j = 0; j < _width; j++)
        {
            _correlations[j] = evaluation.CorrelationAbout(j, Centre[j]);
        }

        _imbalance = evaluation.Imbalance;
        _meanSlope = evaluation.AlphaSum;
    }

    /// <summary>A stage's scale. M² is the squared least subgradient of F at its start, plus a batch's noise.</summary>
    [MethodImpl(Jit.Hot)]
    public double NextScale(Stage stage, Iterate start)
    {
        double squared = SquaredSubgradient(_penalty.Bias.AsColumn, CentredBias(start), _imbalance, BiasStiffness);
        for (int j = 0; j < _width; j++)
        {
            squared += SquaredSubgradient(_penalty[j], start.Weights[j], _correlations[j], Stiffness[j]);
        }

        double variance = (stage.StepsPerPass - 1) * _squaredShares * _meanSlope * SquaredRowLength();
        double wanted = ScaleFactor * _distance / Math.Sqrt(squared + variance);
        double scale = wanted > LeastScale ? Math.Min(wanted, _largestScale) : LeastScale;
        _largestScale = Math.Min(MostChange * scale, 1 / LeastScale);
        return scale;
    }

    /// <summary>Learns from a stage that was undone: its steps were too long.</summary>
    public void Shrink() => _distance /= MostChange;

    /// <summary>
    /// Learns from a stage that was kept. About half of the distance that it moved is left to go, and most of that
    /// along the columns that moved most.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public void Follow(Iterate from, Iterate to)
    {
        double typicalMove = TypicalMove(from, to);
        double biasMove = CentredBias(to) - CentredBias(from);
        double squaredDistance = biasMove * biasMove * BiasStiffness;
        for (int j = 0; j < _width && typicalMove > 0; j++)
        {
            double move = to.Weights[j] - from.Weights[j];
            double relativeMove = Math.Abs(move) / (Math.Sqrt(_firstSteps[j]) * typicalMove);
            Stiffness[j] = 1 / (_firstSteps[j] * (1 - FollowingShare + (FollowingShare * relativeMove)));
            squaredDistance += move * move * Stiffness[j];
        }

        _distance = Math.Max(Math.Sqrt(squaredDistance) / 2, _distance / MostChange);
    }

    [MethodImpl(Jit.Hot)]
    private static double SquaredShares(RowSet rows)
    {
        double sum = 0;
        foreach (Example example in rows.Examples.Span)
        {
            double share = rows.SignedShare(example);
            sum += share * share;
        }

        return sum;
    }

    /// <summary>The square of the least subgradient of F along one column, in that column's unit.</summary>
    [MethodImpl(Jit.Inline)]
    private static double SquaredSubgradient(ColumnPenalty penalty, double weight, double correlation, double stiffness)
    {
        double curvature = stiffness / ProbeStep;
        double subgradient = curvature * (weight - penalty.Minimiser((curvature * weight) + correlation, curvature));
        return subgradient * subgradient / stiffness;
    }

    /// <summary>The root mean square move of the weights that moved, in the units that the columns began in.</summary>
    [MethodImpl(Jit.Hot)]
    private double TypicalMove(Iterate from, Iterate to)
    {
        double sum = 0;
        int moved = 0;
        for (int j = 0; j < _width; j++)
        {
            double move = to.Weights[j] - from.Weights[j];
            sum += move * move / _firstSteps[j];
            moved += move != 0 ? 1 : 0;
        }

        return Math.Sqrt(sum / Math.Max(1, moved));
    }

    /// <summary>The mean squared length of a row, in the columns' units.</summary>
    [MethodImpl(Jit.Hot)]
    private double SquaredRowLength()
    {
        double sum = _penalty.Bias.Exists ? 1 / BiasStiffness : 0;
        for (int j = 0; j < _width; j++)
        {
            sum += _penalty[j].IsExcluded ? 0 : _meanSquares[j] / Stiffness[j];
        }

        return sum > 0 ? sum : 1;
    }
}
