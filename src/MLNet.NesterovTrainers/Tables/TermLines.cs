using System.Globalization;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.NesterovTrainers.Tables;

/// <summary>Writes terms as lines of text, and reads them. This is format 3 of saved models: keep reading it.</summary>
/// <remarks>
/// A line has the feature's slot, which makes it unique as a key value must be; then "3"; then eleven fields for each
/// factor. Six are of its input: the column, its item type, its width (0 for a scalar), the slot, the name and the
/// typical value. Five are of the term: "not" or nothing, its kind, and three that depend on the kind.
/// </remarks>
internal static class TermLines
{
    public const char Separator = '\u001F';

    private const string Format = "3";
    private const int InputFields = 6;
    private const int FactorFields = 11;
    private const string KeyPrefix = "Key of ";

    private static readonly PrimitiveDataViewType[] ItemTypes =
    [
        NumberDataViewType.Single, NumberDataViewType.Double, NumberDataViewType.SByte, NumberDataViewType.Int16,
        NumberDataViewType.Int32, NumberDataViewType.Int64, NumberDataViewType.Byte, NumberDataViewType.UInt16,
        NumberDataViewType.UInt32, NumberDataViewType.UInt64, TextDataViewType.Instance, BooleanDataViewType.Instance,
        DateTimeDataViewType.Instance, DateTimeOffsetDataViewType.Instance, TimeSpanDataViewType.Instance,
    ];

    public static bool IsOfThisFormat(string line) => line.Split(Separator) is [_, Format, ..];

    public static string[] Write(IReadOnlyList<Term> terms)
    {
        Dictionary<TermInput, string> written = [];
        string[] lines = new string[terms.Count];
        for (int slot = 0; slot < lines.Length; slot++)
        {
            List<string> parts = [ValueText.Of(slot), Format];
            foreach (SimpleTerm factor in terms[slot].Factors)
            {
                if (!written.TryGetValue(factor.Input, out string? input))
                {
                    input = written[factor.Input] = Join(FieldsOf(factor.Input));
                }

                parts.Add(input);
                parts.Add(
                    factor is OppositeTerm opposite
                        ? Join(["not", .. FieldsOf(opposite.Of)])
                        : Join(["", .. FieldsOf(factor)]));
            }

            lines[slot] = string.Join(Separator, parts);
        }

        return lines;
    }

    /// <param name="lines">A line for each slot.</param>
    /// <param name="columns">
    /// The input columns that are at hand. Key values are not stored, and come from those.
    /// </param>
    public static Term[] Read(string[] lines, IReadOnlyDictionary<string, DataViewSchema.Column> columns)
    {
        Dictionary<(string Column, string Slot), TermInput> inputs = [];
        Dictionary<TermInput, HashSet<string>> categories = [];
        SimpleTerm ReadFactor(string[] fields)
        {
            if (!inputs.TryGetValue((fields[0], fields[3]), out TermInput? input))
            {
                input = inputs[(fields[0], fields[3])] = ReadInput(fields, columns);
                categories[input] = [];
            }

            SimpleTerm term = ReadTerm(fields[(InputFields + 1)..], input, categories[input]);
            return fields[InputFields] == "not" ? new OppositeTerm(term) : term;
        }

        return Array.ConvertAll(lines, line =>
        {
            IEnumerable<string> fields = line.Split(Separator).Skip(2).Select(Unescape);
            SimpleTerm[] factors = [.. fields.Chunk(FactorFields).Select(ReadFactor)];
            return factors is [var first, var second] ? new PairTerm(first, second) : (Term)factors[0];
        });
    }

    private static string[] FieldsOf(TermInput input)
    {
        Cell typical = input.Typical.GetValueOrDefault(Cell.Missing);
        string itemType = input.ItemType is KeyDataViewType key
            ? $"{KeyPrefix}{key.RawType.Name} {ValueText.Of(key.Count)}"
            : input.ItemType.RawType.Name;
        return
        [
            input.Column,
            itemType,
            ValueText.Of((input.Type as VectorDataViewType)?.Size ?? 0),
            ValueText.Of(input.Slot ?? 0),
            input.Name,
            input.IsQuantity ? ValueText.Of(typical.Number) : typical.Text,
        ];
    }

