using System.Globalization;
using System.IO.Compression;
using System.Text;

namespace MLNet.NesterovTrainers.Tests.Loading;

/// <summary>Makes and reads the files of the loader's tests.</summary>
internal static class LibSvmFiles
{
    public static byte[] Utf8(string text) => Encoding.UTF8.GetBytes(text);

    /// <summary>A row as a line of a file, without its ending.</summary>
    public static string Line(LabelledRow row, int negative, int positive) =>
        $"{(row.Label ? positive : negative)} {string.Join(' ', row.Features.Items().Select(item => FormattableString.Invariant($"{item.Key + 1}:{item.Value:R}")))}";

    public static byte[] Gzip(byte[] bytes)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Optimal))
        {
            gzip.Write(bytes);
        }

        return packed.ToArray();
    }

    /// <summary>The rows as text, such as "True 0.5 0 2|False 0 0 0".</summary>
    public static string Describe(IDataView view) => string.Join('|', Dataset.Read(view).Rows.Select(row =>
        $"{row.Label} {string.Join(' ', row.Features.DenseValues().Select(value => value.ToString(CultureInfo.InvariantCulture)))}"));
}
