using System.Runtime.InteropServices;
using MLNet.NesterovTrainers.Data;

namespace MLNet.NesterovTrainers.Training;

/// <summary>
/// The rows that must share a fold, because a model that has seen one of them knows the others: rows with one sampling
/// key, and among the rows without a key, copies. A row is in one group for one reason, so groups never form chains.
/// </summary>
internal sealed class RowGroups
{
    public const string HowRowsCount = "Copies of a row count as one, and so does a class with one sampling key.";

    /// <summary>The most of the weight that a fold may hold out, so that its model is like the final one.</summary>
    public const double MostHeldOutShare = 0.75;

    // A class of fewer observations is so rare that folds and probabilities can do without it.
    private const int FewRows = 10;

    private readonly TrainingData _data;
    private readonly bool[] _hasOneKey;
    private readonly List<Group> _groups = [];

    // Such a key is usually a placeholder, like "guest". It counts as missing.
    private readonly ulong _tooLargeKey;

    public RowGroups(TrainingData data)
    {
        _data = data;
        _tooLargeKey = FindTooLargeKey(data);
        GroupOf = new int[data.Rows.Count];
        CountWithClass = new int[data.ClassCount];
        FormGroups();
        NoteClasses();
        _hasOneKey = FindClassesWithOneKey();
    }

    public IReadOnlyList<Group> All => _groups;

    /// <summary>The group of each row. Groups are numbered as they first appear.</summary>
    public int[] GroupOf { get; }

    /// <summary>For each class, the groups that have a row of it.</summary>
    public int[] CountWithClass { get; }

    /// <summary>Whether one sampling key has over <see cref="MostHeldOutShare"/>, and so forms no group.</summary>
    public bool HasTooLargeKey => _tooLargeKey != SamplingKeyHash.Missing;

    /// <summary>Among many classes, those that are not rare and have all their rows under one sampling key.</summary>
    public int ClassesWithOneKey => _hasOneKey.Count(hasOneKey => hasOneKey);

    /// <summary>
    /// Whether even the models that hold a row out are to learn from it. A common row is such, because any part of the
    /// data would have its like. So is a class with one key, which the probabilities would take for one without rows.
    /// </summary>
    public bool TrainsEveryFold(int row)
    {
        if (KeyOf(row) == SamplingKeyHash.Missing)
        {
            return _data.Patterns.RepeatsOf(row) == Repeats.Common;
        }

        return _hasOneKey[_data.ClassOf(row)];
    }

    /// <summary>Whether the models that hold a row out can still learn its class.</summary>
    public bool IsClassKnownWithout(int row) => CountWithClass[_data.ClassOf(row)] > 1 || TrainsEveryFold(row);

    private static ulong FindTooLargeKey(TrainingData data)
    {
        Dictionary<ulong, double> weightOf = [];
        for (int row = 0; row < data.SamplingKeys.Length; row++)
        {
            CollectionsMarshal.GetValueRefOrAddDefault(weightOf, data.SamplingKeys[row], out _) += data.WeightOf(row);
        }

        double most = MostHeldOutShare * weightOf.Values.Sum();
        return weightOf.Keys.FirstOrDefault(key => weightOf[key] > most, SamplingKeyHash.Missing);
    }

    private ulong KeyOf(int row)
    {
        bool hasKey = _data.SamplingKeys.Length > 0 && _data.SamplingKeys[row] != _tooLargeKey;
        return hasKey ? _data.SamplingKeys[row] : SamplingKeyHash.Missing;
    }

    private void FormGroups()
    {
        Dictionary<ulong, int> groupOfKey = [];
        Dictionary<ulong, int> groupOfPattern = [];
        int GroupIn(Dictionary<ulong, int> groupOf, ulong name) =>
            groupOf.TryAdd(name, _groups.Count) ? _groups.Count : groupOf[name];

        for (int row = 0; row < GroupOf.Length; row++)
        {
            ulong key = KeyOf(row);
            bool hasKey = key != SamplingKeyHash.Missing;
            int group = _groups.Count;
            if (hasKey)
            {
                group = GroupIn(groupOfKey, key);
            }
            else if (_data.Patterns.RepeatsOf(row) == Repeats.Copies)
            {
                group = GroupIn(groupOfPattern, (ulong)_data.Patterns.PatternOf(row));
            }

            if (group == _groups.Count)
            {
                _groups.Add(new Group(Weight: 0, _data.ClassOf(row), hasKey));
                CountWithClass[_data.ClassOf(row)]++;
            }

            GroupOf[row] = group;
            _groups[group] = _groups[group] with { Weight = _groups[group].Weight + _data.WeightOf(row) };
        }
    }

    /// <summary>So far each group has the class of its first row. This takes in those of its other rows.</summary>
    private void NoteClasses()
    {
        int[] rowsOfClass = new int[_data.ClassCount];
        HashSet<(int Group, int Class)> otherClasses = [];
        for (int row = 0; row < GroupOf.Length; row++)
        {
            int label = _data.ClassOf(row);
            rowsOfClass[label]++;
            if (label != _groups[GroupOf[row]].RarestClass && otherClasses.Add((GroupOf[row], label)))
            {
                CountWithClass[label]++;
            }
        }

        foreach ((int group, int label) in otherClasses)
        {
            if (rowsOfClass[label] < rowsOfClass[_groups[group].RarestClass])
            {
                _groups[group] = _groups[group] with { RarestClass = label };
            }
        }
    }

    private bool[] FindClassesWithOneKey()
    {
        bool[] hasOneKey = new bool[_data.ClassCount];
        for (int row = 0; _data.HasKeyLabel && row < _data.SamplingKeys.Length; row++)
        {
            int label = _data.ClassOf(row);
            bool isRare = _data.Patterns.Observations[label] < FewRows;
            hasOneKey[label] = CountWithClass[label] == 1 && _groups[GroupOf[row]].HasKey && !isRare;
        }

        return hasOneKey;
    }

    /// <summary>Rows that share a fold.</summary>
    /// <param name="Weight">Their total example weight.</param>
    /// <param name="RarestClass">Of their classes, the one with the fewest rows in all the data.</param>
    /// <param name="HasKey">Whether it is a sampling key that holds them together.</param>
    internal readonly record struct Group(double Weight, int RarestClass, bool HasKey);
}
