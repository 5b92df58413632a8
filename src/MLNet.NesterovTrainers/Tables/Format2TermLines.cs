using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.NesterovTrainers.Tables;

/// <summary>Reads the terms of a model that was saved by 0.3.0.</summary>
/// <remarks>
/// Its lines have eight fields: the slot, the kind, the unit, a ramp's low and high, the median, the input's name and
/// the category's label. The input's column and type are not among them, so those are looked up by the name.
/// </remarks>
internal static class Format2TermLines
{
    // Those models spell a missing text as this, and so take the text itself to be missing.
    private const string MissingText = "(missing)";

    // They refuse a wider vector.
    private const int MostSlots = 2000;

    public static Term[] Read(string[] lines, IReadOnlyDictionary<string, DataViewSchema.Column> columns)
    {
        ILookup<string, TermInput> candidates = columns.Values
            .Where(column => column.Type is not VectorDataViewType { Size: > MostSlots })
            .SelectMany(TermInput.AllOf)
            .ToLookup(input => input.Name.Replace(TermLines.Separator, ' '));
        Line[] parsed = Array.ConvertAll(lines, Line.Parse);
        var terms = new Term[parsed.Length];
        foreach (IGrouping<string, int> slots in Enumerable.Range(0, parsed.Length).GroupBy(slot => parsed[slot].Input))
        {
            TermInput input = InputOf([.. slots.Select(slot => parsed[slot])], [.. candidates[slots.Key]], columns);
            foreach (int slot in slots)
            {
                terms[slot] = TermOf(parsed[slot], input);
            }
        }

        return terms;
    }

    private static TermInput InputOf(
        Line[] lines, TermInput[] candidates, IReadOnlyDictionary<string, DataViewSchema.Column> columns)
    {
        Line first = lines[0];
        bool isCategory = first.Kind is "Category" or "Other";

        // A column without ramps was constant, and any number is as typical of it as another.
        Cell? typical = isCategory ? null : Cell.Of(first.Median);
        if (candidates is not [var found] || found.IsQuantity == isCategory)
        {
            return new TermInput(first.Input, GuessType(first, isCategory)) { Typical = typical, IsGuessed = true };
        }

        // Keys without key values went by the numbers that they are stored as.
        KeyLabels? keys = found.Kind == InputKind.Key ? new KeyLabels(columns[found.Column], firstNumber: 1) : null;
        bool hasUnknownKey = keys is not null
            && Array.Exists(lines, line => line.Category.Length > 0 && keys.KeyOf(line.Category) == 0);
        if (hasUnknownKey)
        {
            return new TermInput(first.Input, TextDataViewType.Instance) { IsGuessed = true };
        }

        return new TermInput(found.Column, found.Type)
        {
            Slot = found.Slot,
            Name = first.Input,
            Typical = typical,
            Keys = keys,
        };
    }

    private static DataViewType GuessType(Line line, bool isCategory) => line.Unit switch
    {
        _ when isCategory => TextDataViewType.Instance,
        "Date" => DateTimeDataViewType.Instance,
        "Duration" => TimeSpanDataViewType.Instance,
        _ => NumberDataViewType.Double,
    };

    private static SimpleTerm TermOf(Line line, TermInput input) => line.Kind switch
    {
        "Ramp" => new RampTerm(input, line.Low, line.High),
        "Missing" => new MissingTerm(input),
        "Other" => new OtherTerm(input, new HashSet<Cell>()),
        "Category" => CategoryOf(line.Category, input),
        _ => throw new NotSupportedException($"The model has a term of the unknown kind '{line.Kind}'."),
    };

    private static SimpleTerm CategoryOf(string label, TermInput input)
    {
        if (label.Length == 0)
        {
            string synonym = input.Kind == InputKind.Text ? MissingText : "";
            return new CategoryTerm(input, synonym) { Label = "" }.WithMissing(1);
        }

        string category = input.Keys is { } keys ? Cell.OfKey(keys.KeyOf(label)).Text : label;
        return new CategoryTerm(input, category) { Label = label };
    }

    private sealed record Line(
        string Kind, string Unit, double Low, double High, double Median, string Input, string Category)
    {
        public static Line Parse(string line)
        {
            string[] fields = line.Split(TermLines.Separator, count: 8);
            double[] numbers = Array.ConvertAll(fields[3..6], ValueText.Parse);
            return new Line(fields[1], fields[2], numbers[0], numbers[1], numbers[2], fields[6], fields[7]);
        }
    }
}
