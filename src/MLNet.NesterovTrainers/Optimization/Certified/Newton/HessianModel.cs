using System.Diagnostics;
using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization.Certified;

/// <summary>
/// The quadratic model of the loss at a <see cref="NewtonState"/>. It keeps the whole Hessian, so correlated and
/// unscaled columns cost it nothing. The rows are read where they are stored. After the first step, only those that
/// cross the margin change the Hessian.
/// </summary>
internal sealed class HessianModel : IDisposable
{
    // Each lane has a Hessian of its own.
    private const int MostLanes = 4;

    // Centring the sums instead of the rows costs as many digits as the square of this ratio of a centre to its
    // column's deviation.
    private const double LargestOffset = 1000;

    // Working rows lie apart, so the processor cannot guess the next. Each is asked for this many rows ahead.
    private const int PrefetchAhead = 12;

    private readonly Arena _arena = new();
    private readonly bool _centresSums;
    private readonly RowSet _rows;
    private readonly ColumnStatistics _statistics;
    private readonly WorkingSet _set;
    private readonly NewtonState _state;
    private readonly Workers _workers;
    private readonly Lane[] _lanes;
    private readonly DenseQuadratic _quadratic;

    // A weight for each stored column.
    private readonly Buffer<double> _weights;

    // The curvature with which each row is in the Hessian.
    private readonly Buffer<double> _included;

    public HessianModel(RowSet rows, ColumnStatistics statistics, WorkingSet set, NewtonState state, Workers workers)
    {
        Arena arena = _arena;
        Columns = set.Columns.Columns.ToArray();
        _rows = rows;
        _statistics = statistics;
        _set = set;
        _state = state;
        _workers = workers;
        _weights = arena.Zeros<double>(rows.Width);
        _included = arena.Zeros<double>(rows.Count);
        _centresSums = state.Width == rows.Width
            && Enumerable.Range(0, rows.Width).All(
                j => Math.Abs(statistics.Centre[j]) <= LargestOffset * Math.Sqrt(statistics.CentredSquare[j]));
        _quadratic = new DenseQuadratic(state.Width + 1, arena);
        _lanes = new Lane[Math.Min(MostLanes, Lanes.For(rows))];
        for (int k = 0; k < _lanes.Length; k++)
        {
            _lanes[k] = new Lane(
                new OuterProducts(state.Width, set.Columns.PaddedCount, arena),
                arena.Allocate<double>(rows.Width),
                new RowTranslator(set.Columns, arena));
        }
    }

    /// <summary>The working columns that the model is for.</summary>
    public int[] Columns { get; }

    /// <summary>About what one Hessian of some columns and its factorisations cost, in passes over the rows.</summary>
    public static double Cost(RowSet rows, double columns, double valuesPerRow)
    {
        // SIMD takes the values of a dense row several at a time.
        bool isDense = 2 * rows.ValuesPerRow > rows.Width;
        double pass = PassCounter.RowOverhead + (isDense ? rows.ValuesPerRow / 4 : rows.ValuesPerRow);
        return (OuterProducts.Cost(columns, valuesPerRow) + (Math.Pow(columns, 3) / 6 / rows.Count)) / pass;
    }

    public void Dispose() => _arena.Dispose();

    /// <summary>Writes w·xᵢ + b of each working row.</summary>
    public void Score(Buffer<double> weights, double bias, Buffer<double> scores)
    {
        ReadOnlySpan<int> columnOf = _set.Columns.Columns;
        for (int slot = 0; slot < columnOf.Length; slot++)
        {
            _weights[columnOf[slot]] = weights[slot];
            bias -= _statistics.Centre[columnOf[slot]] * weights[slot];
        }

        _workers.Run(_lanes.Length, lane => Score(RowsOf(lane), bias, scores));
    }

    /// <summary>Adds Σ cᵢxᵢ to the state's correlations.</summary>
    public void AddCorrelations(Buffer<double> coefficients)
    {
        double[] totals = new double[_lanes.Length];
        _workers.Run(_lanes.Length, lane => totals[lane] = SumRows(RowsOf(lane), coefficients, _lanes[lane].Sums));
        ReadOnlySpan<int> columnOf = _set.Columns.Columns;
        for (int lane = 0; lane < _lanes.Length; lane++)
        {
            for (int slot = 0; slot < columnOf.Length; slot++)
            {
                int j = columnOf[slot];
                _state.Correlations[slot] += _lanes[lane].Sums[j] - (_statistics.Centre[j] * totals[lane]);
            }
        }
    }

