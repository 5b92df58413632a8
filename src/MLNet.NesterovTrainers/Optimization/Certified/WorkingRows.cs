using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization.Certified;

/// <summary>
/// The rows that a round may move, served in random order through a window of bounded size. If they fit, they are
/// loaded once. If not, each sweep fills the window again and again with runs of rows from random places, so that
/// a file is read in blocks and sorted data is still mixed. The order does not depend on where the rows are stored.
/// </summary>
internal sealed class WorkingRows
{
    private const int LeastWindowCells = 8 << 20;
    private const int WindowCellsPerRowOrColumn = 32;
    private const int RunCells = 1 << 15;

    // Charged for each row's WorkRow, which also bounds the number of rows in a window.
    private const int CellsPerRow = 8;
    private const int LeastCellsPerJob = 600_000;

    private readonly RowSet _rows;
    private readonly Buffer<double> _alpha;
    private readonly WorkingColumns _columns;
    private readonly Arena _arena;
    private readonly Workers _workers;
    private readonly int _windowCells;
    private readonly List<Run> _runs = [];
    private Buffer<Member> _members;
    private int _count;
    private Buffer<float> _storage;
    private Buffer<WorkRow> _window;
    private int _loaded;
    private int _active;
    private Holding _holding;

    public WorkingRows(RowSet rows, Buffer<double> alpha, WorkingColumns columns, Arena arena, Workers workers)
    {
        _rows = rows;
        _alpha = alpha;
        _columns = columns;
        _arena = arena;
        _workers = workers;
        _windowCells = (int)Math.Clamp(
            WindowCellsPerRowOrColumn * ((long)rows.Count + rows.Width),
            LeastWindowCells,
            Math.Max(32 << 20, 2L * rows.Width));
        _members = arena.Allocate<Member>(rows.Count);
    }

    private enum Holding
    {
        Nothing,
        ActiveRows,
        AllRows,
    }

    public int Count => _count;

    /// <summary>The number of a working row among all the rows.</summary>
    [MethodImpl(Jit.Inline)]
    public int IndexOf(int member) => _members[member].Index;

    /// <summary>
    /// Takes the rows whose distance is at most <paramref name="reach"/>, or all if there are no distances.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public void Choose(ReadOnlySpan<float> distances, float reach)
    {
        Debug.Assert(_loaded == 0, "The window's α was written back.");
        int count = 0;
        Span<Member> members = _members.Span;
        for (int i = 0; i < members.Length; i++)
        {
            members[count].Index = i;
            count += distances.IsEmpty || distances[i] <= reach ? 1 : 0;
        }

        foreach (ref Member member in members[..count])
        {
            int cells = _columns.MostCells(_rows.Examples[member.Index].Row);
            member = new Member { Index = member.Index, Cells = cells, IsActive = true };
        }

        _count = count;
        _loaded = 0;
        _holding = Holding.Nothing;
    }

    /// <summary>Visits all rows, or only those that the sweeps since the last full one left active.</summary>
    public void Sweep(bool all, DualSweep sweep, ref SplitMix random)
    {
        Debug.Assert(_holding == Holding.Nothing || _active <= _loaded, "The active rows lead the window.");
        if (_holding == Holding.Nothing || (all && _holding == Holding.ActiveRows))
        {
            Flush();
            if (PlanRuns(all) > _windowCells)
            {
                Stream(all, sweep, ref random);
                return;
            }

            Load(0, _runs.Count, all);
            _holding = all ? Holding.AllRows : Holding.ActiveRows;
        }

        VisitWindow(all ? _loaded : _active, sweep, ref random);
    }

    /// <summary>Writes the coefficients in the window back, and empties it.</summary>
    [MethodImpl(Jit.Hot)]
    public void Flush()
    {
        Span<WorkRow> window = _window.Span[.._loaded];
        for (int k = 0; k < window.Length; k++)
        {
            ref Member member = ref _members[window[k].Member & int.MaxValue];
            member.Q = window[k].Q;
            member.IsActive = k < _active;
            _alpha[member.Index] = window[k].Alpha;
        }

        _loaded = 0;
        _holding = Holding.Nothing;
    }

    /// <summary>Drops the cached qᵢ, after the steps have changed.</summary>
    [MethodImpl(Jit.Hot)]
    public void ForgetCurvatures()
    {
        foreach (ref WorkRow row in _window.Span[.._loaded])
        {
            row.Q = default;
        }

        foreach (ref Member member in _members.Span[..(_holding == Holding.AllRows ? 0 : _count)])
        {
            member.Q = default;
        }
    }

