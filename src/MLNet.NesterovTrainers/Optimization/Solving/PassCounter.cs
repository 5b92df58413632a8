namespace MLNet.NesterovTrainers.Optimization;

/// <summary>Counts work in passes: as many row visits as the data has rows. Solvers that skip rows do a pass in many sweeps.</summary>
/// <param name="rows">The number of rows.</param>
/// <param name="valuesPerRow">Their mean length, which prices the work on the weights between sweeps.</param>
/// <param name="most">The limit on passes.</param>
/// <param name="onPass">Told the number of each pass that ends while the solver goes on.</param>
internal sealed class PassCounter(int rows, double valuesPerRow, int most, Action<int>? onPass)
{
    /// <summary>What visiting a row costs beyond its values, in values.</summary>
    public const int RowOverhead = 20;

    private int _announced;

    public double Visits { get; private set; }

    /// <summary>The passes begun. A fit that needed only to measure its start counts as one.</summary>
    public int Passes => (int)Math.Clamp(Math.Ceiling(Visits / rows), 1, most);

    public bool IsSpent => Visits >= (double)most * rows;

    public void Add(double visits)
    {
        Visits += visits;
        for (int ended = Passes - 1; _announced < ended;)
        {
            _announced++;
            onPass?.Invoke(_announced);
        }
    }

    /// <summary>Adds a sweep and its work on the weights, and returns what it was counted as.</summary>
    public double AddSweep(int visited, int columns)
    {
        double visits = Math.Max(visited, 1 + (columns / (valuesPerRow + RowOverhead)));
        Add(visits);
        return visits;
    }
}
