using Microsoft.ML;
using Microsoft.ML.Data;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Interop;
using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Featurizing;

/// <summary>Makes a chain refuse an input whose type would change its meaning, also once it is saved.</summary>
/// <remarks>
/// ConvertType takes nearly any type, so a Boolean given as 1 would become the unseen category "1". Each check is a
/// stock transformer that is strict about its input. It fails as soon as it sees a schema, and nothing reads its
/// output, so it costs no time on a row. ML.NET's message has the name of the working column, so that says what was
/// expected.
/// </remarks>
internal static class TypeChecks
{
    /// <param name="chain">Where the checks go.</param>
    /// <param name="columns">One input of each column.</param>
    public static void Add(ChainBuilder chain, TermInput[] columns)
    {
        RequireSameType(chain, Array.FindAll(columns, input => !IsNumber(input)));
        RequireNumbers(chain, Array.FindAll(columns, IsNumber));
    }

    /// <summary>
    /// Refuses a text that is given for a number, since an empty one would become 0. No stock part can do that, because
    /// ML.NET converts text to every type. So a saved model reads it as TextLoader does.
    /// </summary>
    public static void RefuseTextForNumbers(IEnumerable<TermInput> inputs, DataViewSchema schema)
    {
        foreach (TermInput input in inputs.Where(IsNumber))
        {
            if (schema.GetColumnOrNull(input.Column)?.Type.ItemType() is TextDataViewType given)
            {
                throw TrainingColumns.Mismatch(
                    $"Column '{input.Column}' was fitted as {input.ItemType}, and is now {given}. Load it as numbers.");
            }
        }
    }

    private static bool IsNumber(TermInput input) => input.Kind == InputKind.Number;

    /// <summary>MapValueToKey takes only the type that it was fitted on.</summary>
    private static void RequireSameType(ChainBuilder chain, TermInput[] columns)
    {
        if (columns.Length == 0)
        {
            return;
        }

        var oneRow =
            new SmallView([.. columns.Select(input => (input.Column, input.ItemType, AnyValue(input.ItemType)))]);
        InputOutputColumnPair[] pairs =
            [.. columns.Select(input => new InputOutputColumnPair(NameFor(input, chain), input.Column))];
        chain.Add(chain.Catalog.Conversion.MapValueToKey(pairs).Fit(oneRow));
    }

    /// <summary>A number of any type converts to a Boolean. A date, a time span and a key do not.</summary>
    private static void RequireNumbers(ChainBuilder chain, TermInput[] columns)
    {
        if (columns.Length > 0)
        {
            chain.Convert(AddCopies(chain, columns).Select(copy => (copy, copy)), DataKind.Boolean);
        }
    }

    private static string[] AddCopies(ChainBuilder chain, TermInput[] columns)
    {
        (string Output, string Input)[] copies =
            Array.ConvertAll(columns, input => (NameFor(input, chain), input.Column));
        chain.Add(InternalTransformers.Copy(chain.Environment, copies));
        return Array.ConvertAll(copies, copy => copy.Output);
    }

    private static string NameFor(TermInput input, ChainBuilder chain) =>
        chain.NewName($"{input.Column} (fitted as {input.ItemType})");

    /// <summary>One value that is not missing.</summary>
    private static Array AnyValue(DataViewType type)
    {
        var values = Array.CreateInstance(type.RawType, 1);
        if (type is TextDataViewType)
        {
            values.SetValue("any".AsMemory(), 0);
        }
        else if (type is KeyDataViewType)
        {
            values.SetValue((byte)1, 0);
        }

        return values;
    }
}
