using Microsoft.ML;

namespace MLNet.NesterovTrainers.Tracing;

/// <summary>A column that Concatenate made.</summary>
internal sealed class JoinedColumn : TracedColumn
{
    private readonly TracedColumn[] _parts;
    private readonly int[] _starts;
    private OriginIndex? _index;

    public JoinedColumn(DataViewSchema.Column column, TracedColumn[] parts)
        : base(column)
    {
        _parts = parts;
        _starts = new int[parts.Length];
        for (int k = 1; k < parts.Length; k++)
        {
            _starts[k] = _starts[k - 1] + parts[k - 1].Size;
        }
    }

    // ML.NET passes a single vector on with the names that it has.
    public override IEnumerable<TracedTerm> Terms => _parts is [var only]
        ? only.Terms
        : _parts.SelectMany((part, k) => part.Terms.Select(
            term => term with { Slot = _starts[k] + term.Slot, Prefix = $"{part.Name}.{term.Prefix}" }));

    protected override IEnumerable<TracedColumn> Origins => _parts;

    protected override List<Reach> FromEarlier(string source)
    {
        _index ??= new OriginIndex(_parts);
        List<Reach> reaches = [];
        foreach (int k in _index.Candidates(source))
        {
            TracedColumn part = _parts[k];
            List<Reach> ofPart = part.From(source);
            if (ofPart.Count == 0 && part.IsVector && DottedNames.Within(part.Name, source) is { } inner)
            {
                ofPart = part.From(inner);
            }

            reaches.AddRange(ofPart.Select(reach => reach.MovedTo(_starts[k] + reach.Start)));
        }

        return reaches;
    }

    protected override ColumnMeaning ReadMeaning()
    {
        ColumnMeaning[] meanings = Array.ConvertAll(_parts, part => part.Meaning);
        return slot =>
        {
            int found = Array.BinarySearch(_starts, slot);
            int part = found >= 0 ? found : ~found - 1;
            return meanings[part](slot - _starts[part]);
        };
    }
}
