using Microsoft.ML;
using Microsoft.ML.Data;
using MLNet.NesterovTrainers.Interop;
using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Tracing;

/// <summary>
/// A column where the trace ends. If the rows were featurised before they were loaded, its slot names and the
/// descriptions of tables are all that is left of its making.
/// </summary>
internal sealed class LoadedColumn : TracedColumn
{
    private readonly IDataView _view;
    private readonly bool _isInput;
    private readonly TableColumn? _table;
    private readonly Lazy<LoadedColumn[]> _otherTables;

    /// <param name="view">The view that gives the column.</param>
    /// <param name="name">The column.</param>
    /// <param name="isInput">False if the view is a transform that ML.NET does not tell about.</param>
    /// <param name="readsTables">
    /// False for the input of a table. It may be a concatenation, whose parts might seem to include that very table.
    /// </param>
    private LoadedColumn(IDataView view, string name, bool isInput, bool readsTables)
        : base(view.Schema[name])
    {
        _view = view;
        _isInput = isInput;
        _otherTables = new(() => readsTables ? [.. FindOtherTables()] : []);
        if (readsTables && TableDescription.Find(view.Schema, Column) is { } terms)
        {
            _table = new TableColumn(Column, terms, InputOfTable);
        }
    }

    /// <summary>Whether it shows signs of a transform, so that it may come from any other column.</summary>
    public bool WasMade => !_isInput
        || _table is not null
        || (IsVector && ViewKinds.IsBinaryLoader(_view))
        || Column.Annotations.Schema.Any(each => each.Name is "IsNormalized" or "CategoricalSlotRanges" or "KeyValues");

    public override bool HasOwnNames => _table is not null || Column.HasSlotNames();

    public override IEnumerable<TracedTerm> Terms
    {
        get
        {
            bool isChanged = _table is not null && TableDescription.ShowsChange(_view.Schema, Column, _table.AllTerms);
            return _table?.Terms.Select(term => isChanged ? term with { Scale = double.NaN } : term) ?? [];
        }
    }

    public static LoadedColumn Of(IDataView view, string name, bool isInput) =>
        new(view, name, isInput, readsTables: true);

    protected override List<Reach> FromEarlier(string source)
    {
        if (_table is not null)
        {
            return _table.ThroughTerms(source);
        }

        if (!Column.HasSlotNames())
        {
            return [];
        }

        // The tables beside it may have been its parts.
        List<Reach> reaches = Slots.NamedAfter(source, _view.Schema);
        foreach (LoadedColumn part in _otherTables.Value.Where(part => part.Name != source))
        {
            List<Reach> ofPart = part.From(DottedNames.Within(part.Name, source) ?? source);
            reaches.AddRange(Slots.Find(ofPart, part.Slots, $"{part.Name}.") ?? []);
        }

        return reaches;
    }

    protected override ColumnMeaning ReadMeaning()
    {
        if (!_isInput)
        {
            throw Refusal.OfStep(_view, Name);
        }

        if (Column.Type is VectorDataViewType { IsKnownSize: false })
        {
            throw Refusal.Because($"Its features come from column '{Name}', a vector of varying size.");
        }

        // All terms of a slot share its input.
        Func<int, TermInput> inputOf = TermInput.BySlot(Column);
        Dictionary<int, ValueSlot> values = [];
        return slot => values.TryGetValue(slot, out ValueSlot? value) ? value : values[slot] = new(inputOf(slot));
    }

    /// <summary>An input that has the table's own name is no longer there to trace.</summary>
    private LoadedColumn? InputOfTable(string name) =>
        name != Name && _view.Schema.GetColumnOrNull(name) is not null
            ? new LoadedColumn(_view, name, _isInput, readsTables: false)
            : null;

    private IEnumerable<LoadedColumn> FindOtherTables() =>
        from column in _view.Schema
        where !column.IsHidden && column.Name != Name
        where _view.Schema.GetColumnOrNull(TableDescription.ColumnFor(column.Name)) is not null
        let loaded = Of(_view, column.Name, _isInput)
        where loaded._table is not null
        select loaded;
}
