using MLNet.NesterovTrainers.Platform;
using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Featurizing;

/// <summary>The search for the terms that tell one class from the rest.</summary>
/// <remarks>
/// It keeps a model of the sample: a logistic lasso over the curves and the terms found so far. Each round looks in
/// that model's residuals for more terms, and then refits it. So "no interaction" means that the log-odds are a sum of
/// curves. The trainers' own losses would not do, since under them such a sum leaves residuals that look like pairs.
/// </remarks>
internal sealed class ClassSearch
{
    // λ₁ over the standard deviation of the labels' sum. SRSG's default comes to about 0.25 in these units.
    private const double Strength = 0.1;

    // A round takes this many pairs, or half as many as it has. Early choices matter most, so they get most refits.
    private const int FewestInRound = 8;
    private const int MostOfTwoAxes = 3;

    // A close look may find this many times the evidence that the screening saw.
    private const double ScreeningShortfall = 3;

    private const int MostRenewals = 10;
    private const int SweepsInRenewal = 2;

    // A refit ends when a renewal gains less log-likelihood than this.
    private const double LeastGain = 5;

    private readonly BinnedTable _table;
    private readonly int _searches;
    private readonly Workers _workers;
    private readonly Residuals _residuals;
    private readonly double _l1;
    private readonly List<CurveBlock> _curves;
    private readonly List<CurveBlock> _singles = [];
    private readonly List<PairBlock> _pairs = [];
    private readonly HashSet<Term> _tried = [];
    private bool _isFitted;

    /// <param name="table">The sample.</param>
    /// <param name="rankOfClass">The class, among the values of the label.</param>
    /// <param name="searches">How many classes are searched. Each is one more chance of a false term.</param>
    /// <param name="workers">The threads.</param>
    public ClassSearch(BinnedTable table, int rankOfClass, int searches, Workers workers)
    {
        (_table, _searches, _workers) = (table, searches, workers);
        _residuals = new Residuals(table.Rows, rankOfClass);
        _l1 = Strength * Math.Sqrt(_residuals.ClassShare * (1 - _residuals.ClassShare) * table.Rows.EffectiveCount);
        _curves = [.. table.Axes.Zip(table.Curves, (axis, terms) => new CurveBlock(axis, terms))];
    }

    /// <summary>Whether the last round found nothing.</summary>
    public bool IsDone { get; private set; }

    /// <summary>The exact values and the periods that were found.</summary>
    public IEnumerable<Term> Singles => _singles.Where(block => block.IsUsed).SelectMany(block => block.Terms);

    public IReadOnlyList<PairBlock> Pairs => _pairs;

    public int PairCount => _pairs.Sum(block => block.PairCount);

    /// <summary>Adds single terms if there are any, since they could pass for pairs; and else pairs.</summary>
    /// <param name="room">The most pairs to add.</param>
    public void RunRound(int room)
    {
        if (!_isFitted)
        {
            Refit();
            _isFitted = true;
        }

        for (int pass = 0; pass < 4 && AddSingles(); pass++)
        {
            Refit();
        }

        if (AddPairs(Math.Min(room, Math.Max(FewestInRound, (int)(_pairs.Count * 0.5)))))
        {
            Refit();
            _pairs.RemoveAll(block => !block.IsUsed);
        }
        else
        {
            IsDone = true;
        }
    }

    private bool AddSingles()
    {
        Axis[] calendars = Array.FindAll(_table.Axes, axis => axis.Part is not null);
        double tried = _table.Repeats.Sum(each => each.Ranks.Length) + calendars.Sum(axis => axis.Factors.Length);
        double bar = EvidenceBar.For(_searches * tried, _singles.Count);
        var tests = new SingleTerms(_table.Rows, _residuals, 0);
        int before = _singles.Count;
        foreach (RepeatedValues repeats in _table.Repeats)
        {
            foreach (int rank in tests.ExactValues(repeats.Column, repeats.Ranks, bar))
            {
                Axis axis = AxisMaker.OfValue(repeats.Column, repeats.Input, rank);
                AddSingle(axis, axis.Factors[0]);
            }
        }

        foreach (Axis axis in calendars)
        {
            if (tests.BestPeriod(axis, bar) is { } period)
            {
                AddSingle(axis, period);
            }
        }

        return _singles.Count > before;
    }

    private void AddSingle(Axis axis, BinnedTerm term)
    {
        if (_tried.Add(term.Term))
        {
            _singles.Add(new CurveBlock(axis, [term]));
        }
    }

    /// <summary>Looks closely at the best of the screening. Each pair that it takes is fitted roughly at once.</summary>
    private bool AddPairs(int most)
    {
        (List<Candidate> candidates, double tried) = _table.Screen.Run(_residuals, Importance(), 0, _workers);
        int end = _pairs.Count + most;
        double Bar() => EvidenceBar.For(_searches * tried, _pairs.Count);
        foreach (Candidate candidate in candidates.Take(4 * most))
        {
            if (_pairs.Count == end || candidate.Evidence * ScreeningShortfall < Bar())
            {
                break;
            }

            _workers.Cancellation.ThrowIfCancellationRequested();
            var table = new PairTable(candidate.First, candidate.Second, _table.Rows, _residuals, 0);
            (int first, int last) = candidate.SecondSplit;
            double[] start = Array.ConvertAll(candidate.Second.GroupOfBin, group => group >= first && group <= last ? 1.0 : 0);
            for (int k = 0; k < MostOfTwoAxes && _pairs.Count < end; k++)
            {
                if (table.BestFactors(start) is not var (a, b)
                    || _tried.Contains(new PairTerm(a.Term, b.Term))
                    || table.Take(a, b, Math.Max(Bar(), k == 0 ? 0 : candidate.Evidence * 0.25)) is not { } interaction)
                {
                    break;
                }

                _tried.Add(new PairTerm(a.Term, b.Term));
                _pairs.Add(new PairBlock(interaction));
            }
        }

        _residuals.Revert();
        return _pairs.Count > end - most;
    }

    /// <summary>An axis matters as much as its input's curve does. Being in a pair or a single term outranks that.</summary>
    private Func<Axis, double> Importance()
    {
        Dictionary<Axis, double> ofAxis = _curves.ToDictionary(block => block.Axis, block => block.Importance());
        HashSet<Axis> found =
        [
            .. _singles.Select(block => block.Axis),
            .. _pairs.SelectMany(block => (Axis[])[block.Interaction.FirstAxis, block.Interaction.SecondAxis]),
        ];
        double mean = ofAxis.Values.DefaultIfEmpty().Average();
        return axis => ofAxis[axis] + (found.Contains(axis) ? mean : 0);
    }

    private void Refit()
    {
        List<TermBlock> blocks = [.. Enumerable.Reverse(_pairs), .. _singles, .. _curves];
        for (int renewal = 0; renewal < MostRenewals; renewal++)
        {
            _workers.ThrowIfCancelled();
            blocks.ForEach(block => block.Measure(_residuals));
            double gain = 0;
            for (int sweep = 0; sweep < SweepsInRenewal; sweep++)
            {
                gain += blocks.Sum(block => block.Improve(_residuals, _l1));
            }

            _residuals.Renew();
            if (gain < LeastGain)
            {
                break;
            }
        }
    }
}
