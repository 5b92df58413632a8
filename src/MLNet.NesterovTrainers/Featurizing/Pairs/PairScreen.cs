using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Featurizing;

/// <summary>Two axes that may interact, in the table's order, and the split of each that suggests it.</summary>
internal readonly record struct Candidate(
    Axis First, GroupRange FirstSplit, Axis Second, GroupRange SecondSplit, double Evidence)
{
    public Candidate Swapped => new(Second, SecondSplit, First, FirstSplit, Evidence);
}

/// <summary>A first, coarse look at pairs of axes (after Lou, Caruana, Gehrke and Hooker 2013).</summary>
/// <remarks>
/// A split of each axis makes four quadrants, with mean residuals a, b, c and d. No sum of two curves can change
/// a − b − c + d, so that is the sign of an interaction. One pass over the rows gives one axis's histograms with all
/// the others. It skips each axis's commonest group, so one-hot and mostly-zero columns cost little.
/// </remarks>
internal sealed class PairScreen
{
    // Each leading axis is tried with all others. They may take this many visits for each value of the sample, so the
    // cost grows with the columns and not with their square. A table that takes under SmallWork is tried in full.
    private const int VisitsPerValue = 32;
    private const double SmallWork = 5e7;

    // Trying one split of each of two axes costs as much as this many visits.
    private const int VisitsPerTest = 4;

    // A quadrant with less curvature is empty, but for rounding.
    private const double LeastCurvature = 1e-3;

    // Below this a pair is not worth sorting: no close look would take it.
    private const double LeastEvidence = 2;

    private readonly Axis[] _axes;
    private readonly int _mostGroups;

    // Each group of each axis has a code. A row lists the codes of its groups that are not the commonest.
    private readonly int[] _firstCodes;
    private readonly int[] _rowStarts;
    private readonly int[] _codes;

    [MethodImpl(Jit.Hot)]
    public PairScreen(Axis[] axes, int rows)
    {
        _axes = axes;
        _mostGroups = axes.Select(axis => axis.GroupCount).DefaultIfEmpty().Max();
        _firstCodes = new int[axes.Length + 1];
        _rowStarts = new int[rows + 1];
        for (int k = 0; k < axes.Length; k++)
        {
            _firstCodes[k + 1] = _firstCodes[k] + axes[k].GroupCount;
            foreach (int row in axes[k].UncommonRows)
            {
                _rowStarts[row + 1]++;
            }
        }

        for (int row = 0; row < rows; row++)
        {
            _rowStarts[row + 1] += _rowStarts[row];
        }

        _codes = new int[_rowStarts[rows]];
        int[] next = [.. _rowStarts];
        for (int k = 0; k < axes.Length; k++)
        {
            (byte[] bins, int[] groups) = (axes[k].Bins, axes[k].GroupOfBin);
            foreach (int row in axes[k].UncommonRows)
            {
                _codes[next[row]++] = _firstCodes[k] + groups[bins[row]];
            }
        }
    }

    /// <summary>
    /// The best splits of each pair that reaches some evidence, the best first; and how many were tried.
    /// </summary>
    /// <param name="residuals">The residuals.</param>
    /// <param name="importance">How much an axis matters so far. Those that matter most lead.</param>
    /// <param name="workers">The threads.</param>
    public (List<Candidate> Candidates, double Tried) Run(
        Residuals residuals, Func<Axis, double> importance, Workers workers)
    {
        bool[] leads = ChooseLeaders(importance);
        CellSums[][] margins = Array.ConvertAll(_axes, axis => MarginOf(axis, residuals));
        int[] leaders = [.. Enumerable.Range(0, _axes.Length).Where(k => leads[k])];
        var found = new List<Candidate>[leaders.Length];
        workers.Run(leaders.Length, k =>
        {
            workers.Cancellation.ThrowIfCancellationRequested();
            found[k] = CandidatesOf(leaders[k], leads, residuals, margins);
        });

        IEnumerable<Candidate> all = found.SelectMany(each => each);
        double tried = all.Sum(candidate => (double)candidate.First.Splits.Length * candidate.Second.Splits.Length);
        return ([.. all.Where(each => each.Evidence >= LeastEvidence).OrderByDescending(each => each.Evidence)], tried);
    }

    private static CellSums[] MarginOf(Axis axis, Residuals residuals)
    {
        double[] values = axis.Histogram(residuals.Values, residuals.Total);
        double[] curvatures = axis.Histogram(residuals.Curvatures, residuals.TotalCurvature);
        var margin = new CellSums[axis.GroupCount];
        for (int bin = 0; bin < values.Length; bin++)
        {
            margin[axis.GroupOfBin[bin]] += new CellSums(values[bin], curvatures[bin]);
        }

        return margin;
    }

