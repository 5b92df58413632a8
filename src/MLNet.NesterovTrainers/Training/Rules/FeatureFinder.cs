using Microsoft.ML;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Interop;
using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Training;

/// <summary>Finds the slots of the feature column that the name in a rule stands for.</summary>
internal sealed class FeatureFinder(IDataView view, DataViewSchema.Column features)
{
    private const int Suggestions = 3;

    private readonly FeatureNames _names = new(features);

    public List<Reach> Find(string name)
    {
        // The lineage comes last, because it knows more of a slot that both find.
        List<Reach> reaches =
            [.. FeatureLineage.Named(name, features), .. FeatureLineage.From(name, view, features.Name)];
        if (reaches.TrueForAll(reach => reach.Descent != Descent.Direct))
        {
            // FeaturizeText names its parts "Word" and "Char", which are no columns.
            reaches.AddRange(FeatureLineage.NamedAfter(name, view.Schema, features));
        }

        if (reaches.TrueForAll(reach => reach.Descent == Descent.Possible) && !WasLeftOut(name))
        {
            throw TrainingColumns.Mismatch(
                $"FeatureRules names '{name}', which is neither a feature of column '{features.Name}' nor one of its "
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

    /// <summary>
    /// Whether a name is that of a column which FeaturizeTable left out, or of its missing value. That depends on the
    /// rows, and must not make a rule an error.
    /// </summary>
    private bool WasLeftOut(string name)
    {
        for (IDataView? link = view; link is not null; link = ViewKinds.SourceOf(link))
        {
            if (link is ITableView table && table.LeftOut.Any(column => name == column || name == $"{column} missing"))
            {
                return true;
            }
        }

        return false;
    }

    private string Suggest(string name)
    {
        IEnumerable<string> inputs = view.Schema.Select(column => column.Name)
            .Where(column => column != features.Name && FeatureLineage.From(column, view, features.Name).Count > 0);
        string[] nearest =
        [
            .. _names.All.Select(slot => slot.Name)
                .Concat(inputs)
                .Distinct()
                .OrderBy(other => EditDistance(name, other))
                .Take(Suggestions),
        ];
        if (nearest.Length == 0)
        {
            return "Its features have no names, so they go by their numbers: "
                + $"'{_names.Of(0)}', '{_names.Of(1)}' and so on.";
        }

        return $"The nearest names are {string.Join(", ", nearest.Select(other => $"'{other}'"))}.";
    }
}
