using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace MLNet.NesterovTrainers.Tool;

/// <summary>
/// Saves and opens a model. The file is the card's own JSON, so <see cref="Scorecard.FromJson"/> opens it too. What
/// the tool adds is in the card's "notes". Every later version of the tool must open what this one writes.
/// </summary>
internal static class ModelFile
{
    private const string Kind = "nesterov model";
    private const int Version = 1;

    public static void Save(Model model, string path)
    {
        string json = ToJson(model);
        OutputFile.WriteText(path, writer => writer.Write(json));
    }

    public static Model Open(string path)
    {
        if (!File.Exists(path))
        {
            throw new FileNotFoundException($"There is no model '{path}'.");
        }

        try
        {
            return FromJson(File.ReadAllText(path));
        }
        catch (FormatException fault)
        {
            throw new FormatException($"Cannot open the model '{path}'. {fault.Message}", fault);
        }
    }

    public static string ToJson(Model model)
    {
        JsonObject notes = JsonFields.Write(
            ("format", Kind),
            ("version", Version),
            ("classes", JsonFields.Write(model.Classes)),
            ("threshold", model.Threshold),
            ("costOfMiss", model.CostOfMiss),
            ("file", FormatJson.Write(model.Format)),
            ("summaries", new JsonArray([.. model.Summaries.Select(Write)])));

        // The usual encoder is meant for web pages, and would hide every letter that is not English.
        var readable = new JsonSerializerOptions
        {
            WriteIndented = true,
            Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        };
        string indented = notes.ToJsonString(readable).ReplaceLineEndings("\n  ");

        // The card's text is kept as it is, with one term to a line.
        string unclosed = model.Card.ToJson().TrimEnd()[..^1].TrimEnd();
        return $"{unclosed},\n  \"notes\": {indented}\n}}\n";
    }

    public static Model FromJson(string json)
    {
        using JsonDocument document = Parse(json);
        JsonFields notes = NotesOf(document.RootElement);
        var model = new Model(
            Scorecard.FromJson(json),
            notes.Texts("classes") ?? throw notes.Fault("classes"),
            FormatJson.ReadFile(notes.Object("file") ?? throw notes.Fault("file")),
            Array.ConvertAll(notes.Objects("summaries"), ReadSummary))
        {
            Threshold = notes.Number("threshold"),
            CostOfMiss = notes.Number("costOfMiss"),
        };
        notes.RequireAllRead();
        return FitsItsCard(model) ? model : throw new FormatException("It is damaged: its notes do not fit its terms.");
    }

    private static JsonDocument Parse(string json)
    {
        try
        {
            return JsonDocument.Parse(json);
        }
        catch (JsonException error)
        {
            throw new FormatException($"It is cut short, or is no JSON, from line {error.LineNumber + 1}.", error);
        }
    }

    /// <summary>The version is checked first, because anything else may be different in a later one.</summary>
    private static JsonFields NotesOf(JsonElement root)
    {
        JsonElement found = default;
        bool hasNotes = root.ValueKind == JsonValueKind.Object
            && root.TryGetProperty("notes", out found)
            && found.ValueKind == JsonValueKind.Object;
        JsonFields? notes = hasNotes ? new JsonFields(found, "notes") : null;
        if (notes?.Text("format") != Kind)
        {
            throw new FormatException("It was not written by nesterov train, so it does not say how to read a file.");
        }

        return notes.Count("version") switch
        {
            null or 0 => throw notes.Fault("version"),
            > Version and int later => throw new FormatException(
                $"It is of the later version {later}, and this tool reads up to version {Version}. Update the tool."),
            _ => notes,
        };
    }

    private static bool FitsItsCard(Model model)
    {
        Scorecard card = model.Card;
        bool hasItsClasses =
            card.Classes.Count == 0 ? model.Classes.Length == 2 : card.Classes.SequenceEqual(model.Classes);
        IEnumerable<string> read = card.Inputs.Select(input => input.ColumnName).Distinct();
        return hasItsClasses
            && card.Probability != ScorecardProbability.None
            && model.Summaries.Length == model.Format.Inputs.Length
            && model.Format.Inputs.Select(input => input.InputName).SequenceEqual(read);
    }

    private static JsonObject Write(ColumnSummary summary) => JsonFields.Write(
        ("rows", summary.Rows),
        ("missing", summary.Missing),
        ("strange", summary.Strange),
        ("low", summary.Low),
        ("high", summary.High));

    private static ColumnSummary ReadSummary(JsonFields fields)
    {
        int CountOf(string name) => fields.Count(name) ?? throw fields.Fault(name);
        return new ColumnSummary(CountOf("rows"), CountOf("missing"), CountOf("strange"))
        {
            Low = fields.Number("low"),
            High = fields.Number("high"),
        };
    }
}
