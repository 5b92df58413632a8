using System.Globalization;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace PaperExperiments;

/// <summary>Reads SIDO's two files: a line of numbers for each row, and a line with its label, ±1.</summary>
internal static class SidoReader
{
    public static IDataView Read(MLContext ml, string dataPath, string targetsPath)
    {
        float[][] rows = ReadTable(dataPath);
        float[][] targets = ReadTable(targetsPath);
        if (rows.Length == 0 || targets.Length != rows.Length || targets[0].Length != 1)
        {
            throw new FormatException($"{targetsPath} must have one label on each line, for each of the {rows.Length} rows of {dataPath}.");
        }

        var schema = SchemaDefinition.Create(typeof(Sample));
        schema[nameof(Sample.Features)].ColumnType = new VectorDataViewType(NumberDataViewType.Single, rows[0].Length);
        return ml.Data.LoadFromEnumerable(rows.Zip(targets, (row, target) => new Sample(target[0] > 0, row)).ToArray(), schema);
    }

    private static float[][] ReadTable(string path)
    {
        List<float[]> rows = [];
        int number = 0;
        foreach (string line in File.ReadLines(path))
        {
            number++;
            float[] row = Array.ConvertAll(
                line.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries),
                word => float.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out float value) && float.IsFinite(value)
                    ? value
                    : throw new FormatException($"{path}, line {number}: '{word}' is not a number."));
            if (row.Length > 0)
            {
                rows.Add(rows.Count == 0 || row.Length == rows[0].Length
                    ? row
                    : throw new FormatException($"{path}, line {number}: found {row.Length} values, but the first row has {rows[0].Length}."));
            }
        }

        return [.. rows];
    }

    private sealed record Sample(bool Label, float[] Features);
}
