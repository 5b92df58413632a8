using Microsoft.ML;
using Microsoft.ML.Data;
using MLNet.NesterovTrainers.Interop;
using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Featurizing;

/// <summary>The stock transformers that compute a table's terms, and the order in which they give them.</summary>
internal sealed record StockChain(TransformerChain<ITransformer> Transformers, IReadOnlyList<Term> Terms)
{
    /// <param name="schema">The schema of the training rows.</param>
    /// <param name="output">The column of features.</param>
    /// <param name="terms">At least one term.</param>
    public static StockChain Build(DataViewSchema schema, string output, IReadOnlyList<Term> terms)
    {
        var chain = new ChainBuilder(schema, output);
        TypeChecks.Add(chain, ColumnsOf(terms));
        List<FeatureBlock> blocks = AddOthers(chain, [.. terms.Where(term => term is not WordTerm)]);
        blocks.AddRange(terms.OfType<WordTerm>().GroupBy(term => term.Input).Select(words => WordFeatures.Add(chain, [.. words])));
        if (terms.Any(term => term.Scale != 1))
        {
            FeatureBlock scaled = chain.Concatenate((chain.NewName(), blocks))[0];
            chain.Multiply(scaled.Column, scaled.Terms.Select(term => term.Scale));
            blocks = [scaled];
        }

        // The output may take the name of the text, so this must be read first.
        string? emptyText = terms.OfType<WordTerm>().LastOrDefault() is { } word ? AddEmptyText(chain, word.Input) : null;
        FeatureBlock features = chain.Concatenate((output, blocks))[0];
        Describe(chain, features, emptyText);
        return new StockChain(chain.Finish(), features.Terms);
    }

    /// <summary>
    /// Slot names that differ from each other, also after saving. A category may be called "(other)".
    /// </summary>
    public static string[] UniqueNames(IEnumerable<Term> terms)
    {
        HashSet<string> taken = [];
        List<string> names = [];
        foreach (Term term in terms)
        {
            string name = ValueText.AsSaved(term.Name);
            while (!taken.Add(name))
            {
                name += "'";
            }

            names.Add(name);
        }

        return [.. names];
    }

    /// <summary>One input of each column.</summary>
    private static TermInput[] ColumnsOf(IEnumerable<Term> terms) =>
        [.. Term.InputsOf(terms).DistinctBy(input => input.Column)];

    /// <summary>Adds the blocks of the terms that are no words.</summary>
    private static List<FeatureBlock> AddOthers(ChainBuilder chain, Term[] terms)
    {
        Dictionary<string, string> sources = Convert(chain, ColumnsOf(terms));
        SimpleTerm[] quantities = [.. terms.OfType<SimpleTerm>().Where(term => term.Input.IsQuantity)];
        var numbers = new NumberFeatures(chain, sources);
        var categories = new CategoryFeatures(chain, sources, terms);
        List<FeatureBlock> blocks = numbers.Add([quantities], term => term.StockSteps)[0];
        blocks.AddRange(PairFeatures.Add(chain, [.. terms.OfType<PairTerm>()], numbers, categories));
        blocks.AddRange(categories.Add());
        return blocks;
    }

    /// <summary>
    /// Gives each column a working copy of Single, Double, text or a long key, and returns their names.
    /// </summary>
    private static Dictionary<string, string> Convert(ChainBuilder chain, TermInput[] columns)
    {
        // ML.NET's error for a vector of the wrong length has the name of the copy.
        Dictionary<string, string> sources =
            columns.ToDictionary(input => input.Column, input => chain.NewName($"{input.Column} (working copy)"));
        foreach (IGrouping<DataKind, TermInput> sameKind in columns.GroupBy(WorkingKind))
        {
            chain.Convert(sameKind.Select(input => (sources[input.Column], input.Column)), sameKind.Key);
        }

        // A loader gives the default date where there is none.
        string[] dates =
            [.. columns.Where(input => input.Kind == InputKind.Date).Select(input => sources[input.Column])];
        chain.Apply("x => x == 0 ? na(x) : x", dates);
        return sources;
    }

    // A Single would round a date to hours, and a long number to its first digits.
    private static DataKind WorkingKind(TermInput input) => input switch
    {
        { Kind: InputKind.Key } => DataKind.UInt64,
        { IsQuantity: false } => DataKind.String,
        { IsSingle: true } => DataKind.Single,
        _ => DataKind.Double,
    };

    private static string AddEmptyText(ChainBuilder chain, TermInput text)
    {
        string column = chain.NewName();
        chain.Add(chain.Catalog.Expression(column, "x => left(x, 0)", text.Column));
        return column;
    }

    /// <summary>Adds the column whose key values are the terms.</summary>
    private static void Describe(ChainBuilder chain, FeatureBlock features, string? emptyText)
    {
        // Nobody reads its values, so it is made from the least that there is: one text, or one slot of the features.
        string column = emptyText ?? chain.NewName();
        if (emptyText is not null)
        {
            var named = new Concatenation(column, [(column, TableDescription.SlotNameOf(features.Terms))]);
            chain.Add(InternalTransformers.Concatenate(chain.Environment, [named]));
        }
        else
        {
            var firstSlot = new SlotChoice(column, features.Column, [0], features.Terms.Count);
            chain.Add(InternalTransformers.KeepSlots(chain.Environment, [firstSlot]));
            chain.Convert([(column, column)], DataKind.String);
        }

        chain.MapToKeys((column, TableDescription.LinesOf(features.Terms)));
        chain.Add(chain.Catalog.CopyColumns(TableDescription.ColumnFor(features.Column), column));
    }
}