    private static string[] FieldsOf(SimpleTerm term) => term switch
    {
        RampTerm ramp => ["Ramp", ValueText.Of(ramp.Low), ValueText.Of(ramp.High), ""],
        MissingTerm => ["Missing", "", "", ""],
        ValueTerm value => ["Value", ValueText.Of(value.Value), "", ""],
        CalendarTerm period =>
            ["Calendar", period.Part.ToString(), ValueText.Of(period.First), ValueText.Of(period.Last)],
        CategoryTerm category => ["Category", category.Category, category.Label, ""],
        OtherTerm => ["Other", "", "", ""],
        _ => throw new ArgumentOutOfRangeException(nameof(term)),
    };

    private static TermInput ReadInput(string[] fields, IReadOnlyDictionary<string, DataViewSchema.Column> columns)
    {
        PrimitiveDataViewType itemType = ReadItemType(fields[1]);
        int width = Integer(fields[2]);
        bool hasKeys = columns.TryGetValue(fields[0], out DataViewSchema.Column column)
            && itemType is KeyDataViewType
            && itemType.Equals(column.Type);
        var input = new TermInput(fields[0], width > 0 ? new VectorDataViewType(itemType, width) : itemType)
        {
            Slot = width > 0 ? Integer(fields[3]) : null,
            Name = fields[4],
            Keys = hasKeys ? new KeyLabels(column) : null,
        };
        return input.With(input.IsQuantity ? Cell.Of(ValueText.Parse(fields[5])) : Cell.Of(fields[5]));
    }

    private static PrimitiveDataViewType ReadItemType(string text)
    {
        if (!text.StartsWith(KeyPrefix, StringComparison.Ordinal))
        {
            return ItemTypes.Single(type => type.RawType.Name == text);
        }

        string[] words = text[KeyPrefix.Length..].Split(' ');
        return new KeyDataViewType(ReadItemType(words[0]).RawType, ulong.Parse(words[1], CultureInfo.InvariantCulture));
    }

    /// <param name="fields">The kind, and the three fields after it.</param>
    /// <param name="input">The term's input.</param>
    /// <param name="categories">The input's categories. It is complete once all lines have been read.</param>
    private static SimpleTerm ReadTerm(string[] fields, TermInput input, HashSet<string> categories)
    {
        switch (fields[0])
        {
            case "Ramp":
                return new RampTerm(input, ValueText.Parse(fields[1]), ValueText.Parse(fields[2]));
            case "Missing":
                return new MissingTerm(input);
            case "Value":
                return new ValueTerm(input, ValueText.Parse(fields[1]));
            case "Calendar":
                return new CalendarTerm(input, Enum.Parse<DatePart>(fields[1]), Integer(fields[2]), Integer(fields[3]));
            case "Category":
                categories.Add(fields[1]);
                return new CategoryTerm(input, fields[1]) { Label = fields[2] };
            case "Other":
                return new OtherTerm(input, categories);
            default:
                throw new NotSupportedException(
                    $"The model has a term of the unknown kind '{fields[0]}'. Update MLNet.NesterovTrainers.");
        }
    }

    private static int Integer(string text) => int.Parse(text, CultureInfo.InvariantCulture);

    private static string Join(string[] fields) => string.Join(Separator, Array.ConvertAll(fields, Escape));

    // Every backslash that is stored starts an escape, so the two replacements cannot meet.
    private static string Escape(string field) => field.Replace(@"\", @"\b").Replace($"{Separator}", @"\s");

    private static string Unescape(string field) => field.Replace(@"\s", $"{Separator}").Replace(@"\b", @"\");
}
