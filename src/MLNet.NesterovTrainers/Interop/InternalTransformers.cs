using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Runtime;
using Microsoft.ML.Transforms;
using Microsoft.ML.Transforms.Text;

namespace MLNet.NesterovTrainers.Interop;

/// <summary>A vector of some columns. An alias names a scalar's slot, or goes before a vector's slot names.</summary>
internal sealed record Concatenation(string Output, IEnumerable<(string Column, string? Alias)> Inputs);

/// <summary>A vector of some slots of another, which has a width. The slots are in rising order.</summary>
internal sealed record SlotChoice(string Output, string Input, int[] Slots, int Width);

/// <summary>
/// Stock transformers in forms that ML.NET saves and loads, but does not let users make. Each makes many columns at
/// once, which keeps a chain short.
/// </summary>
internal static class InternalTransformers
{
    public static ITransformer Concatenate(IHostEnvironment environment, IEnumerable<Concatenation> vectors) =>
        Make<ITransformer>(
            typeof(ColumnConcatenatingTransformer),
            environment,
            [typeof(string), typeof(IEnumerable<(string, string)>)],
            [.. vectors.Select(vector => new object[] { vector.Output, vector.Inputs })]);

    /// <summary>Copies columns.</summary>
    public static ITransformer Copy(IHostEnvironment environment, (string Output, string Input)[] columns) =>
        MLNetInternals.Construct<ColumnCopyingTransformer>(
            [typeof(IHostEnvironment), typeof((string, string)[])], [environment, columns]);

    /// <summary>
    /// The columns that a transformer concatenates into one; null if it is another kind, or makes another column.
    /// </summary>
    public static string[]? ConcatenatedInto(string column, object? transformer) =>
        transformer is ColumnConcatenatingTransformer
            ? MLNetInternals.Read<IEnumerable<(string Output, string[] Inputs)>>(transformer, "Columns")
                .FirstOrDefault(each => each.Output == column).Inputs
            : null;

    /// <summary>
    /// Any slots past the width are kept too, so that a vector that is too long does not pass unnoticed.
    /// </summary>
    public static ITransformer KeepSlots(IHostEnvironment environment, IEnumerable<SlotChoice> columns) =>
        Make<ITransformer>(
            MLNetInternals.FindType(
                typeof(NormalizingTransformer).Assembly, "Microsoft.ML.Transforms.SlotsDroppingTransformer"),
            environment,
            [typeof(string), typeof(string), typeof((int, int?)[])],
            [
                .. columns.Select(
                    column => new object[] { column.Output, column.Input, RangesBetween(column.Slots, column.Width) }),
            ]);

    /// <summary>Applies an expression to each of some columns, in place.</summary>
    public static IEstimator<ITransformer> Expression(
        IHostEnvironment environment, IEnumerable<string> columns, string expression) =>
        Make<IEstimator<ITransformer>>(
            typeof(ExpressionEstimator),
            environment,
            [typeof(string), typeof(string[]), typeof(string)],
            [.. columns.Select(column => new object[] { column, new[] { column }, expression })]);

    /// <summary>Counts the n-grams of each of some vectors of keys, up to a length, in place.</summary>
    public static IEstimator<ITransformer> Ngrams(
        IHostEnvironment environment, IEnumerable<(string Column, int Longest)> columns)
    {
        const NgramExtractingEstimator.WeightingCriteria Counts = NgramExtractingEstimator.WeightingCriteria.Tf;
        return Make<IEstimator<ITransformer>>(
            typeof(NgramExtractingEstimator),
            environment,
            [typeof(string), typeof(int), typeof(int), typeof(bool), Counts.GetType(), typeof(int[]), typeof(string)],
            [.. columns.Select(each => new object?[] { each.Column, each.Longest, 0, true, Counts, null, each.Column })]);
    }

    /// <summary>Projects each of some vectors onto its first principal component, in place and without a mean.</summary>
    public static IEstimator<ITransformer> FirstComponents(IHostEnvironment environment, IEnumerable<string> columns) =>
        Make<IEstimator<ITransformer>>(
            typeof(PrincipalComponentAnalyzer),
            environment,
            [typeof(string), typeof(string), typeof(string), typeof(int), typeof(int), typeof(bool), typeof(int?)],
            [.. columns.Select(column => new object?[] { column, column, null, 1, 0, false, 1 })]);

    /// <summary>
    /// Looks up each of some scalar columns in a table of keys and values, in place. A key that is not there gets the
    /// default value.
    /// </summary>
    public static ITransformer MapValues(IHostEnvironment environment, string[] columns, IDataView table) =>
        MLNetInternals.Construct<ValueMappingTransformer>(
            [
                typeof(IHostEnvironment),
                typeof(IDataView),
                typeof(DataViewSchema.Column),
                typeof(DataViewSchema.Column),
                typeof((string, string)[]),
            ],
            [
                environment,
                table,
                table.Schema[0],
                table.Schema[1],
                Array.ConvertAll(columns, column => (column, column)),
            ]);

    /// <summary>The first and last slot of each range that is not kept.</summary>
    private static (int, int?)[] RangesBetween(int[] kept, int width)
    {
        List<(int, int?)> ranges = [];
        int next = 0;
        foreach (int slot in kept.Append(width))
        {
            if (slot > next)
            {
                ranges.Add((next, slot - 1));
            }

            next = slot + 1;
        }

        // ML.NET needs a range, and takes one that lies past the end.
        return ranges.Count > 0 ? [.. ranges] : [(width, null)];
    }

    /// <summary>Calls the constructor that takes an array of the type's own ColumnOptions.</summary>
    private static T Make<T>(Type type, IHostEnvironment environment, Type[] optionTypes, object?[][] optionArguments)
    {
        Type optionsType = MLNetInternals.FindType(type.Assembly, $"{type.FullName}+ColumnOptions");
        var options = Array.CreateInstance(optionsType, optionArguments.Length);
        for (int k = 0; k < options.Length; k++)
        {
            options.SetValue(MLNetInternals.Construct<object>(optionTypes, optionArguments[k], optionsType), k);
        }

        return MLNetInternals.Construct<T>([typeof(IHostEnvironment), options.GetType()], [environment, options], type);
    }
}
