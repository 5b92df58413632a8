using System.Diagnostics;
using Microsoft.ML;
using Microsoft.ML.Data;
using MLNet.NesterovTrainers.Interop;
using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Tracing;

/// <summary>
/// Follows a column back through the transforms of a view. Rules, names, curves and scorecards all ask the
/// <see cref="TracedColumn"/> that it gives. A pipeline is traced as the view that it makes of no rows.
/// </summary>
internal sealed class ColumnTracer
{
    // The loader comes first. A place is one in this list.
    private readonly IDataView[] _views;
    private readonly Dictionary<string, int>?[] _counts;
    private readonly Dictionary<string, string>?[] _inputOfOutput;
    private readonly Dictionary<(int Maker, string Name), TracedColumn> _traced = [];

    public ColumnTracer(IDataView view)
    {
        Stack<IDataView> views = [];
        for (IDataView? link = view; link is not null; link = ViewKinds.SourceOf(link))
        {
            views.Push(link);
        }

        _views = [.. views];
        _counts = new Dictionary<string, int>?[_views.Length];
        _inputOfOutput = new Dictionary<string, string>?[_views.Length];
    }

    /// <summary>The columns that a FeaturizeTable on the way was given, and made no term of.</summary>
    public IEnumerable<string> LeftOut => _views.OfType<ITableView>().SelectMany(table => table.LeftOut);

    /// <summary>A column of the last view.</summary>
    public TracedColumn Trace(string name) => Trace(name, _views.Length - 1);

    /// <summary>Whether the last view has a column that was added or replaced after an earlier view.</summary>
    public bool IsMadeAfter(IDataView earlier, string name) =>
        CountOf(name, _views.Length - 1) > 0 && MakerOf(name, _views.Length - 1) > Array.IndexOf(_views, earlier);

    private TracedColumn Trace(string name, int place)
    {
        int maker = MakerOf(name, place);
        if (!_traced.TryGetValue((maker, name), out TracedColumn? traced))
        {
            traced = _traced[(maker, name)] = Read(name, maker);
        }

        return traced;
    }

    private TracedColumn Read(string name, int maker)
    {
        IDataView view = _views[maker];
        TracedColumn? TraceInput(string input) => CountOf(input, maker - 1) > 0 ? Trace(input, maker - 1) : null;

        if (view is ITableView table && table.Output == name)
        {
            return new TableColumn(view.Schema[name], [.. table.Terms], TraceInput);
        }

        if (maker == 0 || view is not IRowToRowMapper)
        {
            return LoadedColumn.Of(view, name, isInput: maker == 0);
        }

        // Every origin comes from an earlier view, so the trace ends.
        DataViewSchema.Column column = view.Schema[name];
        object? transformer = ViewKinds.TransformerOf(view);
        if (InternalTransformers.ConcatenatedInto(name, transformer) is not { } parts)
        {
            TracedColumn[] origins = [.. OriginsOf(name, maker, transformer).Select(each => Trace(each, maker - 1))];
            return new MappedColumn(column, transformer ?? view, origins, view.Schema);
        }

        // A table changes none of its inputs, so they are still there when its last concatenation is made.
        return TermsOf(name, maker) is { } terms
            ? new TableColumn(column, terms, TraceInput)
            : new JoinedColumn(column, Array.ConvertAll(parts, part => Trace(part, maker - 1)));
    }

    private IEnumerable<string> OriginsOf(string name, int maker, object? transformer)
    {
        if (transformer is not OneToOneTransformerBase oneToOne)
        {
            return ((IRowToRowMapper)_views[maker]).GetDependencies([_views[maker].Schema[name]]).Select(each => each.Name);
        }

        // GetDependencies would scan the whole schema for each of what may be thousands of columns.
        _inputOfOutput[maker] ??= Enumerable.Reverse(StockParameters.ColumnsOf(oneToOne))
            .DistinctBy(pair => pair.Output)
            .ToDictionary();
        return [_inputOfOutput[maker]![name]];
    }

    /// <summary>The terms of a column, if a description of it is made before anything replaces it.</summary>
    private Term[]? TermsOf(string name, int maker)
    {
        string description = TableDescription.ColumnFor(name);
        for (int later = maker + 1; later < _views.Length && CountOf(name, later) > 0 && !Makes(name, later); later++)
        {
            if (Makes(description, later))
            {
                return TableDescription.Find(_views[later].Schema, _views[later].Schema[name]);
            }
        }

        return null;
    }

    /// <summary>The first view that has a column as it is at a place: the one that made it, or the loader.</summary>
    private int MakerOf(string name, int place)
    {
        Debug.Assert(CountOf(name, place) > 0, "Only a column that is there can be traced.");
        while (place > 0 && !Makes(name, place))
        {
            place--;
        }

        return place;
    }

    /// <summary>A transform that replaces a column keeps the old one, hidden, under the same name.</summary>
    private bool Makes(string name, int place) => CountOf(name, place) > CountOf(name, place - 1);

    private int CountOf(string name, int place)
    {
        if (_counts[place] is not { } counts)
        {
            counts = _counts[place] = new Dictionary<string, int>(_views[place].Schema.Count);
            foreach (DataViewSchema.Column column in _views[place].Schema)
            {
                counts[column.Name] = counts.GetValueOrDefault(column.Name) + 1;
            }
        }

        return counts.GetValueOrDefault(name);
    }
}
