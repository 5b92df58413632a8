using Microsoft.ML;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Interop;

namespace MLNet.NesterovTrainers.Training;

/// <summary>Finds the slots of the feature column that the name in a rule stands for.</summary>
internal sealed class FeatureFinder(IDataView view, DataViewSchema.Column features)
{
    private const int Suggestions = 3;

    // What follows an input column's name in the names of its features.
    private static readonly string[] Separators = [".", " from ", " = ", " missing"];

    private readonly FeatureNames _names = new(features, view.Schema);

    public List<Range> Find(string name)
    {
        bool isColumn = view.Schema.GetColumnOrNull(name) is not null;
        List<Range> exact = Matching(slotName => slotName == name);
        if (_names.UnnamedSlot(name) is int numbered)
        {
            exact.Add(numbered..(numbered + 1));
        }

        if (exact.Count > 0 && !isColumn)
        {
            return exact;
        }

        List<Range> named = [.. exact, .. Matching(slotName => BelongsTo(name, slotName))];
        if (named.Count > 0 && name != features.Name)
        {
            return named;
        }

        // A vector without slot names, and the input of an encoder, leave no trace in the names.
        List<Range> traced = ColumnLineage.SlotsFrom(name, view, features.Name);
        if (traced.Count == 0)
        {
            throw TrainingColumns.Mismatch($"FeatureRules names '{name}', which is neither a feature of column '{features.Name}' nor one of its inputs. {Suggest(name)}");
        }

        return traced;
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
                int substituted = diagonal + (char.ToUpperInvariant(letter) == char.ToUpperInvariant(second[k - 1]) ? 0 : 1);
                diagonal = costs[k];
                costs[k] = Math.Min(substituted, 1 + Math.Min(costs[k], costs[k - 1]));
            }
        }

        return costs[^1];
    }

    private static bool StartsWithColumn(string slotName, string column) =>
        slotName.StartsWith(column, StringComparison.Ordinal) && Array.Exists(Separators, separator => slotName.AsSpan(column.Length).StartsWith(separator));

    /// <summary>Whether a feature is named after a column, and not after another whose name starts the same.</summary>
    private bool BelongsTo(string column, string slotName) =>
        StartsWithColumn(slotName, column) && !view.Schema.Any(other => other.Name.Length > column.Length && (slotName == other.Name || StartsWithColumn(slotName, other.Name)));

    private List<Range> Matching(Func<string, bool> matches) => [.. _names.All.Where(slot => matches(slot.Name)).Select(slot => slot.Index..(slot.Index + 1))];

    private string Suggest(string name)
    {
        IEnumerable<string> inputs = view.Schema.Select(column => column.Name)
            .Where(column => column != features.Name && (_names.All.Any(slot => StartsWithColumn(slot.Name, column)) || ColumnLineage.SlotsFrom(column, view, features.Name).Count > 0));
        string[] nearest = [.. _names.All.Select(slot => slot.Name).Concat(inputs).Distinct().OrderBy(other => EditDistance(name, other)).Take(Suggestions)];
        if (nearest.Length == 0)
        {
            return $"Its features have no names, so they go by their numbers: '{_names.Of(0)}', '{_names.Of(1)}' and so on.";
        }

        return $"The nearest names are {string.Join(", ", nearest.Select(other => $"'{other}'"))}.";
    }
}
