using MLNet.NesterovTrainers.Export.Text;

namespace MLNet.NesterovTrainers.Export.Sql;

/// <summary>
/// A database that can join each row with a subquery of that row. Each step of a query is such a join.
/// </summary>
internal abstract class LateralDatabase : Database
{
    protected abstract string Join { get; }

    /// <summary>Ends a subquery, so that its expressions are not copied into every place that uses them.</summary>
    protected virtual string Fence => "";

    public sealed override string Reference(int step, string name) => $"{Alias(step)}.{Name(name)}";

    public sealed override string Select(SqlPlan plan)
    {
        IEnumerable<string> results =
            Enumerable.Range(0, plan.Steps.Count + 1).Reverse().Select(step => $"{Alias(step)}.*");
        string scores = Listed(plan.Scores.Select(score => new SqlColumn(score.Name, score.Expression)), "  ");
        string variables = From(plan.Variables, Fence);
        List<string> lines =
        [
            $"SELECT {string.Join(", ", results.Concat(plan.Table.KeptColumns))}",
            $"FROM {plan.Table.Source}",
            $"{Join} (SELECT{scores}{variables}{Fence}) AS {Alias(0)}",
        ];
        for (int step = 1; step <= plan.Steps.Count; step++)
        {
            lines.Add($"{Join} (SELECT{Listed(plan.Steps[step - 1], "  ")}{Fence}) AS {Alias(step)}");
        }

        return Lines.Join(lines);
    }

    private static string Alias(int step) => $"s{Digits.Of(step)}";
}
