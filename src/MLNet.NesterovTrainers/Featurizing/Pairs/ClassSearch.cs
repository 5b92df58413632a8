using MLNet.NesterovTrainers.Platform;
using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Featurizing;

/// <summary>
/// The search for the terms that tell one class from the rest. Each round looks for more terms in the residuals of a
/// model of the sample, refits that, and then lets the factors of its pairs move.
/// </summary>
internal sealed class ClassSearch
{
    // A round takes this many pairs, or half as many as it has. Early choices matter most, so they get most refits.
    private const int FewestInRound = 8;

    // It looks closely at no more than this many candidates for each pair that it may take.
    private const int LooksForEachPair = 4;

    // A close look may find this many times the evidence that the screening saw.
    private const double ScreeningShortfall = 3;

    // Two axes give this many pairs in a round. Each needs this share of their evidence in the screening, but for the
    // first, so that they do not crowd out stronger pairs of other axes.
    private const int MostOfTwoAxes = 3;
    private const double ShareForAnother = 0.25;

    // Single terms hide each other, so they are looked for again after a refit, up to this many times.
    private const int MostPassesForSingles = 4;

    private readonly BinnedTable _table;
    private readonly int _searches;
    private readonly Workers _workers;
    private readonly SampleModel _model;

    // A term that the model has dropped would else be taken again in each round.
    private readonly HashSet<Term> _taken = [];
    private int? _takenAtLastFailure;

    /// <param name="table">The sample.</param>
    /// <param name="rankOfClass">The class, among the values of the label.</param>
    /// <param name="searches">How many classes are searched. Each is one more chance of a false term.</param>
    /// <param name="workers">The threads.</param>
    public ClassSearch(BinnedTable table, int rankOfClass, int searches, Workers workers)
    {
        (_table, _searches, _workers) = (table, searches, workers);
        _model = new SampleModel(table, rankOfClass, workers);
    }

    /// <summary>The exact values and the periods that were found.</summary>
    public IEnumerable<Term> Singles => _model.Singles.SelectMany(block => block.UsedTerms);

    public IReadOnlyList<PairBlock> Pairs => _model.Pairs;

    public int PairCount => Pairs.Sum(block => block.UsedTerms.Count(term => term is PairTerm));

    /// <summary>
    /// After a round without a pair, another is worth its time only once the bar has fallen a good deal.
    /// </summary>
    public bool MayFindMore(int takenByAll) => _takenAtLastFailure is not int then || takenByAll > 2 * then;

    /// <param name="room">The most pairs to add.</param>
    /// <param name="takenByAll">The interactions that all classes have. Each lowers the bar here too.</param>
    public void RunRound(int room, int takenByAll)
    {
        // Single terms go first, since a pair could pass for one.
        for (int pass = 0; pass < MostPassesForSingles && AddSingles(); pass++)
        {
            _model.Refit();
        }

        int most = Math.Min(room, Math.Max(FewestInRound, Pairs.Count / 2));
        if (!AddPairs(most, takenByAll - Pairs.Count))
        {
            _takenAtLastFailure = takenByAll;
            return;
        }

        _takenAtLastFailure = null;
        _model.Refit();
        if (MovePairs())
        {
            _model.Refit();
        }
    }

    private bool AddSingles()
    {
        Axis[] calendars = Array.FindAll(_table.Axes, axis => axis.Part is not null);
        double tried = _table.Repeats.Sum(each => each.Ranks.Length) + calendars.Sum(axis => axis.Factors.Length);
        double bar = Evidence.Bar(_searches * tried, _model.Singles.Count);
        var tests = new SingleTerms(_table.Rows, _model.Residuals);
        int before = _model.Singles.Count;
        foreach (RepeatedValues repeats in _table.Repeats)
        {
            _workers.Cancellation.ThrowIfCancellationRequested();
            foreach (int rank in tests.ExactValues(repeats, bar))
            {
                Axis axis = AxisMaker.OfValue(repeats.Column, repeats.Input, rank);
                AddSingle(axis, axis.Factors[0]);
            }
        }

        foreach (Axis axis in calendars)
        {
            AddSingle(axis, tests.BestPeriod(axis, bar));
        }

        return _model.Singles.Count > before;
    }