    /// <summary>Sets the state's direction: from the iterate to the minimiser of the model plus the penalty.</summary>
    [MethodImpl(Jit.Hot)]
    public void Minimise(PassCounter passes)
    {
        Debug.Assert(_set.Columns.Columns.SequenceEqual(Columns), "The Hessian is of the working columns.");
        _workers.Run(_lanes.Length, lane => UpdateHessian(RowsOf(lane), _lanes[lane]));

        // The bias is the last coordinate.
        int bias = _state.Width;
        for (int a = 0; a <= bias; a++)
        {
            Span<double> row = _quadratic.Row(a);
            row.Clear();
            foreach (Lane lane in _lanes)
            {
                lane.Products.AddRowTo(a, row);
            }
        }

        if (_centresSums)
        {
            CentreHessian();
        }

        for (int slot = 0; slot < bias; slot++)
        {
            _quadratic.Row(slot)[slot] += _state.Damping * _state.Squares[slot];
            _quadratic.SetCoordinate(slot, _state.Weights[slot], _state.Correlations[slot], _state.Terms[slot]);
        }

        _quadratic.Row(bias)[bias] += _state.Damping;
        _quadratic.SetCoordinate(bias, _state.Bias, _state.Imbalance, _state.BiasTerm.AsColumn);
        double operations = _quadratic.Minimise(_workers);
        for (int slot = 0; slot < bias; slot++)
        {
            _state.Direction[slot] = _quadratic.Point[slot] - _state.Weights[slot];
        }

        _state.BiasDirection = _quadratic.Point[bias] - _state.Bias;
        passes.Add(_state.Rows + (operations / (_rows.ValuesPerRow + PassCounter.RowOverhead)));
    }

    /// <summary>
    /// Subtracts each column's centre times the column of ones, first from the Hessian's columns and then from its
    /// rows.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    private void CentreHessian()
    {
        Debug.Assert(_state.Width == _statistics.Width, "Each column is in the slot of its own number.");
        int bias = _state.Width;
        for (int a = 0; a <= bias; a++)
        {
            VectorKernels.AddScaled(-_quadratic.Row(a)[bias], _statistics.Centre.Span, _quadratic.Row(a));
        }

        for (int a = 0; a < bias; a++)
        {
            VectorKernels.AddScaled(-_statistics.Centre[a], _quadratic.Row(bias), _quadratic.Row(a));
        }
    }

    [MethodImpl(Jit.Inline)]
    private Row RowOf(int member) => _rows.Examples[_set.Rows.IndexOf(member)].Row;

    private (int Start, int End) RowsOf(int lane) => Workers.Part(lane, _lanes.Length, _state.Rows);

    [MethodImpl(Jit.Hot)]
    private void Score((int Start, int End) range, double bias, Buffer<double> scores)
    {
        using RowReader reader = _rows.OpenReader();
        for (int m = range.Start; m < range.End; m++)
        {
            _workers.Cancellation.ThrowIfCancellationRequested();
            RowOf(Math.Min(m + PrefetchAhead, range.End - 1)).Prefetch();
            scores[m] = reader.Load(RowOf(m)).Dot(_weights) + bias;
        }
    }

    /// <summary>Writes Σ cᵢxᵢ, and returns Σ cᵢ.</summary>
    [MethodImpl(Jit.Hot)]
    private double SumRows((int Start, int End) range, Buffer<double> coefficients, Buffer<double> sums)
    {
        sums.Span.Clear();
        double total = 0;
        using RowReader reader = _rows.OpenReader();
        for (int m = range.Start; m < range.End; m++)
        {
            RowOf(Math.Min(m + PrefetchAhead, range.End - 1)).Prefetch();
            if (coefficients[m] != 0)
            {
                _workers.Cancellation.ThrowIfCancellationRequested();
                reader.Load(RowOf(m)).AddTo(coefficients[m], sums);
                total += coefficients[m];
            }
        }

        return total;
    }

    [MethodImpl(Jit.Hot)]
    private void UpdateHessian((int Start, int End) range, Lane lane)
    {
        using RowReader reader = _rows.OpenReader();
        for (int m = range.Start; m < range.End; m++)
        {
            double change = _state.Curvatures[m] - _included[_set.Rows.IndexOf(m)];
            if (change != 0)
            {
                _workers.Cancellation.ThrowIfCancellationRequested();
                Row row = reader.Load(RowOf(m));
                lane.Products.Add(_centresSums ? row : lane.Translator.Translate(row), change);
                _included[_set.Rows.IndexOf(m)] = _state.Curvatures[m];
            }
        }

        lane.Products.Flush();
    }

    private sealed record Lane(OuterProducts Products, Buffer<double> Sums, RowTranslator Translator);
}
