using System.Text.RegularExpressions;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.NesterovTrainers.Tool;

/// <summary>Reads a LIBSVM file with the library's loader, as a label and one column of vectors.</summary>
internal static partial class LibSvmTable
{
    public const string LabelName = "label";

    private const string VectorName = "feature";
    private const int LinesThatShowTheKind = 100;

    /// <summary>Whether most of the first lines are a number and then pairs such as 7:0.5.</summary>
    public static bool IsKindOf(InputFile file)
    {
        string[] lines = [.. FirstLinesOf(file).Take(LinesThatShowTheKind)];
        return lines.Any(line => line.Contains(':')) && 2 * lines.Count(Row().IsMatch) > lines.Length;
    }

    /// <summary>Whether the first row starts with a feature, as a new row that has no label yet may.</summary>
    public static bool LacksLabels(InputFile file) =>
        FirstLinesOf(file).FirstOrDefault()?.Split([' ', '\t'])[0].Contains(':') == true;

    public static LabelledTable Read(InputFile file, Settings settings, List<string> notes)
    {
        if (settings.NamesColumns)
        {
            throw new FormatException("This is a LIBSVM file, so it has no columns for an option to name.");
        }

        var options = new LibSvmOptions { ZeroBased = settings.ZeroBased };
        Batch[] batches = [.. BatchesOf(file, settings.File, options, notes)];
        Column vectors = batches[0].Inputs[0] with { Values = [.. batches.SelectMany(batch => batch.Inputs[0])] };
        var label = new ColumnFormat(LabelName, ColumnKind.Number) { DecimalMark = DecimalMark.Point };
        var format = new FileFormat(FileLayout.LibSvm, [LabelName], label, [new(VectorName, ColumnKind.Vector)])
        {
            FirstFeature = FirstFeatureOf(vectors),
            FeatureCount = ((VectorDataViewType)vectors.Type).Size,
        };
        var table = new LabelledTable([vectors], [.. batches.SelectMany(batch => batch.Kept[0])], format);
        CheckClasses(table);
        return table;
    }

    /// <summary>The rows, each with its label as the only kept cell.</summary>
    public static IEnumerable<Batch> BatchesOf(InputFile file, string? path, LibSvmOptions options, List<string> notes)
    {
        // The loader reads its file more than once, so what comes through a pipe is first saved.
        bool lacksLabels = LacksLabels(file);
        bool isFile = !lacksLabels && path is not (null or InputFile.StandardInput) && new FileInfo(path).Length > 0;
        string loaded = isFile ? path! : Path.GetTempFileName();
        try
        {
            if (!isFile)
            {
                using FileStream copy = File.Create(loaded);
                if (lacksLabels)
                {
                    CopyWithLabels(file, copy);
                }
                else
                {
                    file.CopyTo(copy);
                }
            }

            IDataView data = Load(loaded, options, notes);
            DataViewSchema.Column features = data.Schema["Features"];
            var empty = new Column(VectorName, ColumnKind.Vector, [])
            {
                Type = features.Type,
                Annotations = features.Annotations,
            };
            foreach (var rows in RowsOf(data, SpellingsOf(data.Schema["Label"], file)).Chunk(Batch.MostRows))
            {
                Column vectors = empty with { Values = Array.ConvertAll(rows, row => row.Vector) };
                yield return new Batch(rows.Length, [vectors], [Array.ConvertAll(rows, row => row.Label)]);
            }
        }
        finally
        {
            if (!isFile)
            {
                File.Delete(loaded);
            }
        }
    }

    /// <summary>The loader needs a label. An empty line gets one too, since it is a row of zeros.</summary>
    private static void CopyWithLabels(InputFile file, Stream copy)
    {
        using var reader = new StreamReader(file, leaveOpen: true);
        using var writer = new StreamWriter(copy, leaveOpen: true);
        while (reader.ReadLine() is { } line)
        {
            writer.WriteLine(line.StartsWith('#') ? line : $"0 {line}");
        }
    }

    private static void CheckClasses(LabelledTable table)
    {
        if (table.Classes.Length == 1)
        {
            throw new FormatException($"Every row has the label {table.Classes[0]}, so there is nothing to learn.");
        }

        // Files for regression have the same form.
        TableReader.CheckClasses("The label", table.Labels, remedy: "");
    }

    private static IDataView Load(string path, LibSvmOptions options, List<string> notes)
    {
        options.KeyLabel = true;
        IDataView data = new MLContext(seed: 1).Data.LoadFromLibSvmFile(path, options);
        long ignored = 0;
        data.Schema["Features"].Annotations.GetValue("IgnoredValues", ref ignored);
        if (ignored > 0)
        {
            notes.Add($"Passed over {ignored:N0} values of features that the training file did not have.");
        }

        return data;
    }

    private static IEnumerable<(string Label, object Vector)> RowsOf(IDataView data, string[] classes)
    {
        using DataViewRowCursor cursor = data.GetRowCursor(data.Schema);
        ValueGetter<uint> getKey = cursor.GetGetter<uint>(data.Schema["Label"]);
        ValueGetter<VBuffer<float>> getVector = cursor.GetGetter<VBuffer<float>>(data.Schema["Features"]);
        while (cursor.MoveNext())
        {
            uint key = 0;
            VBuffer<float> vector = default;
            getKey(ref key);
            getVector(ref vector);
            if (!vector.Items().All(item => float.IsFinite(item.Value)))
            {
                throw new FormatException($"Row {cursor.Position + 1} has a value that is not a finite number.");
            }

            yield return (classes[key - 1], vector);
        }
    }

    /// <summary>The loader keeps only the number of a class, so a spelling such as +1 comes from the file.</summary>
    private static string[] SpellingsOf(DataViewSchema.Column label, InputFile file)
    {
        VBuffer<float> classes = default;
        label.GetKeyValues(ref classes);
        string[] written = [.. FirstLinesOf(file).Select(line => line.Split([' ', '\t'], 2)[0]).Distinct()];
        string SpellingOf(float value) =>
            Array.Find(written, each => float.TryParse(each, out float read) && read == value) ?? $"{value}";
        return [.. classes.DenseValues().Select(SpellingOf)];
    }

    /// <summary>The loader names each slot by its number in the file.</summary>
    private static int FirstFeatureOf(Column vectors)
    {
        VBuffer<ReadOnlyMemory<char>> names = default;
        vectors.Annotations!.GetValue("SlotNames", ref names);
        return names.Items().Select(slot => int.Parse(slot.Value.Span) - slot.Key).FirstOrDefault(1);
    }

    private static IEnumerable<string> FirstLinesOf(InputFile file) => CsvText.Decode(file.Head, null, [])
        .TrimStart('\uFEFF')
        .Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
        .Where(line => line[0] != '#');

    [GeneratedRegex(@"^[-+]?[0-9.]+([eE][-+]?\d+)?([ \t]+(\d+|qid):[^ \t:]+)*[ \t]*(#.*)?$")]
    private static partial Regex Row();
}
