using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Featurizing;

/// <summary>
/// Finds rows that repeat one case and its label but differ in some input, as a customer's visits do in their dates.
/// Taken as separate evidence, they would turn noise into pairs.
/// </summary>
/// <remarks>
/// The sign of that is a column of many values, such as the customer's balance, whose rows of one value have one label.
/// If that column simply decides the label instead, there is no pair to miss.
/// </remarks>
internal static class RepeatedCases
{
    // So many values must be repeated. A value with more than its share of the rows is a common one, and no case.
    private const int FewestCases = 50;

    // Chance must have been due to give this many rows another label than the first of their value has.
    private const double LeastExpected = 20;

    // And at most this share of those may really have one.
    private const double MostShare = 0.02;

    /// <summary>For each row, how many rows its case has. All are 1 if no column shows cases.</summary>
    public static int[] SizesOf(RankedColumn[] inputs, RankedColumn label)
    {
        int rows = label.Ranks.Length;
        double chanceToDiffer = 1 - CountRows(label).Sum(count => Math.Pow((double)count / rows, 2));
        foreach (RankedColumn column in inputs.OrderByDescending(each => each.Values.Length))
        {
            int[] sizes = Array.ConvertAll(CountRows(column), count => count > rows / FewestCases ? 1 : count);
            double expected = sizes.Sum(size => size - 1) * chanceToDiffer;
            if (sizes.Count(size => size > 1) >= FewestCases
                && expected >= LeastExpected
                && HasOneLabelForEachValue(column, label, (int)(MostShare * expected)))
            {
                return Array.ConvertAll(column.Ranks, rank => sizes[rank]);
            }
        }

        return Array.ConvertAll(label.Ranks, _ => 1);
    }

    private static int[] CountRows(RankedColumn column)
    {
        int[] counts = new int[column.Values.Length];
        Array.ForEach(column.Ranks, rank => counts[rank]++);
        return counts;
    }

    [MethodImpl(Jit.Hot)]
    private static bool HasOneLabelForEachValue(RankedColumn column, RankedColumn label, int exceptions)
    {
        int?[] firstLabels = new int?[column.Values.Length];
        for (int row = 0; row < label.Ranks.Length && exceptions >= 0; row++)
        {
            int first = firstLabels[column.Ranks[row]] ??= label.Ranks[row];
            exceptions -= first == label.Ranks[row] ? 0 : 1;
        }

        return exceptions >= 0;
    }
}
