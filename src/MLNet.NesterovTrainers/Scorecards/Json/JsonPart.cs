using System.Diagnostics.CodeAnalysis;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace MLNet.NesterovTrainers.Scorecards;

/// <summary>A value in a JSON text, which knows its path. It is strict, and its errors name that path.</summary>
internal sealed class JsonPart(JsonElement element, string path)
{
    private Dictionary<string, JsonElement>? _unread;

    public bool IsNull => element.ValueKind == JsonValueKind.Null;

    /// <summary>The names of the members that have not been read.</summary>
    public string[] Names => [.. Unread.Keys];

    private Dictionary<string, JsonElement> Unread => _unread ??= ReadMembers();

    public JsonPart this[string name] => Optional(name) ?? throw Fault($"lacks \"{name}\"");

    public static FormatException Refusal(string reason, Exception? cause = null) =>
        new($"The text is not a scorecard that can be used. {reason}", cause);

    public JsonPart? Optional(string name) =>
        Unread.Remove(name, out JsonElement member) ? new JsonPart(member, $"{path}.{name}") : null;

    /// <summary>A misspelt member must not be passed over, since its default might then apply in silence.</summary>
    public void RequireAllRead()
    {
        if (Unread.Count > 0)
        {
            throw Fault($"has \"{Names[0]}\", which does not belong there");
        }
    }

    public void Require([DoesNotReturnIf(false)] bool condition, string otherwise)
    {
        if (!condition)
        {
            throw Fault(otherwise);
        }
    }

    public FormatException Fault(string what) => Refusal($"{path} {what}.");

    public JsonPart[] Items()
    {
        Require(element.ValueKind == JsonValueKind.Array, "must be a list");
        return [.. element.EnumerateArray().Select((item, k) => new JsonPart(item, $"{path}[{k}]"))];
    }

    /// <summary>GetString would refuse half a surrogate pair. A regular expression has all of JSON's escapes.</summary>
    public string Text()
    {
        Require(element.ValueKind == JsonValueKind.String, "must be a text");
        return Regex.Unescape(element.GetRawText()[1..^1]);
    }

    public bool Flag()
    {
        Require(element.ValueKind is JsonValueKind.True or JsonValueKind.False, "must be true or false");
        return element.GetBoolean();
    }

    /// <summary>Any Double. One that is not finite is a text.</summary>
    public double Number() => element.ValueKind != JsonValueKind.String ? Finite() : Text() switch
    {
        "Infinity" => double.PositiveInfinity,
        "-Infinity" => double.NegativeInfinity,
        "NaN" => double.NaN,
        _ => throw Fault("must be a number"),
    };

    public double Finite() =>
        element.ValueKind == JsonValueKind.Number && element.TryGetDouble(out double number) && double.IsFinite(number)
            ? number
            : throw Fault("must be a finite number");

    public ulong Whole(ulong least, ulong most) =>
        element.ValueKind == JsonValueKind.Number && element.TryGetUInt64(out ulong number) && number >= least && number <= most
            ? number
            : throw Fault($"must be a whole number from {least} to {most}");

    public T Choice<T>()
        where T : struct, Enum =>
        Enum.GetNames<T>().Contains(Text())
            ? Enum.Parse<T>(Text())
            : throw Fault($"must be one of {string.Join(", ", Enum.GetNames<T>())}");

    private Dictionary<string, JsonElement> ReadMembers()
    {
        Require(element.ValueKind == JsonValueKind.Object, "must be an object");
        Dictionary<string, JsonElement> members = [];
        foreach (JsonProperty member in element.EnumerateObject())
        {
            string name = NameOf(member);
            if (!members.TryAdd(name, member.Value))
            {
                throw Fault($"has \"{name}\" twice");
            }
        }

        return members;
    }

    private string NameOf(JsonProperty member)
    {
        try
        {
            return member.Name;
        }
        catch (InvalidOperationException)
        {
            throw Fault("has a member whose name is no valid text");
        }
    }
}
