using Microsoft.ML;
using MLNet.NesterovTrainers.Interop;
using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Training;

/// <summary>A term of FeaturizeTable where a predictor reads it.</summary>
/// <param name="Term">The term.</param>
/// <param name="Prefix">What Concatenate has put before its name, such as "Table.".</param>
internal sealed record TracedTerm(Term Term, string Prefix)
{
    public string Name => Prefix + Term.Name;
}

/// <summary>
/// Follows FeaturizeTable's terms through the transformers of a pipeline, which only Concatenate leaves as they are.
/// </summary>
internal static class TermTrace
{
    /// <summary>
    /// The term of each slot of a column after some transformers. A slot from elsewhere is null; so is the whole, if
    /// all are.
    /// </summary>
    public static TracedTerm?[]? Of(string column, IEnumerable<ITransformer> links, DataViewSchema schema)
    {
        Dictionary<string, TracedTerm?[]> known = [];
        foreach (DataViewSchema.Column given in schema.Where(each => !each.IsHidden))
        {
            Remember(known, given.Name, TableDescription.FindIfUnchanged(schema, given));
        }

        foreach (ITransformer link in links)
        {
            DataViewSchema before = schema;
            schema = link.GetOutputSchema(before);
            HashSet<string> made = NewColumns(before, schema);
            var joined = made.ToDictionary(
                name => name, name => Join(InternalTransformers.ConcatenatedInto(name, link), known, before));
            foreach ((string name, TracedTerm?[]? terms) in joined)
            {
                known.Remove(name);
                if (terms is not null)
                {
                    known[name] = terms;
                }
            }

            var tables = schema.Where(each => !each.IsHidden && made.Contains(TableDescription.ColumnFor(each.Name)));
            foreach (DataViewSchema.Column each in tables)
            {
                Remember(known, each.Name, TableDescription.Find(schema, each));
            }
        }

        return known.GetValueOrDefault(column);
    }

    private static HashSet<string> NewColumns(DataViewSchema before, DataViewSchema after)
    {
        ILookup<string, DataViewSchema.Column> earlier = before.ToLookup(column => column.Name);
        return
        [
            .. after.GroupBy(column => column.Name)
                .Where(named => named.Count() > earlier[named.Key].Count())
                .Select(named => named.Key),
        ];
    }

    private static TracedTerm?[]? Join(string[]? parts, Dictionary<string, TracedTerm?[]> known, DataViewSchema schema)
    {
        if (parts is null || !Array.Exists(parts, known.ContainsKey))
        {
            return null;
        }

        // ML.NET passes a single vector on with the names that it has.
        if (parts is [var only])
        {
            return known[only];
        }

        List<TracedTerm?> terms = [];
        foreach (string part in parts)
        {
            TracedTerm?[] ofPart = known.GetValueOrDefault(part) ?? new TracedTerm?[ColumnLineage.SizeOf(schema[part])];
            terms.AddRange(ofPart.Select(term => term is null ? null : term with { Prefix = $"{part}.{term.Prefix}" }));
        }

        return [.. terms];
    }

    private static void Remember(Dictionary<string, TracedTerm?[]> known, string column, Term[]? terms)
    {
        if (terms is not null)
        {
            known[column] = Array.ConvertAll(terms, term => new TracedTerm(term, ""));
        }
    }
}
