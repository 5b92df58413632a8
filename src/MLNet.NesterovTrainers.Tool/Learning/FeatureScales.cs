using Microsoft.ML.Data;

namespace MLNet.NesterovTrainers.Tool;

/// <summary>Notices a LIBSVM file in raw units. The penalty would keep its small features out of the model.</summary>
internal static class FeatureScales
{
    // Scaled files, and counts of words, stay well below this ratio.
    private const double MostRatio = 1000;

    public static void Note(Column vectors, List<string> notes)
    {
        float[] largest = new float[((VectorDataViewType)vectors.Type).Size];
        foreach (VBuffer<float> row in vectors.Cast<VBuffer<float>>())
        {
            foreach ((int slot, float value) in row.Items())
            {
                largest[slot] = Math.Max(largest[slot], Math.Abs(value));
            }
        }

        float[] sizes = [.. largest.Where(size => size > 0).Order()];
        if (sizes.Length > 0 && sizes[^1] > MostRatio * sizes[(sizes.Length - 1) / 2])
        {
            notes.Add(
                $"One feature reaches {Excerpt.Of(sizes[^1])}, and half of them stay within "
                + $"{Excerpt.Of(sizes[(sizes.Length - 1) / 2])}. If they are in different units, give --standardize.");
        }
    }
}
