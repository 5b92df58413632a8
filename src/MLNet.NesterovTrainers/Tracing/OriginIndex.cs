namespace MLNet.NesterovTrainers.Tracing;

/// <summary>
/// Tells which of many columns may come from a source. Asking them all would make a rule on each of them quadratic.
/// </summary>
internal sealed class OriginIndex(IReadOnlyList<TracedColumn> origins)
{
    private readonly ILookup<string, int> _byAncestor = Enumerable.Range(0, origins.Count)
        .SelectMany(place => origins[place].Ancestry, (place, ancestor) => (Place: place, ancestor.Name))
        .ToLookup(each => each.Name, each => each.Place);

    private readonly int[] _withOwnNames =
        [.. Enumerable.Range(0, origins.Count).Where(place => origins[place].Ancestry.Any(each => each.HasOwnNames))];

    /// <summary>Their places, in rising order.</summary>
    public IEnumerable<int> Candidates(string source) =>
        DottedNames.Starts(source.AsMemory()).SelectMany(start => _byAncestor[start.ToString()])
            .Union(_withOwnNames)
            .Order();
}
