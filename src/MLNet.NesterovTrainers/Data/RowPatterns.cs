using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Data;

/// <summary>What the rows of a pattern are to each other.</summary>
internal enum Repeats : byte
{
    /// <summary>One observation, written down once or more. A model that has seen one row knows the others.</summary>
    Copies,

    /// <summary>Separate observations that happen to have the same features.</summary>
    Separate,

    /// <summary>Separate observations, and so many that any part of the data would have some.</summary>
    Common,
}

/// <summary>
/// Finds the rows that have the same features, which share a pattern, and tells copies from separate observations.
/// docs/reference.md states the rule under "Repeated rows".
/// </summary>
/// <remarks>
/// Oversampling and joins make copies. But in a table of a few categories, separate observations have the same features
/// too, and so will new rows. The rows cannot prove which it is, so no objective may depend on the answer.
/// </remarks>
internal sealed class RowPatterns
{
    // Copies have one label. If patterns with several labels hold this share of the repeated rows, none are copies.
    private const double MixedShare = 0.1;

    // A pattern of this many rows is common if none are copies, if it has few values, or if it has this share of all.
    private const double CommonCount = 20;
    private const int FewValues = 3;
    private const double CommonShare = 0.1;

    private readonly int[] _patternOf;
    private readonly Repeats[] _repeats;

    // Turns a weight into a count of rows. Weights that average under 1 do not make the data smaller.
    private readonly double _countPerWeight;

    public RowPatterns(TrainingData data, CancellationToken cancellation)
    {
        _patternOf = new int[data.Rows.Count];
        List<Pattern> patterns = Find(data, cancellation);
        _countPerWeight = data.Rows.EffectiveCount / patterns.Sum(pattern => pattern.Weight);
        _repeats = Judge(patterns, data.Rows.EffectiveCount);
        Observations = CountObservations(data, patterns);
    }

    /// <summary>For each class, its observations. Copies are one, and another row counts by its weight.</summary>
    public double[] Observations { get; }

    /// <summary>The number of a row's pattern.</summary>
    public int PatternOf(int row) => _patternOf[row];

    public Repeats RepeatsOf(int row) => _repeats[_patternOf[row]];

    /// <summary>A 64-bit hash of the non-zero values and their columns, the same for dense and sparse rows.</summary>
    [MethodImpl(Jit.Hot)]
    private static ulong Hash(Row row)
    {
        ReadOnlySpan<uint> bits = MemoryMarshal.Cast<float, uint>(row.Values);
        ReadOnlySpan<int> indices = row.Indices;
        ulong sum = 0;
        for (int k = 0; k < bits.Length; k++)
        {
            ulong column = (ulong)(row.IsDense ? k : indices[k]);
            ulong isNonZero = bits[k] << 1 != 0 ? 1UL : 0;
            sum += isNonZero * SplitMix.Mix((column << 32) | bits[k]);
        }

        return SplitMix.Mix(sum);
    }

    /// <summary>Numbers the patterns as they first appear, and notes the one of each row.</summary>
    [MethodImpl(Jit.Hot)]
    private List<Pattern> Find(TrainingData data, CancellationToken cancellation)
    {
        List<Pattern> patterns = [];
        Dictionary<ulong, int> numberOf = [];
        using RowReader reader = data.Rows.OpenReader();
        for (int i = 0; i < _patternOf.Length; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            Row row = reader.Load(data.Rows.Examples[i].Row);
            ref int number = ref CollectionsMarshal.GetValueRefOrAddDefault(numberOf, Hash(row), out bool isKnown);
            if (!isKnown)
            {
                number = patterns.Count;
                bool hasFewValues = ScanKernels.CountNonZeros(row.Values) <= FewValues;
                patterns.Add(new Pattern { FirstRow = i, HasFewValues = hasFewValues });
            }

            ref Pattern pattern = ref CollectionsMarshal.AsSpan(patterns)[number];
            pattern.Weight += data.WeightOf(i);
            pattern.HasSeveralRows = isKnown;
            pattern.IsMixed |= data.ClassOf(i) != data.ClassOf(pattern.FirstRow);
            _patternOf[i] = number;
        }

        return patterns;
    }

    private Repeats[] Judge(List<Pattern> patterns, double rowCount)
    {
        double repeated = patterns.Where(pattern => pattern.HasSeveralRows || CountOf(pattern) >= 2).Sum(CountOf);
        double mixed = patterns.Where(pattern => pattern.IsMixed).Sum(CountOf);
        bool areSeparate = mixed > MixedShare * repeated;

        Repeats RepeatsOf(Pattern pattern)
        {
            double count = CountOf(pattern);
            if (count >= CommonCount && (areSeparate || pattern.HasFewValues || count >= CommonShare * rowCount))
            {
                return Repeats.Common;
            }

            return areSeparate ? Repeats.Separate : Repeats.Copies;
        }

        return [.. patterns.Select(RepeatsOf)];
    }

    private double CountOf(Pattern pattern) => pattern.Weight * _countPerWeight;

    private double[] CountObservations(TrainingData data, List<Pattern> patterns)
    {
        double[] observations = new double[data.ClassCount];
        HashSet<(int Pattern, int Class)> seenMixed = [];
        for (int row = 0; row < _patternOf.Length; row++)
        {
            int label = data.ClassOf(row);
            Pattern pattern = patterns[_patternOf[row]];
            if (RepeatsOf(row) != Repeats.Copies)
            {
                // A row is at least one observation, however light.
                observations[label] += Math.Max(1, data.WeightOf(row) * _countPerWeight);
            }
            else if (pattern.IsMixed ? seenMixed.Add((_patternOf[row], label)) : row == pattern.FirstRow)
            {
                observations[label]++;
            }
        }

        return observations;
    }

    /// <summary>The rows that have the same features.</summary>
    private struct Pattern
    {
        public double Weight;
        public int FirstRow;
        public bool HasFewValues;
        public bool HasSeveralRows;
        public bool IsMixed;
    }
}
