using Microsoft.ML;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Tracing;

namespace MLNet.NesterovTrainers.Training;

/// <summary>Finds the slots of the feature column that the name in a rule stands for. One serves a whole fit.</summary>
internal sealed class FeatureFinder
{
    private const int Suggestions = 3;

    private readonly DataViewSchema _schema;
    private readonly TracedColumn _features;
    private readonly SlotIndex _slots;
    private readonly HashSet<string> _leftOut;
    private readonly CancellationToken _cancellation;

    public FeatureFinder(IDataView view, DataViewSchema.Column features, CancellationToken cancellation)
    {
        var tracer = new ColumnTracer(view);
        _schema = view.Schema;
        _features = tracer.Trace(features.Name);
        _slots = new SlotIndex(features);
        _cancellation = cancellation;

        // Whether FeaturizeTable leaves a column out depends on the rows, and must not make a rule an error.
        _leftOut = [.. tracer.LeftOut.SelectMany(column => new[] { column, $"{column} missing" })];
    }

    public FeatureNames Names => _slots.Names;

    /// <summary>A source of the features that was itself made from columns, in a way that cannot be traced.</summary>
    public string? LostColumn() => _features.Ancestry.OfType<LoadedColumn>().FirstOrDefault(each => each.WasMade)?.Name;

    /// <summary>Whether a name may be that of a column, and not only of a single feature.</summary>
    public bool MayBeColumn(string name)
    {
        // Concatenate names a slot after a column that has one value, and that column may have been dropped since.
        bool isPlainSlot = !name.Contains('.') && Names.UnnamedSlot(name) is null && !_features.Terms.Any();
        return name != _features.Name
            && (isPlainSlot || _schema.GetColumnOrNull(name) is not null || Find(name).Exists(each => each.IsOfColumn));
    }

    public List<Reach> Find(string name)
    {
        _cancellation.ThrowIfCancellationRequested();

        // The lineage comes last, because it knows more of a slot that both find.
        List<Reach> reaches = [.. _slots.Named(name), .. _features.From(name)];
        if (reaches.TrueForAll(reach => reach.Descent != Descent.Direct))
        {
            // FeaturizeText names its parts "Word" and "Char", which are no columns.
            reaches.AddRange(_slots.NamedAfter(name, _schema));
        }

        if (reaches.TrueForAll(reach => reach.Descent == Descent.Possible) && !_leftOut.Contains(name))
        {
            throw TrainingColumns.Mismatch(
                $"FeatureRules names '{name}', which is neither a feature of column '{_features.Name}' nor one of its "
                + $"inputs. {Suggest(name)}");
        }

        return reaches;
    }

    /// <summary>The Levenshtein distance, without regard to case.</summary>
    private static int EditDistance(string first, string second)
    {
        int[] costs = [.. Enumerable.Range(0, second.Length + 1)];
        foreach (char letter in first)
        {
            int diagonal = costs[0]++;
            for (int k = 1; k < costs.Length; k++)
            {
                int substituted =
                    diagonal + (char.ToUpperInvariant(letter) == char.ToUpperInvariant(second[k - 1]) ? 0 : 1);
                diagonal = costs[k];
                costs[k] = Math.Min(substituted, 1 + Math.Min(costs[k], costs[k - 1]));
            }
        }

        return costs[^1];
    }

    private string Suggest(string name)
    {
        int DistanceTo(string other)
        {
            _cancellation.ThrowIfCancellationRequested();
            return EditDistance(name, other);
        }

        IEnumerable<string> inputs = _schema.Select(column => column.Name)
            .Where(column => column != _features.Name && _features.From(column).Count > 0);
        IEnumerable<string> all = Names.All.Select(slot => slot.Name.ToString()).Concat(inputs).Distinct();
        string[] nearest = [.. all.OrderBy(DistanceTo).Take(Suggestions)];
        if (nearest.Length == 0)
        {
            return "Its features have no names, so they go by their numbers: "
                + $"'{Names.Of(0)}', '{Names.Of(1)}' and so on.";
        }

        return $"The nearest names are {string.Join(", ", nearest.Select(other => $"'{other}'"))}.";
    }
}
