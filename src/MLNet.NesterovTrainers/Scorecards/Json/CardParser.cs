using System.Globalization;
using System.Text.Json;
using Microsoft.ML.Data;
using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Scorecards;

/// <summary>FromJson. It checks all that the public comments of a card promise, since exports rely on that.</summary>
internal static class CardParser
{
    // A card nests 6 levels. The rest is room for its notes.
    private const int MostLevels = 32;

    public static Scorecard Read(string json)
    {
        using JsonDocument document = Parse(json);
        var root = new JsonPart(document.RootElement, "$");
        CheckVersion(root);

        // Any program may keep its own data here, such as where the model came from.
        root.Optional("notes");
        string[] classes = [.. root.Optional("classes")?.Items().Select(item => item.Text()) ?? []];
        double[] biases = Array.ConvertAll(root["biases"].Items(), item => item.Finite());
        root.Require(biases.Length == Math.Max(1, classes.Length), "must have one bias, or one for each class");

        bool hasTypicalRow = root["hasTypicalRow"].Flag();
        JsonPart list = root["inputs"];
        JsonPart[] items = list.Items();
        WordSplitter?[] splitters = Array.ConvertAll(items, ReadSplitter);
        ScorecardInput[] inputs = Array.ConvertAll(items, item => ReadInput(item, hasTypicalRow));
        RequireDifferent(list, inputs);
        var factors = new FactorParser(inputs, splitters);
        ScorecardTerm[] terms = Array.ConvertAll(root["terms"].Items(), term => ReadTerm(term, factors, classes.Length));
        int used = terms.SelectMany(term => term.Factors).DistinctBy(factor => factor.InputIndex).Count();
        root.Require(used == inputs.Length, "has an input that no term reads, so a term may have been lost");

        ScorecardProbability probability = root["probability"].Choice<ScorecardProbability>();
        bool isLogistic = probability == ScorecardProbability.Logistic;
        root.Require(
            probability == ScorecardProbability.None || isLogistic == (classes.Length == 0),
            "has a kind of probability that does not fit its classes");
        var card = new Scorecard(inputs, terms, biases)
        {
            Classes = classes.AsReadOnly(),
            Threshold = classes.Length == 0 ? root["threshold"].Number() : 0,
            Probability = probability,
            ProbabilitySlope = isLogistic ? root["probabilitySlope"].Finite() : 0,
            ProbabilityOffset = isLogistic ? root["probabilityOffset"].Finite() : 0,
            HasTypicalRow = hasTypicalRow,
        };
        root.Require(!double.IsNaN(card.Threshold), "has a threshold of NaN");
        root.RequireAllRead();
        return card;
    }

    private static JsonDocument Parse(string json)
    {
        try
        {
            // A text that was read from bytes may still have their byte order mark.
            return JsonDocument.Parse(json.TrimStart('\uFEFF'), new JsonDocumentOptions { MaxDepth = MostLevels });
        }
        catch (Exception error) when (error is JsonException or ArgumentException)
        {
            string fault = error.Message.Contains("depth of", StringComparison.Ordinal)
                ? "It is nested too deep"
                : "It is cut short, or is no JSON";
            throw JsonPart.Refusal($"{fault}: {error.Message}", error);
        }
    }

    private static void CheckVersion(JsonPart root)
    {
        JsonPart format = root["format"];
        format.Require(format.Text() == CardWriter.Format, $"must be \"{CardWriter.Format}\"");
        ulong version = root["version"].Whole(1, ulong.MaxValue);
        if (version > CardWriter.Version)
        {
            throw JsonPart.Refusal(
                $"It is of the later version {version}, and this library reads up to version {CardWriter.Version}. "
                + "Update MLNet.NesterovTrainers.");
        }
    }

