using System.Globalization;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.NesterovTrainers.Tables;

/// <summary>Writes terms as lines of text, and reads them. This is format 3 of saved models: keep reading it.</summary>
/// <remarks>
/// A line has the feature's slot, which makes it unique as a key value must be; then "3"; then eleven fields for each
/// factor. Six are of its input: the column, its item type, its width (0 for a scalar), the slot, the name and the
/// typical value. Five are of the term: "not" or nothing, its kind, and three that depend on the kind. If the term has
/// an unusual value where its input is missing, that follows the "not" or nothing after a space. A scale that is not 1
/// follows the slot after a space.
/// </remarks>
internal static class TermLines
{
    public const char Separator = '\u001F';

    private const string Format = "3";
    private const int InputFields = 6;
    private const int FactorFields = 11;
    private const string KeyPrefix = "Key of ";

    // Stands for a typical value that is not known. No category is this, because a backslash is escaped.
    private const string NoTypical = @"\none";

    /// <summary>The types of value that an input can have, apart from keys.</summary>
    public static IReadOnlyList<PrimitiveDataViewType> ItemTypes { get; } =
    [
        NumberDataViewType.Single, NumberDataViewType.Double, NumberDataViewType.SByte, NumberDataViewType.Int16,
        NumberDataViewType.Int32, NumberDataViewType.Int64, NumberDataViewType.Byte, NumberDataViewType.UInt16,
        NumberDataViewType.UInt32, NumberDataViewType.UInt64, TextDataViewType.Instance, BooleanDataViewType.Instance,
        DateTimeDataViewType.Instance, DateTimeOffsetDataViewType.Instance, TimeSpanDataViewType.Instance,
    ];

    public static bool IsOfThisFormat(string line) => line.Split(Separator) is [_, Format, ..];

    public static string[] Write(IReadOnlyList<Term> terms)
    {
        Dictionary<TermInput, string> inputs = Term.InputsOf(terms).ToDictionary(input => input, Write);
        string Line(Term term, int slot)
        {
            IEnumerable<string> factors = term.Factors.Select(each => $"{inputs[each.Input]}{Separator}{Write(each)}");
            string head = term.Scale == 1 ? ValueText.Of(slot) : FormattableString.Invariant($"{slot} {term.Scale}");
            return string.Join(Separator, [head, Format, .. factors]);
        }

        return [.. terms.Select(Line)];
    }

    /// <param name="lines">A line for each slot.</param>
    /// <param name="columns">
    /// The input columns that are at hand. Key values are not stored, and come from those.
    /// </param>
    public static Term[] Read(string[] lines, IReadOnlyDictionary<string, DataViewSchema.Column> columns)
    {
        Dictionary<(string Column, string Slot), TermInput> inputs = [];
        SimpleTerm ReadFactor(string[] fields)
        {
            if (!inputs.TryGetValue((fields[0], fields[3]), out TermInput? input))
            {
                input = inputs[(fields[0], fields[3])] = ReadInput(fields, columns);
            }

            string[] marks = fields[InputFields].Split(' ');
            return TermKinds.Read(input, Array.ConvertAll(fields[(InputFields + 1)..], Unescape)) with
            {
                IsOpposite = marks[0] == "not",
                UnusualMissing = marks is [_, var missing] ? ValueText.Parse(missing) : null,
            };
        }

        return Array.ConvertAll(lines, line =>
        {
            string[] fields = line.Split(Separator);
            Term term = Term.Of([.. fields[2..].Chunk(FactorFields).Select(ReadFactor)]);
            return fields[0].Split(' ') is [_, var scale] ? term with { Scale = (float)ValueText.Parse(scale) } : term;
        });
    }

    /// <summary>Some texts as one field, which is empty only if there are none.</summary>
    public static string JoinList(IEnumerable<string> texts) =>
        string.Concat(texts.Select(text => Escape(text) + Separator));

    public static IEnumerable<string> SplitList(string field) => field.Split(Separator)[..^1].Select(Unescape);

    private static string NameOf(DataViewType itemType) => itemType is KeyDataViewType key
        ? $"{KeyPrefix}{key.RawType.Name} {ValueText.Of(key.Count)}"
        : itemType.RawType.Name;

    public static string Write(TermInput input)
    {
        int width = (input.Type as VectorDataViewType)?.Size ?? 0;
        string[] fields =
            [input.Column, NameOf(input.ItemType), ValueText.Of(width), ValueText.Of(input.Slot ?? 0), input.Name];
        string typical = input.Typical switch
        {
            null => NoTypical,
            Cell cell when input.IsQuantity => ValueText.Of(cell.Number),
            Cell cell => Escape(cell.Text),
        };
        return JoinList(fields) + typical;
    }

    private static string Write(SimpleTerm term)
    {
        string marks = term.IsOpposite ? "not" : "";
        if (term.UnusualMissing is double missing)
        {
            marks += $" {ValueText.Of(missing)}";
        }

        string[] fields = [marks, .. term.Fields, "", "", ""];
        return string.Join(Separator, Array.ConvertAll(fields[..(FactorFields - InputFields)], Escape));
    }

    public static TermInput ReadInput(string[] escaped, IReadOnlyDictionary<string, DataViewSchema.Column> columns)
    {
        string[] fields = Array.ConvertAll(escaped, Unescape);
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
        if (escaped[5] == NoTypical)
        {
            return input;
        }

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

    private static int Integer(string text) => int.Parse(text, CultureInfo.InvariantCulture);

    // Every backslash that is stored starts an escape, so the two replacements cannot meet.
    private static string Escape(string field) => field.Replace(@"\", @"\b").Replace($"{Separator}", @"\s");

    private static string Unescape(string field) =>
        field.Contains('\\') ? field.Replace(@"\s", $"{Separator}").Replace(@"\b", @"\") : field;
}
