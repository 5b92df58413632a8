using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization.Certified;

/// <summary>
/// The iterate of a Newton round, the derivatives of the loss there, and the direction of its next step. Columns are by
/// slot, and centred.
/// </summary>
internal sealed class NewtonState(Arena arena)
{
    private readonly VectorBlock _columnMemory = new(arena);
    private readonly VectorBlock _rowMemory = new(arena);
    private DualSums _sums;

    public int Width { get; private set; }

    public int Rows { get; private set; }

    public WorkingPenalty Terms { get; } = new(arena);

    public BiasPenalty BiasTerm { get; private set; } = BiasPenalty.Absent;

    public Buffer<double> Weights { get; private set; }

    public double Bias { get; private set; }

    /// <summary>u: minus the gradient of the loss.</summary>
    public Buffer<double> Correlations { get; private set; }

    /// <summary>The same for the bias.</summary>
    public double Imbalance => _sums.Imbalance;

    public DualSums Sums => _sums;

    /// <summary>The α-weighted mean row: balancing the classes for the bound moves u along it.</summary>
    public Buffer<double> MeanRow { get; private set; }

    /// <summary>The mean square of each column.</summary>
    public Buffer<double> Squares { get; private set; }

    /// <summary>The curvature that the model adds to each weight, over its column's mean square.</summary>
    public double Damping { get; set; }

    public Buffer<double> Direction { get; private set; }

    public double BiasDirection { get; set; }

    /// <summary>pᵢyᵢ of each working row.</summary>
    public Buffer<double> SignedShares { get; private set; }

    /// <summary>pᵢ times the second derivative of each working row's loss.</summary>
    public Buffer<double> Curvatures { get; private set; }

    /// <summary>
    /// Starts from a model, and from the correlations that a gap evaluation measured. The rows' vectors are left to be
    /// filled.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public void Load(
        Regularizer penalty, GapEvaluation evaluation, Iterate start, WorkingSet set, ColumnStatistics statistics)
    {
        ReadOnlySpan<int> columnOf = set.Columns.Columns;
        Width = columnOf.Length;
        Rows = set.Rows.Count;
        Terms.Load(penalty, columnOf);
        BiasTerm = penalty.Bias;
        _rowMemory.Reserve(vectors: 2, Rows);
        SignedShares = _rowMemory.Next();
        Curvatures = _rowMemory.Next();
        _columnMemory.Reserve(vectors: 5, Width);
        Weights = _columnMemory.Next();
        Correlations = _columnMemory.Next();
        MeanRow = _columnMemory.Next();
        Squares = _columnMemory.Next();
        Direction = _columnMemory.Next();
        Bias = start.Bias;
        _sums = evaluation.Sums;
        for (int slot = 0; slot < Width; slot++)
        {
            int j = columnOf[slot];
            double centre = statistics.Centre[j];
            Weights[slot] = start.Weights[j];
            Correlations[slot] = evaluation.CorrelationAbout(j, centre);
            MeanRow[slot] = evaluation.BalancingMean(j, statistics) - centre;
            Squares[slot] = statistics.CentredSquare[j];
            Bias += centre * start.Weights[j];
        }
    }

    /// <summary>Takes in what a change of α does to its sums.</summary>
    public void Add(in DualSums change) => _sums.Add(change, BiasTerm.Exists);

    /// <summary>
    /// The slope of F at the start of the direction, with the L1 part taken as its chord, and the curvature that L2
    /// adds along it.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public (double Slope, double Ridge) SlopeAlongDirection()
    {
        double slope = (BiasTerm.Slope(Bias) - Imbalance) * BiasDirection;
        double ridge = BiasTerm.Stiffness * BiasDirection * BiasDirection;
        for (int slot = 0; slot < Width; slot++)
        {
            ColumnPenalty term = Terms[slot];
            double move = Direction[slot];
            slope += term.ChordSlope(Weights[slot], move) - (Correlations[slot] * move);
            ridge += term.L2 * move * move;
        }

        return (slope, ridge);
    }

    /// <summary>Moves the iterate by a share of the direction.</summary>
    [MethodImpl(Jit.Hot)]
    public void Move(double length)
    {
        for (int slot = 0; slot < Width; slot++)
        {
            Weights[slot] = Terms[slot].Project(Weights[slot] + (length * Direction[slot]));
        }

        Bias += length * BiasDirection;
    }
}