    /// <summary>Null unless the input is free text.</summary>
    private static WordSplitter? ReadSplitter(JsonPart input)
    {
        if (input.Optional("separators") is not { } part)
        {
            return null;
        }

        string? separators = CharacterRanges.Read(part.Text());
        part.Require(separators is not null, "must be rising codes and ranges, such as 0020 2000-200B");
        part.Require(WordSplitter.Required.All(separators!.Contains), "must have a space, <, > and U+001F");
        return new WordSplitter(separators);
    }

    private static void RequireDifferent(JsonPart list, ScorecardInput[] inputs)
    {
        list.Require(inputs.DistinctBy(input => input.Name).Count() == inputs.Length, "has a name twice");
        list.Require(
            inputs.DistinctBy(input => (input.ColumnName, input.Slot)).Count() == inputs.Length,
            "has a column, or a slot of one, twice");
        list.Require(
            inputs.GroupBy(input => input.ColumnName, input => input.Source.Type).All(types => types.Distinct().Count() == 1),
            "gives one column two types");
    }

    private static ScorecardInput ReadInput(JsonPart part, bool hasTypicalRow)
    {
        string name = part["name"].Text();
        string column = part.Optional("column")?.Text() ?? name;
        part.Require(name.Length > 0 && column.Length > 0, "has an empty name");
        PrimitiveDataViewType itemType = ReadItemType(part);
        int? size = (int?)part.Optional("vectorSize")?.Whole(1, int.MaxValue);
        var input = new TermInput(column, size is int count ? new VectorDataViewType(itemType, count) : itemType)
        {
            Name = name,
            Slot = size is null ? null : (int)part["slot"].Whole(0, (ulong)size - 1),
        };

        JsonPart value = part["typical"];
        Cell typical = value.IsNull ? Cell.Missing : FactorParser.ReadValue(value, input);
        part.RequireAllRead();
        return new ScorecardInput(input.With(hasTypicalRow ? typical : null), typical);
    }

    private static PrimitiveDataViewType ReadItemType(JsonPart input)
    {
        JsonPart part = input["type"];
        string name = part.Text();
        PrimitiveDataViewType? type = name == nameof(String)
            ? TextDataViewType.Instance
            : TermLines.ItemTypes.FirstOrDefault(each => each is not TextDataViewType && each.RawType.Name == name);
        part.Require(type is not null, "is no type that an input can have");
        if (input.Optional("keyCount") is not { } count)
        {
            return type;
        }

        count.Require(KeyDataViewType.IsValidDataType(type.RawType), "is only for unsigned integers");
        object largest = type.RawType.GetField("MaxValue")!.GetValue(null)!;
        return new KeyDataViewType(type.RawType, count.Whole(1, Convert.ToUInt64(largest, CultureInfo.InvariantCulture)));
    }

    private static ScorecardTerm ReadTerm(JsonPart part, FactorParser parser, int classes)
    {
        ScorecardFactor[] factors = Array.ConvertAll(part["factors"].Items(), parser.Read);
        part.Require(factors.Length is 1 or 2, "must have one or two factors");
        part.Require(
            factors.Length == 1 || !Array.Exists(factors, factor => factor.Term is LineTerm or WordTerm),
            "has a Line or a word in a pair");

        double[] weights = classes == 0 ? [part["weight"].Finite()] : ReadWeights(part["weights"], classes);
        part.Require(Array.Exists(weights, weight => weight != 0), "has no weight but zero");
        var term = new ScorecardTerm(part["name"].Text(), factors, weights)
        {
            Covariance = factors.Length == 2 ? part.Optional("covariance")?.Finite() ?? 0 : 0,
        };
        part.RequireAllRead();
        return term;
    }

    private static double[] ReadWeights(JsonPart byClass, int classes)
    {
        double[] weights = new double[classes];
        foreach (string name in byClass.Names)
        {
            bool isPlace = int.TryParse(name, NumberStyles.None, CultureInfo.InvariantCulture, out int place)
                && place < classes
                && name == ValueText.Of(place);
            JsonPart weight = byClass[name];
            weight.Require(isPlace, "is not the place of a class");
            weights[place] = weight.Finite();
        }

        return weights;
    }
}
