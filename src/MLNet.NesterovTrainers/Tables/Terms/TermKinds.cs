namespace MLNet.NesterovTrainers.Tables;

/// <summary>The list of the kinds of term, and the ways to make a term from its description.</summary>
internal static class TermKinds
{
    // The names are stored in users' models. A table's features of quantities come in this order.
    private static readonly (string Name, Func<TermInput, string[], SimpleTerm> Read)[] All =
    [
        ("Ramp", RampTerm.Read),
        ("Line", LineTerm.Read),
        ("Missing", (input, _) => new MissingTerm(input)),
        ("Value", ValueTerm.Read),
        ("Calendar", CalendarTerm.Read),
        ("Category", CategoryTerm.Read),
        ("Other", OtherTerm.Read),
    ];

    /// <summary>The place of a stored kind in the list.</summary>
    public static int RankOf(string name)
    {
        int rank = Array.FindIndex(All, kind => kind.Name == name);
        return rank >= 0 ? rank : throw Unknown(name);
    }

    /// <summary>The error for a kind that only a later version has.</summary>
    public static NotSupportedException Unknown(string name) =>
        new($"The model has a term of the unknown kind '{name}'. Update MLNet.NesterovTrainers.");

    /// <summary>The term whose <see cref="SimpleTerm.Fields"/> these are.</summary>
    public static SimpleTerm Read(TermInput input, string[] fields) => All[RankOf(fields[0])].Read(input, fields[1..]);

    /// <summary>1 for one value of an input, which may be the missing one.</summary>
    public static SimpleTerm Indicator(TermInput input, Cell value)
    {
        if (!input.IsQuantity)
        {
            return CategoryTerm.Of(input, value.Text);
        }

        return value.IsMissing ? new MissingTerm(input) : new ValueTerm(input, value.Number);
    }

    /// <summary>1 for some values of an input, of which none is missing. There may be none.</summary>
    public static SimpleTerm OneOf(TermInput input, IReadOnlyList<Cell> values) => values switch
    {
        [] => Indicator(input, Cell.Missing).WithMissing(0),
        [var only] => Indicator(input, only),
        _ => new OtherTerm(input, values.ToHashSet()).Opposite(),
    };
}
