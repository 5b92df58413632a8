using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Featurizing;

/// <summary>The sample with its equal rows merged, so that a weight and as many copies are the same thing.</summary>
/// <remarks>
/// Copies tell where the data lie, but are no fresh evidence: else oversampling or a class weight would turn noise into
/// pairs. Yet in a table of a few categories, separate observations are equal too. So equal rows count as separate
/// observations only as far as chance would make them equal, given how common each of their values is, and
/// as far as <see cref="ObservationCaps"/> allows. The rows of one of <see cref="RepeatedCases"/> share its evidence.
/// </remarks>
internal sealed class DistinctRows
{
    // Columns that go together make rows equal more often than independent ones would.
    private const double ChanceAllowance = 10;

    // Each row's weight over its observations. The variance of its residual grows by this factor.
    private readonly float[] _inflations;

    public DistinctRows(RowSample sample, Workers workers)
    {
        (int[] rows, double[] weights, int[] places) = Merge(sample);
        var columns = new RankedColumn[sample.Columns.Length];
        workers.Run(columns.Length, place => columns[place] = new RankedColumn(sample.Columns[place], rows, weights));
        Inputs = columns[..^1];
        Label = columns[^1];

        double total = weights.Sum();
        double[] caps = ObservationCaps.Of(sample.Weights, places, weights, Label.Ranks);
        double[] observations = CountObservations(columns, weights, caps, Math.Max(sample.Weights.Count, total));
        observations = [.. observations.Zip(RepeatedCases.SizesOf(Inputs, Label), (count, size) => count / size)];
        double[] shares = Array.ConvertAll(weights, weight => weight / total);
        EffectiveCount = 1 / shares.Zip(observations, (share, count) => share * share / count).Sum();
        Weights = Array.ConvertAll(shares, share => (float)(share * EffectiveCount));
        _inflations = [.. Weights.Zip(observations, (weight, count) => (float)(weight / count))];
        UsualInflation = _inflations.Min();
        UnusualRows = [.. Enumerable.Range(0, Count).Where(row => _inflations[row] != UsualInflation)];
        ClassInflations = MedianInflations();
    }

    public RankedColumn[] Inputs { get; }

    public RankedColumn Label { get; }

    public int Count => Weights.Length;

    /// <summary>How many observations of equal weight would hold as much evidence (Kish's effective size).</summary>
    public double EffectiveCount { get; }

    /// <summary>The weight of each row. They add up to <see cref="EffectiveCount"/>.</summary>
    public float[] Weights { get; }

    /// <summary>The least inflation. Without weights, all rows but copies have it.</summary>
    public float UsualInflation { get; }

    /// <summary>The rows that have more.</summary>
    public int[] UnusualRows { get; }

    /// <summary>The median inflation of each class. They differ under class weights or oversampling.</summary>
    public float[] ClassInflations { get; }

    /// <summary>The variance of a row's residual beyond the usual inflation of its curvature.</summary>
    /// <remarks>
    /// The weight may go by the label, as a class weight does. Then the curvature understates the variance, and only
    /// the residual's own square is a fair guess.
    /// </remarks>
    [MethodImpl(Jit.Inline)]
    public double ExcessVariance(int row, double residual, double curvature)
    {
        double excess = _inflations[row] - UsualInflation;
        return excess > 0 ? excess * Math.Max(curvature, residual * residual / Weights[row]) : 0;
    }

    /// <summary>The first of each set of equal rows, their total weight, and the set of each row.</summary>
    [MethodImpl(Jit.Hot)]
    private static (int[] Rows, double[] Weights, int[] Places) Merge(RowSample sample)
    {
        ulong[] hashes = new ulong[sample.Weights.Count];
        foreach (List<double> column in sample.Columns)
        {
            ReadOnlySpan<double> values = CollectionsMarshal.AsSpan(column);
            for (int i = 0; i < hashes.Length; i++)
            {
                hashes[i] = SplitMix.Mix(hashes[i] + 1 + (ulong)RankedColumn.KeyOf(values[i]));
            }
        }

        Dictionary<ulong, int> placeOf = new(hashes.Length);
        List<int> rows = [];
        List<double> weights = [];
        int[] places = new int[hashes.Length];
        for (int i = 0; i < hashes.Length; i++)
        {
            if (placeOf.TryAdd(hashes[i], rows.Count))
            {
                places[i] = rows.Count;
                rows.Add(i);
                weights.Add(sample.Weights[i]);
            }
            else
            {
                places[i] = placeOf[hashes[i]];
                weights[places[i]] += sample.Weights[i];
            }
        }

        return ([.. rows], [.. weights], places);
    }

    /// <param name="columns">The inputs and the label.</param>
    /// <param name="weights">The weight of each distinct row.</param>
    /// <param name="caps">The most observations that each can be.</param>
    /// <param name="rowCount">How many rows all the weights stand for.</param>
    [MethodImpl(Jit.Hot)]
    private static double[] CountObservations(RankedColumn[] columns, double[] weights, double[] caps, double rowCount)
    {
        double total = weights.Sum();
        double[] observations = new double[weights.Length];
        for (int i = 0; i < weights.Length; i++)
        {
            double copies = Math.Min(caps[i], rowCount * weights[i] / total);
            double byChance = ChanceAllowance * rowCount;
            for (int place = 0; place < columns.Length && copies > 1 && byChance > 1; place++)
            {
                byChance *= columns[place].Weights[columns[place].Ranks[i]] / total;
            }

            observations[i] = Math.Max(1, Math.Min(copies, byChance));
        }

        return observations;
    }

    private float[] MedianInflations()
    {
        float[] medians = new float[Label.Values.Length];
        foreach (var rows in Enumerable.Range(0, Count).GroupBy(row => Label.Ranks[row]))
        {
            float[] inflations = [.. rows.Select(row => _inflations[row])];
            Array.Sort(inflations);
            medians[rows.Key] = inflations[(inflations.Length - 1) / 2];
        }

        return medians;
    }
}
