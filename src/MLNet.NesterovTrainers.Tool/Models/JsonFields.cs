using System.Text.Json;
using System.Text.Json.Nodes;

namespace MLNet.NesterovTrainers.Tool;

/// <summary>
/// The fields of a JSON object. One that is absent is null, and one of the wrong type is an error that names it.
/// The serializer would do much of this, but takes longer to start than a whole prediction does.
/// </summary>
/// <param name="element">An object.</param>
/// <param name="path">Where it is in the file.</param>
internal sealed class JsonFields(JsonElement element, string path)
{
    private readonly HashSet<string> _read = [];
    private readonly List<JsonFields> _parts = [];

    /// <summary>An object of the fields that are not null.</summary>
    public static JsonObject Write(params (string Name, JsonNode? Value)[] fields) =>
        new(from each in fields where each.Value is not null select KeyValuePair.Create(each.Name, each.Value));

    public static JsonArray? Write(string[]? texts) =>
        texts is null ? null : new JsonArray(Array.ConvertAll(texts, text => (JsonNode?)text));

    public string? Text(string name) => Find(name, JsonValueKind.String)?.GetString();

    public double? Number(string name) => Find(name, JsonValueKind.Number)?.GetDouble();

    public int? Count(string name) => Number(name) switch
    {
        null => null,
        >= 0 and <= int.MaxValue and double whole when double.IsInteger(whole) => (int)whole,
        _ => throw Fault(name),
    };

    public bool? Flag(string name) => Find(name, JsonValueKind.True)?.GetBoolean();

    public T? Choice<T>(string name)
        where T : struct, Enum => Text(name) switch
        {
            null => null,
            string text when Enum.IsDefined(typeof(T), text) => Enum.Parse<T>(text),
            _ => throw Fault(name),
        };

    public string[]? Texts(string name) =>
        Items(name, JsonValueKind.String)?.ConvertAll(item => item.GetString()!).ToArray();

    public JsonFields? Object(string name) => Find(name, JsonValueKind.Object) is { } found ? Part(found, name) : null;

    public JsonFields[] Objects(string name) =>
        [.. (Items(name, JsonValueKind.Object) ?? throw Fault(name)).Select((item, k) => Part(item, $"{name}[{k}]"))];

    public FormatException Fault(string name) => new($"It is damaged: {path}.{Excerpt.Of(name)} is missing or wrong.");

    /// <summary>A field with a damaged name would otherwise pass for one that is absent.</summary>
    public void RequireAllRead()
    {
        foreach (JsonProperty field in element.EnumerateObject())
        {
            if (!_read.Contains(field.Name))
            {
                throw Fault(field.Name);
            }
        }

        _parts.ForEach(part => part.RequireAllRead());
    }

    private JsonFields Part(JsonElement part, string name)
    {
        _parts.Add(new JsonFields(part, $"{path}.{name}"));
        return _parts[^1];
    }

    private List<JsonElement>? Items(string name, JsonValueKind kind)
    {
        List<JsonElement>? items = Find(name, JsonValueKind.Array)?.EnumerateArray().ToList();
        return items?.TrueForAll(item => item.ValueKind == kind) == false ? throw Fault(name) : items;
    }

    /// <summary>The kind True stands for both Booleans.</summary>
    private JsonElement? Find(string name, JsonValueKind kind)
    {
        _read.Add(name);
        if (!element.TryGetProperty(name, out JsonElement value))
        {
            return null;
        }

        JsonValueKind found = value.ValueKind == JsonValueKind.False ? JsonValueKind.True : value.ValueKind;
        return found == kind ? value : throw Fault(name);
    }
}
