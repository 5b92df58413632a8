using MLNet.NesterovTrainers.TestData;

namespace MLNet.NesterovTrainers.Benchmarks.Sections;

/// <summary>A table of two classes in its raw units, split by the suite's protocol.</summary>
internal sealed record TableSet(string Name, IReadOnlyList<Split> Splits);

/// <summary>The two collections of raw tables.</summary>
internal static class TableSets
{
    private const int MostColumns = 400;

    /// <summary>The suite's sets that are not too wide to be tables. Most are small.</summary>
    public static IEnumerable<TableSet> OfSuite =>
        from set in Suite.BinarySets
        where Suite.Load(set).Width <= MostColumns
        select new TableSet(set, Suite.Splits(set, normalised: false));

    /// <summary>Sets on which trees are well ahead of a sum of curves. None, if the data folder lacks them.</summary>
    public static IEnumerable<TableSet> Large =>
        from file in LargeFiles.Order(StringComparer.Ordinal)
        let folds = Suite.Deal(SharedData.Load(file).Rows, row => row.Label)
        select new TableSet(
            Path.GetFileName(file).Split('.')[0],
            [.. folds.Select(fold => new Split(new Dataset(fold.Train), new Dataset(fold.Test)))]);

    private static string[] LargeFiles =>
        Directory.Exists(SharedData.PathOf("large")) ? Directory.GetFiles(SharedData.PathOf("large"), "*.svm.gz") : [];
}
