using System.Runtime.InteropServices;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Kernels;

namespace MLNet.NesterovTrainers.Training;

/// <summary>
/// The rows that must share a fold, because a model that has seen one of them knows the others: copies of a row, and rows with one sampling key.
/// </summary>
/// <remarks>
/// Not every repeat is a copy. In a table of a few categories, separate observations have the same features, and new rows will have them
/// too. Holding all of those out together would test the model on a kind of row that it never meets, so they are not grouped.
/// </remarks>
internal sealed class RowGroups
{
    public const string HowRowsCount = "Copies of a row, and rows with one sampling key, count as one.";

    // Copies have one label. If patterns with several labels hold this share of the repeated weight, the repeats are separate observations.
    private const double MixedShare = 0.1;

    // So are those of a pattern with this weight, if it has at most so many values or holds this share of all the weight.
    private const double CommonWeight = 20;
    private const int FewValues = 3;
    private const double CommonShare = 0.1;

    // The union-find forest of the rows. A group's root is its first row.
    private readonly int[] _parent;

    public RowGroups(TrainingData data, ClassObjectives objectives, CancellationToken cancellation)
    {
        int[] classOf = objectives.ClassOf;
        _parent = [.. Enumerable.Range(0, classOf.Length)];
        IsCommon = new bool[classOf.Length];
        JoinCopies(data, classOf, cancellation);
        JoinSamplingKeys(data.SamplingKeys);

        GroupOf = new int[classOf.Length];
        List<int> rarest = [];
        HashSet<(int Group, int Class)> otherClasses = [];
        CountWithClass = new int[objectives.Counts.Length];
        Observations = new double[objectives.Counts.Length];
        for (int row = 0; row < classOf.Length; row++)
        {
            int root = Root(row);
            int label = classOf[row];
            int group = GroupOf[row] = root == row ? rarest.Count : GroupOf[root];
            if (root == row)
            {
                rarest.Add(label);
            }
            else if (label == classOf[root] || !otherClasses.Add((group, label)))
            {
                continue;
            }

            CountWithClass[label]++;
            Observations[label] += IsCommon[row] ? Math.Abs(data.Rows.Examples[row].SignedWeight) : 1;
            if (objectives.Counts[label] < objectives.Counts[rarest[group]])
            {
                rarest[group] = label;
            }
        }

        RarestClass = [.. rarest];
    }

    /// <summary>The group of each row. Groups are numbered as they first appear.</summary>
    public int[] GroupOf { get; }

    /// <summary>For each group, the rarest class that it has a row of.</summary>
    public int[] RarestClass { get; }

    /// <summary>For each class, the groups that have a row of it.</summary>
    public int[] CountWithClass { get; }

    /// <summary>For each class, its separate observations: a group is one, and a common row as many as its weight.</summary>
    public double[] Observations { get; }

    /// <summary>Whether each row's features are so common that every fold's model is to learn from it, as it would from rows like it.</summary>
    public bool[] IsCommon { get; }

    private void JoinCopies(TrainingData data, int[] classOf, CancellationToken cancellation)
    {
        (List<Pattern> patterns, int[] patternOf) = FindPatterns(data.Rows, classOf, cancellation);
        double total = patterns.Sum(pattern => pattern.Weight);
        double repeated = patterns.Where(pattern => pattern.Rows > 1 || pattern.Weight >= 2).Sum(pattern => pattern.Weight);
        bool repeatsAreSeparate = patterns.Where(pattern => pattern.IsMixed).Sum(pattern => pattern.Weight) > MixedShare * repeated;
        for (int row = 0; row < patternOf.Length; row++)
        {
            Pattern pattern = patterns[patternOf[row]];
            bool isCommon = pattern.Weight >= CommonWeight && (repeatsAreSeparate || pattern.Values <= FewValues || pattern.Weight >= CommonShare * total);
            IsCommon[row] = isCommon && data.SamplingKeys.Length == 0;
            if (!isCommon && !repeatsAreSeparate)
            {
                Join(pattern.FirstRow, row);
            }
        }
    }

    private static (List<Pattern> Patterns, int[] PatternOf) FindPatterns(RowSet rows, int[] classOf, CancellationToken cancellation)
    {
        List<Pattern> patterns = [];
        Dictionary<ulong, int> numberOf = [];
        int[] patternOf = new int[rows.Count];
        using RowReader reader = rows.OpenReader();
        for (int i = 0; i < rows.Count; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            Row row = reader.Load(rows.Examples[i].Row);
            ref int number = ref CollectionsMarshal.GetValueRefOrAddDefault(numberOf, RowPatterns.Hash(row), out bool isKnown);
            if (!isKnown)
            {
                number = patterns.Count;
                patterns.Add(new Pattern { FirstRow = i, Values = ScanKernels.CountNonZeros(row.Values) });
            }

            ref Pattern pattern = ref CollectionsMarshal.AsSpan(patterns)[number];
            pattern.Rows++;
            pattern.Weight += Math.Abs(rows.Examples[i].SignedWeight);
            pattern.IsMixed |= classOf[i] != classOf[pattern.FirstRow];
            patternOf[i] = number;
        }

        return (patterns, patternOf);
    }

    private void JoinSamplingKeys(ulong[] keys)
    {
        Dictionary<ulong, int> firstRowOf = [];
        for (int row = 0; row < keys.Length; row++)
        {
            if (keys[row] != SamplingKeyHash.Missing && !firstRowOf.TryAdd(keys[row], row))
            {
                Join(firstRowOf[keys[row]], row);
            }
        }
    }

    private void Join(int first, int second)
    {
        int firstRoot = Root(first);
        int secondRoot = Root(second);
        _parent[Math.Max(firstRoot, secondRoot)] = Math.Min(firstRoot, secondRoot);
    }

    private int Root(int row)
    {
        while (_parent[row] != row)
        {
            _parent[row] = _parent[_parent[row]];
            row = _parent[row];
        }

        return row;
    }

    /// <summary>The rows that have the same features.</summary>
    private struct Pattern
    {
        public int FirstRow;
        public int Values;
        public int Rows;
        public double Weight;
        public bool IsMixed;
    }
}
