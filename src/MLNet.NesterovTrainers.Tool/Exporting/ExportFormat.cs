namespace MLNet.NesterovTrainers.Tool;

/// <summary>The forms in which a model runs without the tool.</summary>
internal enum ExportFormat
{
    CSharp,
    Sqlite,
    PostgreSql,
    SqlServer,
    Onnx,
    MLNet,
}
