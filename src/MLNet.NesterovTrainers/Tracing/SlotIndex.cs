using Microsoft.ML;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Tracing;

/// <summary>Finds the slots of a vector by name, without a scan for each of many rules.</summary>
internal sealed class SlotIndex(DataViewSchema.Column vector)
{
    private ILookup<ReadOnlyMemory<char>, int>? _byName;
    private ILookup<ReadOnlyMemory<char>, int>? _byStart;

    public FeatureNames Names { get; } = new(vector);

    private ILookup<ReadOnlyMemory<char>, int> ByName =>
        _byName ??= Names.All.ToLookup(slot => slot.Name, slot => slot.Index, new TextComparer());

    private ILookup<ReadOnlyMemory<char>, int> ByStart => _byStart ??= Names.All
        .SelectMany(slot => DottedNames.Starts(slot.Name), (slot, start) => (slot.Index, Start: start))
        .ToLookup(each => each.Start, each => each.Index, new TextComparer());

    /// <summary>The slots that go by a name, or by a number for lack of one.</summary>
    public List<Reach> Named(string name)
    {
        IEnumerable<int> slots = ByName[name.AsMemory()];
        return Reaches(Names.UnnamedSlot(name) is int numbered ? slots.Append(numbered) : slots);
    }

    /// <summary>
    /// The slots that ML.NET has named after a part, as "job.clerk" is after job. It is all that is left of a lineage
    /// that cannot be followed. A slot that is named after a longer column, such as "job.title", is not one of them.
    /// </summary>
    public List<Reach> NamedAfter(string part, DataViewSchema schema)
    {
        bool IsLongerColumn(ReadOnlyMemory<char> start) =>
            start.Length > part.Length && schema.GetColumnOrNull(start.ToString()) is not null;

        return Reaches(
            ByStart[part.AsMemory()].Where(slot => !DottedNames.Starts(Names.Of(slot).AsMemory()).Any(IsLongerColumn)));
    }

    /// <summary>Finds some slots of another vector, by their names after a prefix; null if one has no name.</summary>
    public List<Reach>? Find(List<Reach> reaches, SlotIndex from, string prefix)
    {
        List<Reach> found = [];
        foreach (Reach reach in reaches)
        {
            for (int slot = reach.Start; slot < reach.End; slot++)
            {
                if (from.Names.Given(slot) is not { } name)
                {
                    return null;
                }

                found.AddRange(ByName[(prefix + name).AsMemory()].Select(reach.At));
            }
        }

        return found;
    }

    private static List<Reach> Reaches(IEnumerable<int> slots) => [.. slots.Select(slot => new Reach(slot, slot + 1))];
}
