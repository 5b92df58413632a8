namespace MLNet.NesterovTrainers.Tool;

/// <summary>Writes a model in the forms that run without ML.NET.</summary>
internal static class Exports
{
    private static readonly Format[] Formats =
    [
        new("table-model.cs", ExportFormat.CSharp),
        new("table-model.sqlite.sql", ExportFormat.Sqlite),
        new("table-model.postgresql.sql", ExportFormat.PostgreSql),
        new("table-model.sqlserver.sql", ExportFormat.SqlServer),
        new("table-model.onnx", ExportFormat.Onnx),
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
                string name = format.Kind == ExportFormat.CSharp ? "TableModel" : sqlTable;
                File.WriteAllBytes(folder.PathOf(format.FileName), Exporter.BytesOf(card, format.Kind, name));
                written.Add(format.FileName);
            }
            catch (Exception refusal) when (refusal is NotSupportedException or ArgumentException)
            {
                notes.Add($"Did not write {format.FileName}. {refusal.Message}");
            }
        }

        return written;
    }

    private sealed record Format(string FileName, ExportFormat Kind);
}