    private void VisitWindow(int count, DualSweep sweep, ref SplitMix random) =>
        _active = sweep.Visit(_window.Slice(0, count), Math.Min(_rows.ValuesPerRow, _columns.Count), ref random);

    private void Stream(bool all, DualSweep sweep, ref SplitMix random)
    {
        random.Shuffle(CollectionsMarshal.AsSpan(_runs));
        for (int first = 0, end; first < _runs.Count; first = end)
        {
            long cells = _runs[first].Cells;
            for (end = first + 1; end < _runs.Count && cells + _runs[end].Cells <= _windowCells; end++)
            {
                cells += _runs[end].Cells;
            }

            Load(first, end, all);
            VisitWindow(_loaded, sweep, ref random);
            Flush();
        }
    }

    /// <summary>Cuts the wanted rows into runs of neighbours, and returns their total size.</summary>
    [MethodImpl(Jit.Hot)]
    private long PlanRuns(bool all)
    {
        _runs.Clear();
        long total = 0;
        int start = 0;
        int rows = 0;
        int cells = 0;
        Span<Member> members = _members.Span[.._count];
        for (int m = 0; m < members.Length; m++)
        {
            int wanted = all || members[m].IsActive ? 1 : 0;
            rows += wanted;
            cells += wanted * (members[m].Cells + CellsPerRow);
            if (cells >= RunCells || m == members.Length - 1)
            {
                _runs.Add(new Run(start, m + 1, rows, cells));
                total += cells;
                start = m + 1;
                rows = 0;
                cells = 0;
            }
        }

        return total;
    }

    private void Load(int firstRun, int endRun, bool all)
    {
        var places = new (int Row, int Cell)[endRun - firstRun + 1];
        for (int r = 0; r < endRun - firstRun; r++)
        {
            Run run = _runs[firstRun + r];
            places[r + 1] = (places[r].Row + run.Rows, places[r].Cell + run.Cells - (CellsPerRow * run.Rows));
        }

        (_loaded, int cells) = places[^1];
        _active = _loaded;
        bool copies = !_columns.KeepsRows || _rows.Store.SpilledBytes > 0;
        _window = Reserve(_window, _loaded, _windowCells / CellsPerRow);
        _storage = Reserve(_storage, copies ? cells : 0, _windowCells);
        int jobs = Math.Clamp(
            (copies ? cells + (CellsPerRow * _loaded) : _loaded) / LeastCellsPerJob, 1, 4 * _workers.Threads);
        _workers.Run(jobs, job =>
        {
            using RowReader reader = _rows.OpenReader();
            float[] values = [];
            int[] slots = [];
            (int start, int end) = Workers.Part(job, jobs, endRun - firstRun);
            for (int r = start; r < end; r++)
            {
                _workers.Cancellation.ThrowIfCancellationRequested();
                LoadRun(_runs[firstRun + r], places[r], all, reader, ref values, ref slots);
            }
        });
    }

    [MethodImpl(Jit.Hot)]
    private void LoadRun(
        Run run, (int Row, int Cell) place, bool all, RowReader reader, ref float[] values, ref int[] slots)
    {
        const int Ahead = 6;
        bool keepsRows = _columns.KeepsRows;
        for (int m = run.Start; m < run.End; m++)
        {
            ref Member member = ref _members[m];
            if (!all && !member.IsActive)
            {
                continue;
            }

            Example example = _rows.Examples[member.Index];
            Row row = example.Row;
            if (!keepsRows || row.IsSpilled)
            {
                _rows.Examples[_members[Math.Min(m + Ahead, _count - 1)].Index].Row.Prefetch();
                row = _columns.Translate(reader.Load(row), _storage, place.Cell, ref values, ref slots);
                member.Cells = row.Cells;
                place.Cell += row.Cells;
            }

            _window[place.Row++] = new WorkRow
            {
                Row = row,
                Member = m,
                Alpha = _alpha[member.Index],
                SignedShare = (float)_rows.SignedShare(example),
                Q = member.Q,
            };
        }
    }

    private Buffer<T> Reserve<T>(Buffer<T> buffer, int length, int limit)
        where T : unmanaged
    {
        if (buffer.Length >= length)
        {
            return buffer;
        }

        _arena.Free(buffer);
        return _arena.Allocate<T>(Math.Max(length, (int)Math.Min(2L * length, limit)));
    }

    private readonly record struct Run(int Start, int End, int Rows, int Cells);

    private struct Member
    {
        public int Index;

        /// <summary>The size of the translated row; an upper bound until it has been loaded.</summary>
        public int Cells;
        public Curvature Q;
        public bool IsActive;
    }
}
