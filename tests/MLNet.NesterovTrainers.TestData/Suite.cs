using System.Collections.Concurrent;
using Microsoft.ML;

namespace MLNet.NesterovTrainers.TestData;

/// <summary>Training rows and the rows that judge their model.</summary>
public sealed record Split(Dataset Train, Dataset Test);

/// <summary>A row of subsets.tsv.</summary>
public sealed record SubsetReference(string Set, int Budget, double LassoAuc, double LassoAccuracy, double ForwardAuc, double ForwardAccuracy);

/// <summary>The real sets in the data folder's suite, split by the protocol of its README.</summary>
public static class Suite
{
    private const int Folds = 3;
    private const int LeastRowsForOneFold = 6000;

    private static readonly ConcurrentDictionary<(string, bool), Lazy<Split[]>> Loaded = [];

    public static IReadOnlyList<string> BinarySets =>
        [.. Directory.GetFiles(SharedData.PathOf("suite/binary")).Select(path => Path.GetFileName(path).Split('.')[0]).Order(StringComparer.Ordinal)];

    public static Dataset Load(string set) => SharedData.Load($"suite/binary/{set}.svm.gz");

    public static IReadOnlyList<Split> Splits(string set, bool normalised) => Loaded.GetOrAdd((set, normalised), _ => new Lazy<Split[]>(() =>
    [
        .. Deal(Load(set).Rows, row => row.Label)
            .Select(fold => new Split(new Dataset(fold.Train), new Dataset(fold.Test)))
            .Select(split => normalised ? Normalise(split) : split),
    ])).Value;

    /// <summary>Deals each class out to three folds. Small sets are tested on each fold, and large ones on the first.</summary>
    public static IEnumerable<(T[] Train, T[] Test)> Deal<T, TClass>(IReadOnlyList<T> rows, Func<T, TClass> classOf)
        where TClass : notnull
    {
        Dictionary<TClass, int> dealt = [];
        int[] foldOf = [.. rows.Select(row => ((dealt[classOf(row)] = dealt.GetValueOrDefault(classOf(row)) + 1) - 1) % Folds)];
        return Enumerable.Range(0, rows.Count < LeastRowsForOneFold ? Folds : 1)
            .Select(fold => (rows.Where((_, i) => foldOf[i] != fold).ToArray(), rows.Where((_, i) => foldOf[i] == fold).ToArray()));
    }

    public static Split Normalise(Split split)
    {
        ITransformer normaliser = new MLContext(1).Transforms.NormalizeMinMax("Features").Fit(split.Train.View());
        return new Split(Dataset.Read(normaliser.Transform(split.Train.View())), Dataset.Read(normaliser.Transform(split.Test.View())));
    }

    /// <summary>The test AUC and accuracy of two other ways to choose k features.</summary>
    public static IReadOnlyList<SubsetReference> Subsets() =>
    [
        .. from line in File.ReadLines(SharedData.PathOf("suite/subsets.tsv")).Skip(1)
           let cells = line.Split('\t')
           let numbers = Array.ConvertAll(cells[1..], SharedData.Number)
           select new SubsetReference(cells[0], (int)numbers[0], numbers[1], numbers[2], numbers[3], numbers[4]),
    ];
}
