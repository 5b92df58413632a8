using System.Text.Json.Nodes;

namespace MLNet.NesterovTrainers.Tool;

/// <summary>Writes and reads the part of a model file that says how its training file was read.</summary>
internal static class FormatJson
{
    public static JsonObject Write(FileFormat format) => JsonFields.Write(
        ("layout", $"{format.Layout}"),
        ("separator", $"{format.Separator}"),
        ("hasHeader", format.HasHeader),
        ("hasRowNames", format.HasRowNames),
        ("usesQuotes", format.UsesQuotes),
        ("encoding", format.Encoding),
        ("firstFeature", format.FirstFeature),
        ("featureCount", format.FeatureCount),
        ("header", JsonFields.Write(format.Header)),
        ("label", Write(format.Label)),
        ("weight", format.Weight is null ? null : Write(format.Weight)),
        ("inputs", new JsonArray([.. format.Inputs.Select(Write)])));

    public static FileFormat ReadFile(JsonFields fields) => new(
        fields.Choice<FileLayout>("layout") ?? throw fields.Fault("layout"),
        fields.Texts("header") ?? throw fields.Fault("header"),
        ReadColumn(fields.Object("label") ?? throw fields.Fault("label")),
        Array.ConvertAll(fields.Objects("inputs"), ReadColumn))
    {
        Separator = fields.Text("separator") is [char separator] ? separator : throw fields.Fault("separator"),
        HasHeader = fields.Flag("hasHeader") ?? throw fields.Fault("hasHeader"),
        HasRowNames = fields.Flag("hasRowNames") ?? throw fields.Fault("hasRowNames"),
        UsesQuotes = fields.Flag("usesQuotes") ?? throw fields.Fault("usesQuotes"),
        Encoding = fields.Text("encoding"),
        FirstFeature = fields.Count("firstFeature"),
        FeatureCount = fields.Count("featureCount"),
        Weight = fields.Object("weight") is { } weight ? ReadColumn(weight) : null,
    };

    private static JsonObject Write(ColumnFormat format) => JsonFields.Write(
        ("name", format.Name),
        ("kind", $"{format.Kind}"),
        ("renamedTo", format.RenamedTo),
        ("decimalMark", format.DecimalMark?.ToString()),
        ("dateOrder", format.DateOrder?.ToString()),
        ("lastYear", format.LastYear),
        ("unreadableIsMissing", format.UnreadableIsMissing),
        ("missing", JsonFields.Write(format.Missing)),
        ("spellings", JsonFields.Write(format.Spellings)));

    private static ColumnFormat ReadColumn(JsonFields fields) => new(
        fields.Text("name") ?? throw fields.Fault("name"),
        fields.Choice<ColumnKind>("kind") ?? throw fields.Fault("kind"))
    {
        RenamedTo = fields.Text("renamedTo"),
        DecimalMark = fields.Choice<DecimalMark>("decimalMark"),
        DateOrder = fields.Choice<DateOrder>("dateOrder"),
        LastYear = fields.Count("lastYear"),
        UnreadableIsMissing = fields.Flag("unreadableIsMissing"),
        Missing = fields.Texts("missing"),
        Spellings = fields.Texts("spellings"),
    };
}
