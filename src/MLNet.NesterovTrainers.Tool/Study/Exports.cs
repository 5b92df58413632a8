using System.Text;
using Microsoft.ML;

namespace MLNet.NesterovTrainers.Tool;

/// <summary>Writes a model in the forms that run without ML.NET.</summary>
internal static class Exports
{
    private static readonly Format[] Formats =
    [
        Text("table-model.cs", (card, _) => card.ToCSharp("TableModel")),
        Text("table-model.sqlite.sql", (card, table) => card.ToSql(table, SqlDialect.Sqlite)),
        Text("table-model.postgresql.sql", (card, table) => card.ToSql(table, SqlDialect.PostgreSql)),
        Text("table-model.sqlserver.sql", (card, table) => card.ToSql(table, SqlDialect.SqlServer)),
        new("table-model.onnx", (card, _) => OnnxOf(card)),
    ];

    public static IEnumerable<string> FileNames => Formats.Select(format => format.FileName);

    /// <summary>A format that refuses the model gets a note and no file, and the others are still written.</summary>
    /// <returns>The names of the files that were written.</returns>
    public static List<string> Write(Scorecard card, string sqlTable, OutputFolder folder, List<string> notes)
    {
        List<string> written = [];
        foreach (Format format in Formats)
        {
            try
            {
                File.WriteAllBytes(folder.PathOf(format.FileName), format.BytesOf(card, sqlTable));
                written.Add(format.FileName);
            }
            catch (Exception refusal) when (refusal is NotSupportedException or ArgumentException)
            {
                notes.Add($"Did not write {format.FileName}. {refusal.Message}");
            }
        }

        return written;
    }

    private static Format Text(string fileName, Func<Scorecard, string, string> textOf) =>
        new(fileName, (card, table) => Encoding.UTF8.GetBytes(textOf(card, table)));

    private static byte[] OnnxOf(Scorecard card)
    {
        using var stream = new MemoryStream();
        card.WriteOnnx(stream);
        return stream.ToArray();
    }

    /// <summary>A file, and its content for a model and the name of an SQL table.</summary>
    private sealed record Format(string FileName, Func<Scorecard, string, byte[]> BytesOf);
}
