using System.Diagnostics;
using MLNet.NesterovTrainers.Export.Cards;
using MLNet.NesterovTrainers.Export.Text;

namespace MLNet.NesterovTrainers.Export.Sql;

/// <summary>Prints a score as SQL, one term to a line.</summary>
internal sealed class SqlScores(Scorecard card, Database database, SqlVariables variables)
{
    public SqlScore Print(string name, int score)
    {
        // The cast makes the sum a double, even if there are no terms. The bias has every digit, as the threshold
        // has, so that a row to which no term applies gets the card's label even where the two are equal.
        List<string> lines = [database.Double(database.Exact(card.Biases[score]))];
        ScorecardTerm[] terms = [.. card.TermsOf(score)];
        foreach (ScorecardTerm term in terms)
        {
            string weight = database.Number(Digits.Short(term.Weights[score]));
            lines.Add($"{weight} * {string.Join(" * ", term.Factors.Select(Print))}");
        }

        string sum = Database.Chain(lines, "\n    + ");
        SqlColumn[] read = [.. terms.Factors().Select(factor => variables[factor]).Distinct()];
        return new SqlScore(name, terms.CanBeUndefined() ? database.NullIfNaN(sum) : sum, read);
    }

    private string Print(ScorecardFactor factor)
    {
        string x = variables[factor].Name;
        return factor.Kind switch
        {
            ScorecardFactorKind.Ramp => Ramp(x, factor),
            ScorecardFactorKind.Line => Line(x, factor),
            ScorecardFactorKind.Missing => AnyOf(x, factor, []),
            ScorecardFactorKind.Number => AnyOf(x, factor, NumberConditions(x, factor)),
            ScorecardFactorKind.Text =>
                AnyOf(x, factor, In(x, factor.Texts.Where(database.CanHold).Select(database.Category))),
            ScorecardFactorKind.Weekday or ScorecardFactorKind.Hour =>
                AnyOf(x, factor, [$"{x} BETWEEN {Digits.Of(factor.Low)} AND {Digits.Of(factor.High)}"]),
            _ => throw Unsupported.Kind(factor, database.Title),
        };
    }

    private string Ramp(string x, ScorecardFactor ramp)
    {
        string rising = database.Ramp(x, ramp, variables.DigitsOf(ramp, ramp.Low), variables.DigitsOf(ramp, ramp.High));
        return ramp.IsOpposite ? $"(1 - {rising})" : rising;
    }

    private string Line(string x, ScorecardFactor line)
    {
        Debug.Assert(!line.IsOpposite, "A line is never an opposite.");
        string value = Database.Minus(x, database.Exact(line.Low));
        return double.IsNaN(line.WhereMissing) ? value : $"COALESCE({value}, {database.Exact(line.WhereMissing)})";
    }

    /// <summary>A condition may be NULL where it is not true, so an opposite swaps the results instead.</summary>
    private string AnyOf(string x, ScorecardFactor factor, string[] conditions)
    {
        string isMissing = card.InputOf(factor).Is<string>() ? $"{x} = {database.Category("")}" : $"{x} IS NULL";
        string[] all = factor.CountsMissing() ? [.. conditions, isMissing] : conditions;
        string any = all.Length == 0 ? "1 = 0" : string.Join(" OR ", all);
        return factor.IsOpposite ? database.If(any, "0", "1") : database.If(any, "1", "0");
    }

    private string[] NumberConditions(string x, ScorecardFactor factor) =>
    [
        .. In(x, factor.Numbers.Where(double.IsFinite).Select(database.Exact)),
        .. factor.Numbers.Where(double.IsInfinity).Select(infinity => IsInfinite(x, factor, infinity)),
    ];

    private static string[] In(string x, IEnumerable<string> literals) => literals.ToArray() switch
    {
        [] => [],
        [string one] => [$"{x} = {one}"],
        string[] many => [$"{x} IN ({string.Join(", ", many)})"],
    };

    /// <summary>SQL has no literal for infinity. And for a Single, whatever is too large for one is infinite.</summary>
    private string IsInfinite(string x, ScorecardFactor factor, double infinity)
    {
        string largest = card.InputOf(factor).Is<float>() ? "3.4028235E38" : Digits.Of(double.MaxValue);
        return infinity > 0 ? $"{x} > {largest}" : $"{x} < -{largest}";
    }
}
