using Microsoft.ML.Data;
using MLNet.NesterovTrainers.Interop;
using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Featurizing;

/// <summary>
/// Makes the features of quantities from stock parts. Each value is copied once for each of its terms, and then the
/// copies of all terms of one kind are transformed as one vector. A transformer for each term would be far too slow.
/// </summary>
/// <param name="chain">Where the transformers go.</param>
/// <param name="sources">The working copy of each column. A column that is not listed is one itself.</param>
internal sealed class NumberFeatures(ChainBuilder chain, IReadOnlyDictionary<string, string> sources)
{
    /// <summary>Adds blocks that have each of the terms once, in an order of their own.</summary>
    public List<FeatureBlock> Add(SimpleTerm[] terms) =>
    [
        .. AddEach(terms.OfType<RampTerm>(), _ => 0, AddRamps),
        .. AddEach(terms.OfType<MissingTerm>(), _ => 0, (column, _) => chain.Apply("x => isna(x) ? 1f : 0f", column)),
        .. AddEach(terms.OfType<ValueTerm>(), LiteralOf, AddValues),
        .. AddEach(terms.OfType<CalendarTerm>(), period => period.Part, AddPeriods),
    ];

    /// <summary>
    /// The expression for a value that is too large to be subtracted by a normaliser; null for any other.
    /// </summary>
    /// <remarks>No literal has a decimal point, because ML.NET parses it in the user's culture.</remarks>
    private static string? LiteralOf(ValueTerm term) => term.Value switch
    {
        double.PositiveInfinity => "1f / 0f",
        double.NegativeInfinity => "-1f / 0f",
        double.MaxValue => "17976931348623157e292d",
        float.MaxValue when term.Input.IsSingle => "340282347e30f",
        _ => null,
    };

    /// <summary>A number above a term's value, whose distance from that is neither zero nor tiny.</summary>
    private static double Above(ValueTerm term)
    {
        double next = term.Input.IsSingle ? MathF.BitIncrement((float)term.Value) : Math.BitIncrement(term.Value);
        return Math.Max(next, term.Input.Representable(term.Value + 1));
    }

    /// <summary>Makes a block of each group of terms that have one precision and one form.</summary>
    private List<FeatureBlock> AddEach<TTerm, TForm>(
        IEnumerable<TTerm> terms, Func<TTerm, TForm> formOf, Action<string, List<TTerm>> transform)
        where TTerm : SimpleTerm
    {
        List<FeatureBlock> blocks = [];
        var groups = terms.OrderBy(term => !term.Input.IsSingle).GroupBy(term => (term.Input.IsSingle, formOf(term)));
        foreach (var group in groups)
        {
            string column = chain.NewName();
            List<TTerm> ordered = AddCopies(column, group);
            transform(column, ordered);
            blocks.Add(new FeatureBlock(column, ordered));
        }

        return blocks;
    }

    private void AddRamps(string column, List<RampTerm> ramps)
    {
        chain.Rescale(column, [.. ramps.Select(ramp => ramp.Low)], [.. ramps.Select(ramp => ramp.High)]);
        chain.Apply("x => x < 0 ? 0f : (x > 1 ? 1f : single(x))", column);
        chain.ReplaceMissing(column, [.. ramps.Select(ramp => ramp.WhereMissing)]);
    }

    private void AddValues(string column, List<ValueTerm> values)
    {
        string? literal = LiteralOf(values[0]);
        if (literal is null)
        {
            chain.Rescale(column, [.. values.Select(value => value.Value)], [.. values.Select(Above)]);
        }

        chain.Apply($"x => x == {literal ?? "0"} ? 1f : 0f", column);
    }

    private void AddPeriods(string column, List<CalendarTerm> periods)
    {
        DatePart part = periods[0].Part;
        string whole = FormattableString.Invariant($"floor(x / {CalendarTerm.TicksOf(part)}d)");
        chain.Apply(FormattableString.Invariant($"x => {whole} % {CalendarTerm.CountOf(part)}"), column);
        chain.Rescale(
            column, [.. periods.Select(each => each.First - 0.5)], [.. periods.Select(each => each.Last + 0.5)]);
        chain.Apply("x => x > 0 && x < 1 ? 1f : 0f", column);
    }

    /// <summary>
    /// Adds a vector with a copy of its input for each term, and returns the terms in the order of its slots.
    /// </summary>
    private List<TTerm> AddCopies<TTerm>(string vector, IEnumerable<TTerm> terms)
        where TTerm : SimpleTerm
    {
        List<TTerm> ordered = [];
        List<(string Column, string? Alias)> copies = [];
        List<(string Output, string Input, int[] Slots, int Width)> partialCopies = [];
        foreach (IGrouping<string, TTerm> ofColumn in terms.GroupBy(term => term.Input.Column))
        {
            string source = sources.GetValueOrDefault(ofColumn.Key, ofColumn.Key);
            int? width = (ofColumn.First().Input.Type as VectorDataViewType)?.Size;
            TTerm[][] bySlot =
                [.. ofColumn.GroupBy(term => term.Input.Slot).OrderBy(slot => slot.Key).Select(slot => slot.ToArray())];

            // ML.NET cannot take one slot out of a vector cheaply. So copy k holds all the slots that have a kth term.
            int mostTerms = bySlot.Max(ofSlot => ofSlot.Length);
            for (int k = 0; k < mostTerms; k++)
            {
                TTerm[] layer = [.. bySlot.Where(ofSlot => k < ofSlot.Length).Select(ofSlot => ofSlot[k])];
                ordered.AddRange(layer);
                string copy = source;
                if (layer.Length < width)
                {
                    copy = chain.NewName();
                    partialCopies.Add(
                        (copy, source, Array.ConvertAll(layer, term => term.Input.Slot!.Value), width.Value));
                }

                copies.Add(
                    (copy, width is null ? layer[0].Name : FormattableString.Invariant($"{ofColumn.Key}.{k + 1}")));
            }
        }

        if (partialCopies.Count > 0)
        {
            chain.Add(InternalTransformers.KeepSlots(chain.Environment, partialCopies));
        }

        chain.Add(InternalTransformers.Concatenate(chain.Environment, vector, copies));
        return ordered;
    }
}
