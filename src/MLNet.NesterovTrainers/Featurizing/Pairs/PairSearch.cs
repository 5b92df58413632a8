using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Platform;
using MLNet.NesterovTrainers.Tables;
using MLNet.NesterovTrainers.Training;

namespace MLNet.NesterovTrainers.Featurizing;

/// <summary>
/// Finds the terms that the label calls for and the curves lack: pairs, exact values, weekdays and hours.
/// </summary>
/// <remarks>Each class has a search of its own. They run round by round, and share the room for pairs.</remarks>
internal sealed class PairSearch
{
    private const int MostRounds = 16;

    // Rarer classes are not searched. A label of numbers with more values than this is no label of classes.
    private const int MostClasses = 100;

    private readonly FeaturizeTableOptions _options;

    /// <exception cref="ArgumentOutOfRangeException">There is no label.</exception>
    public PairSearch(TermInput[] inputs, TermInput? label, FeaturizeTableOptions options)
    {
        _options = options;
        Sample = new RowSample(inputs, label ?? throw NoLabel(options));
    }

    /// <summary>To be given every row before the search runs.</summary>
    public RowSample Sample { get; }

    public static Exception NoLabel(FeaturizeTableOptions options) => TrainingColumns.Mismatch(
        $"The search for pairs needs a label of classes, and the data have no such column '{options.LabelColumnName}'. "
        + "Set LabelColumnName in FeaturizeTableOptions, or leave MaximumNumberOfPairs at 0.");

    /// <summary>The terms to add to those of the curves.</summary>
    public List<Term> Run(IReadOnlyList<Term> curves, Workers workers, TrainingLog log)
    {
        if (Sample.Weights.Count == 0)
        {
            throw new InvalidOperationException(
                $"The search for pairs needs a label, and no row with a weight has a value of '{Sample.Label.Name}'.");
        }

        _options.Progress?.Report(0);
        var table = new BinnedTable(Sample, curves, workers);
        int[] classes = ChooseClasses(table.Rows.Label);
        if (classes.Length == 0)
        {
            log.Warning($"The label '{Sample.Label.Name}' has only one class, so no pairs can be found.");
        }

        Workers ofEach = classes.Length > 1 ? workers.WithThreads(1) : workers;
        var searches = new ClassSearch[classes.Length];
        workers.Run(classes.Length, k => searches[k] = new ClassSearch(table, classes[k], classes.Length, ofEach));
        for (int round = 1; round <= MostRounds && RunRound(searches, workers); round++)
        {
            log.Detail($"Round {round} of the search for pairs ends with {searches.Sum(search => search.PairCount)}.");
            _options.Progress?.Report(round / (MostRounds + 1.0));
        }

        List<Term> found = [.. Collect(searches).Except(curves)];
        int pairs = found.Count(term => term is PairTerm);
        log.Info($"A search of {Sample.Weights.Count} rows found {pairs} pairs and {found.Count - pairs} other terms.");
        _options.Progress?.Report(1);
        return found;
    }

    /// <summary>
    /// Gives each class a share of the room that is left. False if there is none, or no more was found.
    /// </summary>
    private bool RunRound(ClassSearch[] searches, Workers workers)
    {
        int room = _options.MaximumNumberOfPairs - searches.Sum(search => search.PairCount);
        if (room <= 0)
        {
            return false;
        }

        int taken = searches.Sum(search => search.Pairs.Count);
        ClassSearch[] running = Array.FindAll(searches, search => search.MayFindMore(taken));
        workers.Run(running.Length, k => running[k].RunRound(1 + ((room - 1) / running.Length), taken));
        return running.Length > 0;
    }

    /// <summary>The ranks of the classes to search. Of two classes, one tells all.</summary>
    private int[] ChooseClasses(RankedColumn label)
    {
        int count = label.Values.Length;
        if (Sample.Label.IsQuantity && count > MostClasses)
        {
            throw new InvalidOperationException(
                $"The search for pairs needs a label of classes, and '{Sample.Label.Name}' has over {MostClasses} "
                + "different numbers. If they are classes, map them to keys first.");
        }

        // Ties go by the first row, so that it does not matter what the classes are called.
        IEnumerable<int> commonestFirst = label.Ranks.Distinct().OrderByDescending(rank => label.Weights[rank]);
        return [.. commonestFirst.Take(count <= 2 ? count - 1 : MostClasses)];
    }

    /// <summary>The terms that kept a weight. If the pairs are too many, those with the best evidence stay.</summary>
    private List<Term> Collect(ClassSearch[] searches)
    {
        PairBlock[] blocks =
            [.. searches.SelectMany(search => search.Pairs).OrderByDescending(block => block.Interaction.Evidence)];

        // Every interaction gets its heaviest product before any gets a second.
        HashSet<Term> kept =
        [
            .. blocks.SelectMany(block => block.UsedTerms.OfType<PairTerm>().Select((pair, rank) => (pair, rank)))
                .OrderBy(each => each.rank)
                .Select(each => each.pair)
                .Distinct()
                .Take(_options.MaximumNumberOfPairs),
        ];
        List<Term> terms = [.. searches.SelectMany(search => search.Singles)];
        foreach (PairBlock block in blocks)
        {
            terms.AddRange(block.UsedTerms.Where(term => term is not PairTerm || kept.Contains(term)));

            // One product and its two factors can say all that the four products can.
            bool[] areKept = [.. block.UsedTerms.OfType<PairTerm>().Select(kept.Contains)];
            if (areKept.Contains(true) && areKept.Contains(false))
            {
                terms.AddRange([block.Interaction.First.Term, block.Interaction.Second.Term]);
            }
        }

        return terms;
    }
}
