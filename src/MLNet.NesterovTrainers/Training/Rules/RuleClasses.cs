using Microsoft.ML;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Training;

/// <summary>Refuses a rule whose <see cref="FeatureRule.ClassName"/> would bind nothing.</summary>
internal static class RuleClasses
{
    private const int MostListed = 10;

    /// <summary>A binary model has one set of weights, which belongs to neither class.</summary>
    public static void RequireNone(NesterovTrainerOptions options)
    {
        foreach (FeatureRule rule in options.FeatureRules ?? [])
        {
            Require.That(
                rule.ClassName,
                rule.ClassName is null,
                $"of the rule for '{rule.Feature}' is for the multiclass trainers. A binary model has one set of "
                + "weights, in which a positive one speaks for the label true. Leave it unset",
                nameof(FeatureRule.ClassName));
        }
    }

    /// <param name="options">The options.</param>
    /// <param name="label">The label column.</param>
    /// <param name="names">The classes of its key, whether or not they have rows.</param>
    public static void RequireKnown(NesterovTrainerOptions options, DataViewSchema.Column label, string[] names)
    {
        foreach (FeatureRule rule in options.FeatureRules ?? [])
        {
            if (rule.ClassName is { } name && !names.Contains(name))
            {
                throw TrainingColumns.Mismatch(
                    $"The rule for '{rule.Feature}' has the ClassName '{name}', which is not a class of label column "
                    + $"'{label.Name}'. Its classes are {Listed(names, name)}. If these rows merely lack the class, "
                    + "give MapValueToKey all classes as its keyData.");
            }
        }
    }

    /// <summary>Some of the names, led by any that differs from the wanted one only in case or outer spaces.</summary>
    private static string Listed(string[] names, string wanted)
    {
        bool IsAlike(string name) => string.Equals(name.Trim(), wanted.Trim(), StringComparison.OrdinalIgnoreCase);

        IEnumerable<string> first = names.OrderByDescending(IsAlike).Take(MostListed);
        string listed = string.Join(", ", first.Select(name => $"'{name}'"));
        return names.Length > MostListed ? $"{listed} and {names.Length - MostListed} more" : listed;
    }
}