    private void AddSingle(Axis axis, BinnedTerm? term)
    {
        if (term is not null && _taken.Add(term.Term))
        {
            _model.Singles.Add(new CurveBlock(axis, [term]));
        }
    }

    /// <summary>
    /// Looks closely at the best candidates of the screening. Each pair is taken out of the residuals at once, so that
    /// the next does not say the same again. Those rough steps are undone at the end.
    /// </summary>
    private bool AddPairs(int most, int takenByOthers)
    {
        (List<Candidate> candidates, double tried) = _table.Screen.Run(_model.Residuals, Importance(), _workers);
        int before = Pairs.Count;
        foreach (Candidate candidate in candidates.Take(LooksForEachPair * most))
        {
            int room = before + most - Pairs.Count;
            double bar = Evidence.Bar(_searches * tried, takenByOthers + Pairs.Count);
            if (room == 0 || candidate.Evidence * ScreeningShortfall < bar)
            {
                break;
            }

            _workers.Cancellation.ThrowIfCancellationRequested();
            AddPairsOf(candidate, Math.Min(room, MostOfTwoAxes), bar);
        }

        _model.Residuals.Revert();
        return Pairs.Count > before;
    }

    private void AddPairsOf(Candidate candidate, int most, double bar)
    {
        var table = new PairTable(candidate.First, candidate.Second, _table.Rows, _model.Residuals);
        double[] start = candidate.Second.Indicator(candidate.SecondSplit);
        for (int k = 0; k < most && FactorChoice.Best(table, start) is var (first, second); k++)
        {
            var test = new InteractionTest(table, first, second);
            if (test.Evidence < bar || !_taken.Add(new PairTerm(first.Term, second.Term)))
            {
                return;
            }

            table.Step(test.BestStep());
            _model.Pairs.Add(new PairBlock(new Interaction(table.First, first, table.Second, second, test.Evidence)));
            bar = Math.Max(bar, ShareForAnother * candidate.Evidence);
        }
    }

    /// <summary>
    /// A pair was placed before the later ones were known. Now one of its factors may move, at its weights.
    /// </summary>
    private bool MovePairs()
    {
        bool hasMoved = false;
        var byAxes = Enumerable.Range(0, Pairs.Count)
            .GroupBy(k => (First: Pairs[k].Interaction.FirstAxis, Second: Pairs[k].Interaction.SecondAxis))
            .Where(group => group.Key.First.Factors.Length > 1 || group.Key.Second.Factors.Length > 1);
        foreach (var places in byAxes)
        {
            _workers.Cancellation.ThrowIfCancellationRequested();
            var table = new PairTable(places.Key.First, places.Key.Second, _table.Rows, _model.Residuals);
            foreach (int k in places)
            {
                var move = new PairMove(table, Pairs[k]);
                if (move.Best() is { } moved && _taken.Add(new PairTerm(moved.First.Term, moved.Second.Term)))
                {
                    _model.Pairs[k] = move.Make(moved);
                    hasMoved = true;
                }
            }
        }

        return hasMoved;
    }

    /// <summary>
    /// An axis matters as much as its curve does, and by the mean of those more if it has a found term.
    /// </summary>
    private Func<Axis, double> Importance()
    {
        Dictionary<Axis, double> ofCurve = _model.Curves.ToDictionary(block => block.Axis, block => block.Importance());
        HashSet<Axis> found =
        [
            .. _model.Singles.Select(block => block.Axis),
            .. Pairs.Select(block => block.Interaction.FirstAxis),
            .. Pairs.Select(block => block.Interaction.SecondAxis),
        ];
        double mean = ofCurve.Values.DefaultIfEmpty().Average();
        return axis => ofCurve[axis] + (found.Contains(axis) ? mean : 0);
    }
}
