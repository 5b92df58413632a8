using Microsoft.ML;
using Microsoft.ML.Data;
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
        // A Double may stand for a Single, because it is rounded as the training values were. The reverse would miss a
        // code such as −99.9. No stock part takes every number but refuses text, of which an empty one would become 0.
        RequireSameType(chain, Array.FindAll(columns, input => !input.IsSingle));
        RequireFloatingPoint(chain, Array.FindAll(columns, input => input.IsSingle));
    }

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

    /// <summary>A normaliser takes only Single and Double.</summary>
    private static void RequireFloatingPoint(ChainBuilder chain, TermInput[] columns)
    {
        if (columns.Length == 0)
        {
            return;
        }

        string[] copies = AddCopies(chain, columns);
        DataViewType single = NumberDataViewType.Single;
        var oneRow = new SmallView([.. copies.Select(copy => (copy, single, AnyValue(single)))]);
        chain.Add(
            chain.Catalog.NormalizeMinMax([.. copies.Select(copy => new InputOutputColumnPair(copy))]).Fit(oneRow));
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
