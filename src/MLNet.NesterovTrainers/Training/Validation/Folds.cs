using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Training;

/// <summary>
/// Stratified, seeded folds of a fit's rows, in which each of the <see cref="RowGroups"/> stays together.
/// They do not depend on an objective, so one set serves a fit's search and its probabilities.
/// </summary>
internal sealed class Folds
{
    private const string IsTooLarge =
        "has over three quarters of the rows, by weight, which is too much to hold out. Its rows count as having no "
        + "key. If they do belong together, the search and the probabilities take the model for better than it is.";

    private const string HaveOneKey =
        "have all their rows under one sampling key each, so those rows cannot be held out. "
        + "The search and the probabilities may be too sure of them.";

    private readonly int[] _foldOf;

    /// <param name="data">The rows.</param>
    /// <param name="wanted">The number of folds that is asked for.</param>
    /// <param name="seed">The seed of the deal.</param>
    /// <param name="log">Told of a sampling key that cannot be honoured.</param>
    public Folds(TrainingData data, int wanted, int seed, TrainingLog log)
    {
        Groups = new RowGroups(data);
        if (Groups.HasTooLargeKey)
        {
            log.Warning($"One value of sampling key column '{data.Source.SamplingKey?.Name}' {IsTooLarge}");
        }

        if (Groups.ClassesWithOneKey > 0)
        {
            log.Warning($"{Groups.ClassesWithOneKey} of the classes {HaveOneKey}");
        }

        // Each fold of two classes needs both. Among many classes, a rare one must not cost the others their folds.
        Count = Math.Min(wanted, data.HasKeyLabel ? Groups.CountWithClass.Max() : Groups.CountWithClass.Min());
        int[] classes = [.. Groups.All.Select(group => group.RarestClass)];
        int[] foldOfGroup = Assign(classes, data.ClassCount, Math.Max(1, Count), seed);
        if (Count >= 2)
        {
            RelieveHeaviestFold(foldOfGroup);
        }

        _foldOf = Array.ConvertAll(Groups.GroupOf, group => foldOfGroup[group]);
    }

    /// <summary>The folds that are asked for, or as many as the rows allow. Below 2 there are none.</summary>
    public int Count { get; }

    public RowGroups Groups { get; }

    /// <summary>Deals the items of each class out to the folds in a random order.</summary>
    public static int[] Assign(int[] classes, int classCount, int folds, int seed)
    {
        int[] order = [.. Enumerable.Range(0, classes.Length)];
        new SplitMix(seed).Shuffle(order.AsSpan());
        int[] foldOf = new int[classes.Length];
        int[] countOfClass = new int[classCount];
        Array.ForEach(classes, label => countOfClass[label]++);

        // Each class goes on from the fold where the one before it stopped, which keeps the folds equal.
        int[] dealt = new int[classCount];
        for (int k = 1; k < dealt.Length; k++)
        {
            dealt[k] = dealt[k - 1] + countOfClass[k - 1];
        }

        foreach (int item in order)
        {
            foldOf[item] = dealt[classes[item]]++ % folds;
        }

        return foldOf;
    }

    /// <summary>The numbers of a fold's rows.</summary>
    public int[] RowsOf(int fold) => [.. Enumerable.Range(0, _foldOf.Length).Where(row => HoldsOut(row, fold))];

    /// <summary>The numbers of the rows that a fold's models learn from.</summary>
    public int[] TrainingRowsOf(int fold) => [.. Enumerable.Range(0, _foldOf.Length).Where(row => Trains(row, fold))];

    public bool HoldsOut(int row, int fold) => _foldOf[row] == fold;

    /// <summary>Whether the models of a fold learn from a row.</summary>
    public bool Trains(int row, int fold) => !HoldsOut(row, fold) || Groups.TrainsEveryFold(row);

    /// <summary>
    /// The deal is blind to size, so a few large keys can meet in one fold and leave its model almost no rows.
    /// Then all but the largest of them move, one by one, to the lightest fold, until enough is left.
    /// </summary>
    private void RelieveHeaviestFold(int[] foldOfGroup)
    {
        double[] weights = new double[Count];
        for (int group = 0; group < foldOfGroup.Length; group++)
        {
            weights[foldOfGroup[group]] += Groups.All[group].Weight;
        }

        double most = RowGroups.MostHeldOutShare * weights.Sum();
        int heaviest = Array.IndexOf(weights, weights.Max());
        int[] keys =
        [
            .. from number in Enumerable.Range(0, foldOfGroup.Length)
               where foldOfGroup[number] == heaviest && Groups.All[number].HasKey
               orderby Groups.All[number].Weight descending
               select number,
        ];
        for (int k = 1; k < keys.Length && weights[heaviest] > most; k++)
        {
            int lightest = Array.IndexOf(weights, weights.Min());
            foldOfGroup[keys[k]] = lightest;
            weights[heaviest] -= Groups.All[keys[k]].Weight;
            weights[lightest] += Groups.All[keys[k]].Weight;
        }
    }
}
