using System.Text.RegularExpressions;

namespace MLNet.NesterovTrainers.Tool;

/// <summary>Finds numbers that only name the rows. In a file that was sorted by its label, they give it away.</summary>
internal static partial class RowIds
{
    private const int LeastRows = 20;
    private const double NearlyAll = 0.98;

    // Seven digits. Quantities seldom all have one length beyond that.
    private const double LeastLongId = 1e6;

    /// <summary>False for a column that counts the rows. One that only looks like an ID stays, with a note.</summary>
    public static bool Admit(Column column, List<string> notes)
    {
        if (column.Kind != ColumnKind.Number)
        {
            return true;
        }

        double[] numbers = [.. column.Cast<double>()];
        double[] steps = [.. numbers.Zip(numbers.Skip(1), (first, second) => second - first)];
        string name = Excerpt.Quoted(column.Name);

        // An hour of the day also rises by one from row to row, but it comes round again.
        bool isUnique = numbers.Distinct().Count() >= 0.9 * numbers.Length;
        if (isUnique && steps.Count(step => step == 1) >= 0.9 * numbers.Length)
        {
            notes.Add($"Left out column {name}, which numbers the rows. To keep it, name it in --numbers.");
            return false;
        }

        if (LooksLikeAnId(column.Name, numbers, steps))
        {
            notes.Add(
                $"Column {name} looks like a row ID: nearly every row has its own whole number. "
                + "Name it in --ignore, or in --numbers if it is a quantity.");
        }

        return true;
    }

    private static bool LooksLikeAnId(string name, double[] numbers, double[] steps)
    {
        double[] distinct = [.. numbers.Where(double.IsInteger).Distinct()];
        if (numbers.Length < LeastRows || distinct.Length < NearlyAll * numbers.Length)
        {
            return false;
        }

        // Amounts of money are often whole and all different too, so it takes one more sign.
        (double least, double most) = (distinct.Min(), distinct.Max());
        bool isSorted = Math.Abs(steps.Sum(step => step > 0 ? 1 : -1)) >= 0.9 * steps.Length;
        bool fillsItsRange = most - least < 2 * distinct.Length;
        bool hasOneLength = least >= LeastLongId && Math.Floor(Math.Log10(least)) == Math.Floor(Math.Log10(most));
        return isSorted || fillsItsRange || hasOneLength || IdName().IsMatch(name);
    }

    [GeneratedRegex(@"(?i:(^|[\W_])(id|key|index|no|nr|number)\.?$|^id[\W_])|\p{Ll}(Id|ID|Key|No|Number)$")]
    private static partial Regex IdName();
}
