using Microsoft.ML;
using Microsoft.ML.Transforms;
using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Scorecards;

/// <summary>The run of stock steps that a fitted FeaturizeTable consists of.</summary>
/// <param name="Start">The place of its first step. Its inputs are the columns as they are before that.</param>
/// <param name="Terms">The term of each slot of its output.</param>
internal sealed record TableSteps(int Start, Term[] Terms)
{
    /// <summary>The table whose output a step makes; null if it is no part of one.</summary>
    /// <remarks>
    /// Versions differ in their steps, but all have this frame. The first step makes a working column. One step makes
    /// the output, the last but one makes its description, and the last drops all working columns.
    /// </remarks>
    public static TableSteps? Around(PipelineStep[] steps, int maker, string output)
    {
        string description = TableDescription.ColumnFor(output);
        int describer = Array.FindIndex(steps, maker + 1, step => step.Makes(output) || step.Makes(description));
        bool hasEnd = describer >= 0
            && !steps[describer].Makes(output)
            && steps.ElementAtOrDefault(describer + 1)?.Transformer is ColumnSelectingTransformer;
        if (!hasEnd)
        {
            return null;
        }

        PipelineStep last = steps[describer + 1];
        string[] working = [.. last.Before.Select(column => column.Name).Where(name => !Has(last.After, name))];
        int start = Array.FindLastIndex(steps, maker, step => !Array.Exists(working, name => Has(step.Before, name)));
        if (start < 0 || start == maker || !Has(last.After, output))
        {
            return null;
        }

        if (TableDescription.Find(last.After, last.After[output]) is not { } terms)
        {
            return null;
        }

        // A table changes none of its inputs, so a step that does has been put in between.
        var table = new TableSteps(start, terms);
        foreach (string column in table.Inputs.Select(input => input.Column).Distinct())
        {
            if (Array.Find(steps[start..maker], step => step.Makes(column)) is { } intruder)
            {
                throw Refusal.OfStep(intruder.Transformer, column);
            }
        }

        return table;
    }

    public IEnumerable<TermInput> Inputs =>
        Terms.SelectMany(term => term.Factors).Select(factor => factor.Input).Distinct();

    private static bool Has(DataViewSchema schema, string column) => schema.GetColumnOrNull(column) is not null;
}
