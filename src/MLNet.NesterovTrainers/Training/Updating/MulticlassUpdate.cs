using Microsoft.ML.Trainers;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Interop;
using MLNet.NesterovTrainers.Optimization;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Training;

/// <summary>Updates each class of a multiclass model against the rest.</summary>
internal sealed class MulticlassUpdate
{
    private readonly Recipe _recipe;
    private readonly FeatureModel[] _earlier;
    private readonly long _earlierRows;
    private readonly string[] _names;

    /// <summary>Checks the model against the new rows' columns and the options.</summary>
    public MulticlassUpdate(
        Recipe recipe, TrainingColumns columns, LinearMulticlassModelParameters modelParameters, long earlierRows)
    {
        _recipe = recipe;
        _earlier = FeatureModel.OfClasses(modelParameters);
        _earlierRows = earlierRows;
        _names = ClassNames.Of(columns.Label, columns.ClassCount);
        string[]? modelNames = MLNetInternals.GetClassNames(modelParameters);
        if (Difference(modelNames, ClassNames.Given(columns.Label)) is { } difference)
        {
            throw new ArgumentException(
                $"The key of label column '{columns.Label.Name}' {difference}. "
                + "Map the new labels with the MapValueToKey that was fitted for that model, not with a new one. "
                + "To add a class, fit again on all rows; a key that lists classes to come leaves room for them.",
                nameof(modelParameters));
        }

        // A key without values has the model's classes, so rules and the log can still name them.
        if (modelNames is not null && ClassNames.Values(columns.Label) is null)
        {
            _names = modelNames;
        }

        RuleClasses.RequireKnown(recipe.Options, columns.Label, _names);
        foreach (FeatureModel model in _earlier)
        {
            model.Check(columns, nameof(modelParameters));
            ModelUpdate.Check(recipe, ClassModel.IsAbsent(model) ? model with { Bias = 0 } : model);
        }
    }

    public ClassModel[] Run(FitContext context)
    {
        if (context.Data.Rows.Count == 0)
        {
            return
            [
                .. _earlier.Select(
                    (model, k) => Update(model, family: null, minorityRows: 0, context.ForClass(_names[k]))),
            ];
        }

        NesterovLoss loss = _recipe.LossWithoutFallback;
        var objectives = ObjectiveResolver.ResolveClasses(context, loss, _names, hasEarlierRows: _earlierRows > 0);

        // A class that is missing from a mixed batch is no surprise. So every class trusts the batch as far as its
        // whole mix deserves.
        int minorityRows = context.Data.Rows.Count - objectives.Counts.Max();
        if (_earlierRows > 0)
        {
            Diagnosis.DescribeBatch(hasOneClass: minorityRows == 0, context);
        }

        return context.SideBySide(_earlier.Length, (k, inner) =>
        {
            bool isNew = _earlierRows == 0 || ClassModel.IsAbsent(_earlier[k]);
            if (isNew && objectives.Counts[k] == 0)
            {
                return ClassModel.Absent(objectives.Whole.LossKind, context.Data);
            }

            // Rows that are all of other classes are fitted by scores on the negative margin.
            FeatureModel start = ClassModel.IsAbsent(_earlier[k])
                ? _earlier[k] with { Bias = context.Options.FitBias ? -1 : 0 }
                : _earlier[k];
            using var arena = new Arena();
            return Update(start, objectives.Of(k, arena), minorityRows, inner.ForClass(_names[k]), isNew);
        });
    }

    private ClassModel Update(
        FeatureModel earlier, ObjectiveFamily? family, int minorityRows, FitContext context, bool isNew = false)
    {
        var update = new ModelUpdate(_recipe, context, earlier, _earlierRows) { IsNewClass = isNew };
        (FeatureModel model, TrainingReport report) = update.Run(family, minorityRows);
        return new ClassModel(model, report);
    }

    /// <summary>
    /// How the key's classes differ from the model's, if they do. Names are compared where both have them.
    /// </summary>
    private string? Difference(string[]? modelNames, string[]? keyNames)
    {
        if (_names.Length != _earlier.Length)
        {
            return $"has {_names.Length} classes, but the model has {_earlier.Length}";
        }

        for (int k = 0; modelNames is not null && keyNames is not null && k < keyNames.Length; k++)
        {
            if (keyNames[k] != modelNames[k])
            {
                return $"has '{keyNames[k]}' as class {k + 1}, but the model has '{modelNames[k]}'";
            }
        }

        return null;
    }
}
