namespace MLNet.NesterovTrainers.Tool;

/// <summary>Says how exported code expects its inputs. It has no reader, so its caller must do what ours did.</summary>
internal static class InputGuide
{
    private const int MostExamples = 4;

    public static IEnumerable<string> Of(Model model, ExportFormat format)
    {
        yield return model.Format.Inputs.Length == 0
            ? "The model reads no column."
            : "The export does not tidy cells as predict does. It expects:";
        foreach (ColumnFormat input in model.Format.Inputs)
        {
            string origin = input.RenamedTo is null ? "" : $", which is the file's {Excerpt.Quoted(input.Name)}";
            yield return $"  {Excerpt.Of(input.InputName)}{origin}: {ValueOf(input, model.Format, format)}";
        }

        if (model.Classes.Length == 2)
        {
            yield return $"PredictedLabel is true for {Excerpt.Quoted(model.Classes[0])}, whose probability is given.";
        }

        if (model.Classes.Length == 2 && format == ExportFormat.CSharp)
        {
            yield return $"Multiply its reasons by {Excerpt.Of(model.Card.ProbabilitySlope)} to get those of predict.";
        }
    }

    private static bool IsSql(ExportFormat format) =>
        format is ExportFormat.Sqlite or ExportFormat.PostgreSql or ExportFormat.SqlServer;

    private static string ValueOf(ColumnFormat input, FileFormat file, ExportFormat format)
    {
        string IfMissing(string value) => $"; {(IsSql(format) ? "NULL" : value)} if it is missing";

        return input.Kind switch
        {
            ColumnKind.Number when IsSql(format) =>
                "a number such as 1234.5, without a comma or a sign such as $ or %" + IfMissing("NULL"),
            ColumnKind.Number => "a double" + IfMissing("NaN"),
            ColumnKind.Date when format == ExportFormat.Sqlite => "a text such as 2024-01-31" + IfMissing("NULL"),
            ColumnKind.Date when IsSql(format) => "a date or a time stamp, in UTC" + IfMissing("NULL"),
            ColumnKind.Date when format == ExportFormat.Onnx => "a date's .NET ticks, as an int64" + IfMissing("0"),
            ColumnKind.Date => "a DateTime, in UTC" + IfMissing("default(DateTime)"),
            ColumnKind.Boolean => "a Boolean",
            ColumnKind.Category => $"a text, spelt exactly as in training{ExamplesOf(input)}{IfMissing("empty")}"
                + MarkOf(input),
            ColumnKind.Text => "the text, without spaces around it" + IfMissing("empty") + MarkOf(input),
            _ when IsSql(format) => $"a column such as {input.Name}.{file.FirstFeature} for each feature that it uses, "
                + "with 0 where a row has none",
            _ => $"{file.FeatureCount} floats, of which the first is feature {file.FirstFeature}",
        };
    }

    private static string ExamplesOf(ColumnFormat input)
    {
        string[] spellings = input.Spellings ?? [];
        string examples = string.Join(", ", spellings.Take(MostExamples).Select(Excerpt.Quoted));
        return spellings.Length == 0 ? "" : $" ({examples}{(spellings.Length > MostExamples ? ", \u2026" : "")})";
    }

    private static string MarkOf(ColumnFormat input) =>
        Array.Find(input.Missing ?? [], mark => mark.Length > 0) is { } mark ? $", not {Excerpt.Quoted(mark)}" : "";
}
