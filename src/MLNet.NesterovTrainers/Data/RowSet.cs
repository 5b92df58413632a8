using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Data;

/// <summary>A stored row with its example weight, which is positive for the positive class and negative for the other.</summary>
internal readonly record struct Example(Row Row, float SignedWeight)
{
    /// <summary>1 for the positive class, 0 for the negative.</summary>
    public int Class
    {
        [MethodImpl(Jit.Inline)]
        get => SignedWeight > 0 ? 1 : 0;
    }
}

/// <summary>How much each class counts, on top of the example weights.</summary>
internal readonly record struct ClassWeighting(double PositiveWeight, bool Balance)
{
    public static ClassWeighting None => new(1, Balance: false);
}

/// <summary>The rows of a training problem, with their shares pᵢ of the loss, which sum to one.</summary>
internal sealed class RowSet
{
    public const int MostRows = 2_000_000_000;

    private readonly int[] _counts = new int[2];
    private readonly double[] _weights = new double[2];
    private readonly double[] _scales = new double[2];

    [MethodImpl(Jit.Hot)]
    public RowSet(RowStore store, Buffer<Example> examples, int width, ClassWeighting weighting)
    {
        Store = store;
        Examples = examples;
        Width = width;
        Weighting = weighting;
        long values = 0;
        int positives = 0;
        double positive = 0;
        double negative = 0;
        foreach (Example example in examples.Span)
        {
            double weight = example.SignedWeight;
            values += example.Row.Count;
            positives += example.Class;
            positive += 0.5 * (Math.Abs(weight) + weight);
            negative += 0.5 * (Math.Abs(weight) - weight);
        }

        ValueCount = values;
        _counts[0] = Count - positives;
        _counts[1] = positives;
        _weights[0] = negative;
        _weights[1] = positive;
        double negativeFactor = weighting.Balance && negative > 0 ? 1 / negative : 1;
        double positiveFactor = weighting.PositiveWeight * (weighting.Balance && positive > 0 ? 1 / positive : 1);
        double total = (negativeFactor * negative) + (positiveFactor * positive);
        _scales[0] = negativeFactor / total;
        _scales[1] = positiveFactor / total;
    }

    public RowStore Store { get; }

    public Buffer<Example> Examples { get; }

    public int Width { get; }

    public ClassWeighting Weighting { get; }

    public int Count => Examples.Length;

    /// <summary>The number of stored values.</summary>
    public long ValueCount { get; }

    public double ValuesPerRow => (double)ValueCount / Count;

    /// <summary>The n of default penalties: a row of weight 3 counts as three, but small weights do not make the data smaller.</summary>
    public double EffectiveCount => Math.Max(Count, _weights[0] + _weights[1]);

    public bool HasBothClasses => _counts[0] > 0 && _counts[1] > 0;

    public int CountOf(int label) => _counts[label];

    /// <summary>Σ pᵢ over one class.</summary>
    public double ShareOf(int label) => _scales[label] * _weights[label];

    /// <summary>pᵢyᵢ.</summary>
    [MethodImpl(Jit.Inline)]
    public double SignedShare(Example example) => example.SignedWeight * _scales[example.Class];

    public RowReader OpenReader() => new(Store);

    /// <summary>The same rows with other class weights.</summary>
    public RowSet With(ClassWeighting weighting)
    {
        if (weighting == Weighting)
        {
            return this;
        }

        return new RowSet(Store, Examples, Width, weighting);
    }

    /// <summary>The problem on some of the rows, such as a fold.</summary>
    public RowSet Subset(Arena arena, Func<int, bool> includes)
    {
        Buffer<Example> kept = arena.Allocate<Example>(Count);
        int count = 0;
        for (int i = 0; i < Count; i++)
        {
            if (includes(i))
            {
                kept[count++] = Examples[i];
            }
        }

        return new RowSet(Store, kept.Slice(0, count), Width, Weighting);
    }

    /// <summary>
    /// About <paramref name="size"/> random rows that stand for all of them: each class keeps its share of the loss,
    /// and a rare class keeps enough rows to be learned.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public RowSet Sample(Arena arena, int size, ref SplitMix random)
    {
        ulong ThresholdOf(int label) => (ulong)(Math.Min(1, Math.Max((double)size / Count, size / 8.0 / _counts[label])) * (1L << 32));

        Span<ulong> thresholds = [ThresholdOf(0), ThresholdOf(1)];
        Buffer<Example> kept = arena.Allocate<Example>((int)Math.Min(Count, 2L * size));
        int count = 0;
        for (int i = 0; i < Count && count < kept.Length; i++)
        {
            Example example = Examples[i];
            kept[count] = example;
            count += random.Next() >> 32 < thresholds[example.Class] ? 1 : 0;
        }

        return new RowSet(Store, kept.Slice(0, count), Width, new ClassWeighting(ShareOf(1) / ShareOf(0), Balance: true));
    }
}
