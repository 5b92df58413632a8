using System.Diagnostics;
using MLNet.NesterovTrainers.Export.Cards;
using MLNet.NesterovTrainers.Export.Text;
using MLNet.NesterovTrainers.Scorecards;
using static MLNet.NesterovTrainers.Scorecards.ScoreExpression;

namespace MLNet.NesterovTrainers.Export.Sql;

/// <summary>
/// Plans the query of ToSql: the scores, and the steps that lead from them to labels and probabilities.
/// </summary>
/// <remarks>Every column that a step computes is part of the result, because SQLite has no way to drop one.</remarks>
internal sealed class SqlQuery(Scorecard card, Database database, SqlTable table)
{
    /// <summary>
    /// Each has two columns in the result. This leaves some for the table, within SQL Server's 1,024.
    /// </summary>
    private const int MostClasses = 400;

    /// <summary>With "Probability_" before it and a number after it, this fits PostgreSQL's 63.</summary>
    private const int MostClassNameBytes = 45;

    /// <summary>EXP overflows at 710, and PostgreSQL also refuses the underflow at −745.</summary>
    private const string LeastExponent = "-700";

    public string Write()
    {
        var variables = new SqlVariables(card, database, table);
        Unsupported.IfOver(
            database.MostColumns, variables.Count, "inputs", database.Title, "Set MaximumNonZeroWeights");
        Unsupported.IfOver(MostClasses, card.Classes.Count, "classes", "a query", "Use ToCSharp");

        var printer = new SqlScores(card, database, variables);
        SqlPlan plan = card.IsMulticlass() ? PlanManyClasses(printer) : PlanTwoClasses(printer);
        foreach (string expression in plan.Expressions)
        {
            database.CheckSize(expression);
        }

        return database.Select(plan);
    }

    private SqlPlan PlanTwoClasses(SqlScores printer)
    {
        string score = database.Reference(0, "Score");
        List<SqlColumn> step = [new("PredictedLabel", database.Boolean(IsAboveThreshold(score)))];
        if (ProbabilityTree.Of(card) is { } probability)
        {
            step.Add(new("Probability", Print(probability, score)));
        }

        return new SqlPlan(table, [printer.Print("Score", score: 0)], [[.. step]]);
    }

    /// <summary>SQL has no literal for infinity. Each of these conditions is NULL where the score is.</summary>
    private string IsAboveThreshold(string score) => card.Threshold switch
    {
        double.PositiveInfinity => $"{score} > {score}",
        double.NegativeInfinity => $"{score} >= {database.Exact(double.MinValue)}",

        // SQL Server would read so small a literal as 0, and no score comes that close to 0 without being it.
        _ when double.IsSubnormal(card.Threshold) => card.Threshold < 0 ? $"{score} >= 0" : $"{score} > 0",
        _ => $"{score} > {database.Exact(card.Threshold)}",
    };

    private SqlPlan PlanManyClasses(SqlScores printer)
    {
        string[] classNames = Names.Distinct(
            card.Classes, label => Names.Words(label, MostClassNameBytes), new(StringComparer.OrdinalIgnoreCase));
        SqlScore[] scores = [.. classNames.Select((name, score) => printer.Print($"Score_{name}", score))];
        string[] each = [.. scores.Select(score => database.Reference(0, score.Name))];
        string best = database.Reference(1, "Score");

        SqlColumn[] bestStep = [new("Score", Highest(each))];
        IEnumerable<string> cases = each.Select((score, k) => $"\n    WHEN {score} THEN {Label(card.Classes[k])}");
        var label = new SqlColumn("PredictedLabel", $"CASE {best}{string.Concat(cases)} END");
        if (ProbabilityTree.Of(card) is not { } part)
        {
            return new SqlPlan(table, scores, [bestStep, [label]]);
        }

        // A class's probability is the best class's, times its odds against that class. So the parts are summed once.
        string bestPart = Print(part, best);
        string sum = Database.Chain([.. each.Select(score => Print(part, score))], "\n    + ");
        string share = database.If($"{bestPart} = 0", "0E0", $"{bestPart} / ({sum})");
        var probability = new SqlColumn("Probability", database.NullIfNaN(share));

        string highest = database.Reference(2, probability.Name);
        string Of(string score) =>
            database.If($"{highest} = 0", "0E0", $"{highest} * ({Print(part, score)} / {bestPart})");
        SqlColumn[] lastStep = [.. each.Select((score, k) => new SqlColumn($"Probability_{classNames[k]}", Of(score)))];
        return new SqlPlan(table, scores, [bestStep, [label, probability], lastStep]);
    }

    private string Highest(string[] scores)
    {
        string highest = scores.Length == 1 ? scores[0] : database.Greatest(scores);
        if (!card.Terms.CanBeUndefined())
        {
            return highest;
        }

        string allDefined = Database.Chain([.. scores.Select(score => $"{score} IS NOT NULL")], " AND ");
        return $"CASE WHEN {allDefined} THEN {highest} END";
    }

    private string Label(string label)
    {
        if (!database.CanHold(label))
        {
            throw new ArgumentException($"{database.Title} cannot hold the text of the class '{label}'. Rename it.");
        }

        return database.Text(label);
    }

    private string Print(ScoreExpression tree, string score) => tree switch
    {
        Constant constant => database.Number(Digits.Short(constant.Value)),
        OwnScore => score,
        HighestScore => database.Reference(1, "Score"),
        Arithmetic node => $"({Print(node.Left, score)} {node.Operator} {Print(node.Right, score)})",
        Exponential node => ZeroFarBelow(Print(node.Power, score), $"EXP({Print(node.Power, score)})"),
        Sigmoid node => ZeroFarBelow(Print(node.LogOdds, score), Print(node.Expand(), score)),
        _ => throw new UnreachableException(),
    };

    private string ZeroFarBelow(string power, string value) => database.If($"{power} < {LeastExponent}", "0E0", value);
}
