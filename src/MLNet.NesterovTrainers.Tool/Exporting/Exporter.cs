using System.Text;
using Microsoft.ML;

namespace MLNet.NesterovTrainers.Tool;

/// <summary>Gives a card in each <see cref="ExportFormat"/>.</summary>
internal static class Exporter
{
    /// <param name="card">The model.</param>
    /// <param name="format">The form that is wanted.</param>
    /// <param name="name">The name of the C# class, or of the SQL table.</param>
    public static byte[] BytesOf(Scorecard card, ExportFormat format, string name) => format switch
    {
        ExportFormat.CSharp => Encoding.UTF8.GetBytes(card.ToCSharp(name)),
        ExportFormat.Sqlite => Encoding.UTF8.GetBytes(card.ToSql(name, SqlDialect.Sqlite)),
        ExportFormat.PostgreSql => Encoding.UTF8.GetBytes(card.ToSql(name, SqlDialect.PostgreSql)),
        ExportFormat.SqlServer => Encoding.UTF8.GetBytes(card.ToSql(name, SqlDialect.SqlServer)),
        ExportFormat.Onnx => Written(card.WriteOnnx),
        ExportFormat.MLNet => Written(stream => WritePipeline(card, stream)),
        _ => throw new ArgumentOutOfRangeException(nameof(format)),
    };

    private static void WritePipeline(Scorecard card, Stream stream)
    {
        var ml = new MLContext(seed: 1);
        ITransformer pipeline = ml.Model.Compact(card, out DataViewSchema schema);
        ml.Model.Save(pipeline, schema, stream);
    }

    private static byte[] Written(Action<Stream> write)
    {
        using var stream = new MemoryStream();
        write(stream);
        return stream.ToArray();
    }
}
