using System.Diagnostics;
using MLNet.NesterovTrainers.Export.Formulas;
using MLNet.NesterovTrainers.Export.Text;

namespace MLNet.NesterovTrainers.Export.Sql;

/// <summary>Prints a score as SQL, one term to a line.</summary>
internal sealed class SqlScores(Database database, SqlVariables variables)
{
    public SqlScore Print(string name, Sum score)
    {
        // The cast makes the sum a double, even if there are no terms.
        List<string> terms = [database.Double(Digits.Short(score.Bias))];
        foreach (Product product in score.Products)
        {
            terms.Add($"{Digits.Short(product.Weight)} * {string.Join(" * ", product.Factors.Select(Print))}");
        }

        string sum = Database.Chain(terms, "\n    + ");
        SqlColumn[] read = [.. score.PlainFactors.Select(factor => variables[factor.Of]).Distinct()];
        return new SqlScore(name, score.CanBeUndefined ? database.NullIfNaN(sum) : sum, read);
    }

    private string Print(Factor factor)
    {
        string x = variables[factor.Of].Name;
        return factor switch
        {
            Ramp ramp => database.Ramp(
                x, ramp, variables.DigitsOf(ramp.Of, ramp.Low), variables.DigitsOf(ramp.Of, ramp.High)),
            Line line => Print(x, line),
            Opposite { Factor: Ramp or Line } opposite => $"(1 - {Print(opposite.Factor)})",
            Opposite opposite => database.If(Condition(x, opposite.Factor), "0", "1"),
            _ => database.If(Condition(x, factor), "1", "0"),
        };
    }

    private static string Print(string x, Line line)
    {
        string value = Database.Minus(x, Digits.Of(line.Zero));
        return double.IsNaN(line.WhereMissing) ? value : $"COALESCE({value}, {Digits.Of(line.WhereMissing)})";
    }

    /// <summary>It may be NULL where it is not true, so it must never be negated.</summary>
    private string Condition(string x, Factor factor)
    {
        string[] alternatives = factor switch
        {
            NumberIn test =>
            [
                .. In(x, test.Numbers.Where(double.IsFinite).Select(database.Exact)),
                .. test.Numbers.Where(double.IsInfinity).Select(infinity => IsInfinite(x, test.Of, infinity)),
                .. IsNull(x, test.OrMissing),
            ],
            Between test =>
                [$"{x} BETWEEN {Digits.Of(test.First)} AND {Digits.Of(test.Last)}", .. IsNull(x, test.OrMissing)],
            TextIn test => In(x, test.Texts.Where(database.CanHold).Select(database.Category)),
            _ => throw new UnreachableException(),
        };
        return alternatives.Length == 0 ? "1 = 0" : string.Join(" OR ", alternatives);
    }

    private static string[] In(string x, IEnumerable<string> literals) => literals.ToArray() switch
    {
        [] => [],
        [string one] => [$"{x} = {one}"],
        string[] many => [$"{x} IN ({string.Join(", ", many)})"],
    };

    private static string[] IsNull(string x, bool counts) => counts ? [$"{x} IS NULL"] : [];

    /// <summary>SQL has no literal for infinity. And for a Single, whatever is too large for one is infinite.</summary>
    private static string IsInfinite(string x, Variable variable, double infinity)
    {
        string largest = variable.IsSingle ? "3.4028235E38" : Digits.Of(double.MaxValue);
        return infinity > 0 ? $"{x} > {largest}" : $"{x} < -{largest}";
    }
}
