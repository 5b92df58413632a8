using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Data;

/// <summary>Copies rows to some of their columns, less a centre for each, and with a last column of ones if there is a bias.</summary>
internal static class CentredRows
{
    [MethodImpl(Jit.Hot)]
    public static RowSet Copy(RowSet rows, int[] columns, double[] centres, bool withOnes, RowStore store, CancellationToken cancellation)
    {
        int width = Math.Max(1, columns.Length + (withOnes ? 1 : 0));
        int[] placeOf = new int[rows.Width];
        Array.Fill(placeOf, -1);
        List<int> filled = [];
        for (int place = 0; place < columns.Length; place++)
        {
            placeOf[columns[place]] = place;
            filled.AddRange(centres[place] != 0 ? [place] : []);
        }

        var writer = new RowWriter(store, width, id: 0, rows.Count);
        float[] values = new float[width];
        int[] places = new int[width];
        using RowReader reader = rows.OpenReader();
        foreach (Example example in rows.Examples.Span)
        {
            cancellation.ThrowIfCancellationRequested();
            Row row = reader.Load(example.Row);
            int count = 0;
            for (int k = 0, next = 0; k <= row.Count; k++)
            {
                // Centred columns that the row does not store come between those that it does.
                int place = k == row.Count ? columns.Length : placeOf[row.IsDense ? k : row.Indices[k]];
                for (; next < filled.Count && filled[next] < place; next++)
                {
                    places[count] = filled[next];
                    values[count++] = (float)-centres[filled[next]];
                }

                if (place >= 0 && (k < row.Count || withOnes))
                {
                    next += next < filled.Count && filled[next] == place ? 1 : 0;
                    places[count] = place;
                    values[count++] = k == row.Count ? 1 : (float)Math.Clamp(row.Values[k] - centres[place], float.MinValue, float.MaxValue);
                }
            }

            writer.TryAddSparse(values.AsSpan(0, count), places.AsSpan(0, count), example.SignedWeight);
        }

        writer.Flush();
        return new RowSet(store, writer.Examples, width, rows.Weighting);
    }
}