    [MethodImpl(Jit.Hot)]
    private static Candidate BestSplits(Axis first, Axis second, CellSums[] corners)
    {
        int stride = second.GroupCount + 1;
        CellSums all = corners[(first.GroupCount * stride) + stride - 1];
        var best = new Candidate(first, default, second, default, 0);
        foreach (GroupRange rows in first.Splits)
        {
            ReadOnlySpan<CellSums> above = corners.AsSpan(rows.First * stride, stride);
            ReadOnlySpan<CellSums> below = corners.AsSpan((rows.Last + 1) * stride, stride);
            ReadOnlySpan<CellSums> bottom = corners.AsSpan(first.GroupCount * stride, stride);
            CellSums inRows = below[^1] - above[^1];
            foreach (GroupRange columns in second.Splits)
            {
                (int left, int right) = (columns.First, columns.Last + 1);
                CellSums a = below[right] - below[left] - above[right] + above[left];
                CellSums b = inRows - a;
                CellSums c = bottom[right] - bottom[left] - a;
                CellSums d = all - inRows - c;
                if (a.Curvature < LeastCurvature || b.Curvature < LeastCurvature
                    || c.Curvature < LeastCurvature || d.Curvature < LeastCurvature)
                {
                    continue;
                }

                (double ofA, double ofB) = (1 / a.Curvature, 1 / b.Curvature);
                (double ofC, double ofD) = (1 / c.Curvature, 1 / d.Curvature);
                double contrast = (a.Residual * ofA) - (b.Residual * ofB) - (c.Residual * ofC) + (d.Residual * ofD);
                double variance = 1 / (ofA + ofB + ofC + ofD);
                double evidence = Evidence.Of(contrast * variance, variance);
                if (evidence > best.Evidence)
                {
                    best = new Candidate(first, rows, second, columns, evidence);
                }
            }
        }

        return best;
    }

    /// <summary>
    /// The best splits of one leading axis with each other axis. Two leaders meet when the earlier leads.
    /// </summary>
    private List<Candidate> CandidatesOf(int first, bool[] leads, Residuals residuals, CellSums[][] margins)
    {
        int earlierFollower = Array.IndexOf(leads, false, 0, first);
        int start = earlierFollower >= 0 ? earlierFollower : first + 1;
        CellSums[] histograms = Histograms(_axes[first], _firstCodes[start], residuals);
        CellSums[] corners = new CellSums[(_axes[first].GroupCount + 1) * (_mostGroups + 1)];
        List<Candidate> candidates = [];
        for (int second = start; second < _axes.Length; second++)
        {
            if ((second > first || !leads[second]) && _axes[first].PairsWith(_axes[second]))
            {
                FillCorners(corners, histograms, first, second, margins);
                Candidate best = BestSplits(_axes[first], _axes[second], corners);
                candidates.Add(first < second ? best : best.Swapped);
            }
        }

        return candidates;
    }

    private bool[] ChooseLeaders(Func<Axis, double> importance)
    {
        double valuesInRow = (double)_codes.Length / (_rowStarts.Length - 1);
        double splits = _axes.Sum(axis => axis.Splits.Length);
        double CostOf(Axis axis) =>
            (axis.UncommonRows.Length * valuesInRow) + (VisitsPerTest * axis.Splits.Length * splits);

        // If all lead, each meets only those after it, which halves the cost.
        double allowed = Math.Max(SmallWork, (double)VisitsPerValue * _codes.Length);
        bool[] leads = new bool[_axes.Length];
        if (_axes.Sum(CostOf) / 2 <= allowed)
        {
            Array.Fill(leads, true);
            return leads;
        }

        foreach (int k in Enumerable.Range(0, _axes.Length).OrderByDescending(k => importance(_axes[k])))
        {
            leads[k] = allowed > 0;
            allowed -= CostOf(_axes[k]);
        }

        return leads;
    }

    /// <summary>
    /// For each group of an axis, the sums for each code from a given one on. Commonest bins are left out.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    private CellSums[] Histograms(Axis axis, int leastCode, Residuals residuals)
    {
        int codeCount = _firstCodes[^1];
        var histograms = new CellSums[axis.GroupCount * codeCount];
        foreach (int row in axis.UncommonRows)
        {
            Span<CellSums> ofGroup = histograms.AsSpan(axis.GroupOfBin[axis.Bins[row]] * codeCount, codeCount);
            ReadOnlySpan<int> codes = _codes.AsSpan(_rowStarts[row].._rowStarts[row + 1]);
            var sums = new CellSums(residuals.Values[row], residuals.Curvatures[row]);
            for (int k = codes.Length - 1; k >= 0 && codes[k] >= leastCode; k--)
            {
                ofGroup[codes[k]] += sums;
            }
        }

        return histograms;
    }

    /// <summary>
    /// For each corner of the table of two axes' groups, the sums over the cells above it and to its left.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    private void FillCorners(CellSums[] corners, CellSums[] histograms, int first, int second, CellSums[][] margins)
    {
        (int rows, int columns) = (_axes[first].GroupCount, _axes[second].GroupCount);
        int stride = columns + 1;

        // What the histograms left out lies in the groups of the commonest bins. The margins tell how much it is.
        int commonRow = _axes[first].GroupOfBin[_axes[first].CommonestBin];
        int commonColumn = _axes[second].GroupOfBin[_axes[second].CommonestBin];
        Span<CellSums> table = corners.AsSpan(0, (rows + 1) * stride);
        table.Clear();
        Span<CellSums> common = table.Slice(((commonRow + 1) * stride) + 1, columns);
        margins[second].CopyTo(common);
        for (int row = 0; row < rows; row++)
        {
            if (row == commonRow)
            {
                continue;
            }

            Span<CellSums> cells = table.Slice(((row + 1) * stride) + 1, columns);
            histograms.AsSpan((row * _firstCodes[^1]) + _firstCodes[second], columns).CopyTo(cells);
            CellSums rest = margins[first][row];
            foreach (CellSums cell in cells)
            {
                rest -= cell;
            }

            cells[commonColumn] += rest;
            for (int column = 0; column < columns; column++)
            {
                common[column] -= cells[column];
            }
        }

        for (int row = 1; row <= rows; row++)
        {
            CellSums inRow = default;
            for (int cell = (row * stride) + 1; cell < (row + 1) * stride; cell++)
            {
                inRow += table[cell];
                table[cell] = table[cell - stride] + inRow;
            }
        }
    }
}
