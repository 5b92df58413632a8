using Microsoft.ML.Data;

namespace MLNet.NesterovTrainers.Tool;

/// <summary>Finds the copies of a row. A model that has learnt one must not be judged on another.</summary>
/// <remarks>
/// In a table of a few categories, rows are also alike by chance. New rows will be like them too, so those are no
/// copies, and holding them out together would hide a whole kind of row from the model.
/// </remarks>
internal sealed class Copies(Column[] inputs) : IEqualityComparer<int>
{
    // More equal rows than this share are a stock answer, such as the text "none".
    private const double LargestShare = 0.05;

    /// <summary>Each row is in one group, with its copies.</summary>
    public static int[][] GroupsOf(LabelledTable table)
    {
        int rows = table.Labels.Length;
        Lazy<Dictionary<object, int>>[] counts =
            Array.ConvertAll(table.Inputs, column => new Lazy<Dictionary<object, int>>(() => CountsOf(column)));

        // Texts and vectors have too many possible values to be equal by chance.
        double ShareOf(int column, int row) => table.Inputs[column].Kind is ColumnKind.Text or ColumnKind.Vector
            ? 0
            : (double)counts[column].Value[table.Inputs[column][row]] / rows;

        // How many rows would be like this one if the columns had nothing to do with each other.
        double ExpectedByChance(int row) =>
            Enumerable.Range(0, counts.Length).Aggregate((double)rows, (expected, k) => expected * ShareOf(k, row));

        List<int[]> groups = [];
        foreach (IGrouping<int, int> alike in Enumerable.Range(0, rows).GroupBy(row => row, new Copies(table.Inputs)))
        {
            int[] same = [.. alike];
            bool areCopies = same.Length > 1 && same.Length <= LargestShare * rows && ExpectedByChance(same[0]) < 1;
            groups.AddRange(areCopies ? [same] : same.Chunk(1));
        }

        return [.. groups];
    }

    public bool Equals(int x, int y) => Array.TrueForAll(inputs, column => AreEqual(column[x], column[y]));

    public int GetHashCode(int obj)
    {
        var hash = new HashCode();
        foreach (Column column in inputs)
        {
            hash.Add(column[obj] is VBuffer<float> vector ? HashOf(vector) : column[obj].GetHashCode());
        }

        return hash.ToHashCode();
    }

    private static Dictionary<object, int> CountsOf(Column column) =>
        column.GroupBy(value => value).ToDictionary(same => same.Key, same => same.Count());

    private static bool AreEqual(object one, object other) => one is VBuffer<float> vector
        ? vector.Items().SequenceEqual(((VBuffer<float>)other).Items())
        : one.Equals(other);

    private static int HashOf(VBuffer<float> vector) =>
        vector.Items().Aggregate(0, (hash, item) => HashCode.Combine(hash, item.Key, item.Value));
}
