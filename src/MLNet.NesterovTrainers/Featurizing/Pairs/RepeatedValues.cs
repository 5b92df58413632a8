using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Platform;
using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Featurizing;

/// <summary>The values of a quantity that have enough rows to be worth a test of their own.</summary>
internal sealed class RepeatedValues
{
    // Fewer cannot give clear evidence.
    private const int FewestObservations = 8;

    /// <param name="input">The quantity.</param>
    /// <param name="column">Its values in the sample.</param>
    /// <param name="weightOfObservation">The weight that stands for one observation.</param>
    [MethodImpl(Jit.Hot)]
    public RepeatedValues(TermInput input, RankedColumn column, double weightOfObservation)
    {
        Input = input;
        Column = column;

        // A curve can give any shape to two values.
        var rowsOfRank = new List<int>?[column.Values.Length];
        List<int> ranks = [];
        for (int rank = 0; rank < column.Present && column.Present > 2; rank++)
        {
            if (column.Weights[rank] >= FewestObservations * weightOfObservation)
            {
                ranks.Add(rank);
                rowsOfRank[rank] = [];
            }
        }

        for (int row = 0; row < column.Ranks.Length && ranks.Count > 0; row++)
        {
            rowsOfRank[column.Ranks[row]]?.Add(row);
        }

        Ranks = [.. ranks];
        Rows = Array.ConvertAll(Ranks, rank => rowsOfRank[rank]!.ToArray());
    }

    public TermInput Input { get; }

    public RankedColumn Column { get; }

    public int[] Ranks { get; }

    /// <summary>The rows that have each of those values.</summary>
    public int[][] Rows { get; }
}
