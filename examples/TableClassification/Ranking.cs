using Microsoft.Data.Analysis;
using MLNet.NesterovTrainers;

namespace TableClassification;

/// <summary>
/// Ranks by how far the scores of the table's rows are moved in the mean. A curve's or a pair's own Importance is its
/// range, which would put rare values first.
/// </summary>
internal static class Ranking
{
    private const int MostRows = 5000;

    /// <summary>The pairs, by the mean distance of their contribution from its median.</summary>
    public static FeaturePair[] OfPairs(IEnumerable<FeaturePair> pairs, LabelledTable table)
    {
        int[] rows = SampleOf(table);
        double MeanSize(FeaturePair pair)
        {
            DataFrameColumn first = table.InputNamed(pair.FirstName);
            DataFrameColumn second = table.InputNamed(pair.SecondName);
            double[] scores = [.. rows.Select(row => pair.ContributionOf(first[row], second[row])).Order()];
            double median = scores[scores.Length / 2];
            return scores.Average(score => Math.Abs(score - median));
        }

        return [.. pairs.OrderByDescending(MeanSize)];
    }

    private static int[] SampleOf(LabelledTable table)
    {
        int[] rows = [.. Enumerable.Range(0, table.Labels.Length)];
        new Random(1).Shuffle(rows);
        return [.. rows.Take(MostRows)];
    }
}
