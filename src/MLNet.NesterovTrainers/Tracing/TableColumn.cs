using System.Diagnostics;
using Microsoft.ML;
using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Tracing;

/// <summary>A column that FeaturizeTable made. Its stock steps are passed over, since its terms say it all.</summary>
internal sealed class TableColumn : TracedColumn
{
    private readonly TermInput[] _inputs;
    private readonly Dictionary<string, TracedColumn> _columns = [];
    private readonly Lazy<Lookups> _lookups;

    /// <param name="column">The features.</param>
    /// <param name="terms">The term of each slot.</param>
    /// <param name="traceInput">Traces a column that the table read; null if that is gone.</param>
    public TableColumn(DataViewSchema.Column column, Term[] terms, Func<string, TracedColumn?> traceInput)
        : base(column)
    {
        Debug.Assert(terms.Length == Size, "Each slot has a term.");
        AllTerms = terms;
        _inputs = Term.InputsOf(terms);
        foreach (string name in _inputs.Select(input => input.Column).Distinct())
        {
            if (traceInput(name) is { } traced)
            {
                _columns[name] = traced;
            }
        }

        _lookups = new(() => new Lookups(terms, _inputs, [.. _columns.Values]));
    }

    public Term[] AllTerms { get; }

    public override bool HasOwnNames => true;

    public override IEnumerable<TracedTerm> Terms =>
        AllTerms.Select((term, slot) => new TracedTerm(slot, term) { Scale = term.Scale });

    protected override IEnumerable<TracedColumn> Origins => _columns.Values;

    /// <summary>The terms of the inputs that come from a source, and any term of that name.</summary>
    public List<Reach> ThroughTerms(string source)
    {
        Lookups lookups = _lookups.Value;
        List<Reach> reaches = [];
        foreach ((TermInput input, Reach ofInput) in InputsFrom(source))
        {
            foreach ((int slot, int place) in lookups.FactorsOfInput[input])
            {
                IReadOnlyList<SimpleTerm> factors = AllTerms[slot].Factors;
                reaches.Add(ofInput.At(slot) with
                {
                    Trend = SimpleTerm.Compose(ofInput.Trend, factors[place].Trend),
                    Factor = factors.Count > 1 ? place : null,
                });
            }
        }

        // Naming every term takes long, and a rule on an input is the usual kind.
        if (!lookups.MayNameTerm(source))
        {
            return reaches;
        }

        if (lookups.OfWord(source) is { } ofWord)
        {
            return [.. reaches, .. ofWord];
        }

        reaches.AddRange(lookups.SlotsOfName[source].Select(slot => new Reach(slot, slot + 1)));

        // Other rows could have given such a term, as another fold may. So the name is right, and stands for no slot.
        return reaches.Count == 0 && lookups.PossibleNames.Contains(source) ? [new Reach(0, 0)] : reaches;
    }

    protected override List<Reach> FromEarlier(string source) => ThroughTerms(source);

    protected override ColumnMeaning ReadMeaning()
    {
        foreach (TermInput input in _inputs)
        {
            if (input.IsGuessed || !input.Type.Equals(_columns.GetValueOrDefault(input.Column)?.Column.Type))
            {
                throw Refusal.Because(
                    $"No single column of the schema fits '{input.Name}' as FeaturizeTable was trained on it. Pass the "
                    + "schema of the training data, which Model.Load also gives.");
            }
        }

        Dictionary<string, ColumnMeaning> meanings = _columns.ToDictionary(each => each.Key, each => each.Value.Meaning);
        DraftFactor FactorOf(SimpleTerm term) =>
            TableFactors.Of(term with { Scale = 1 }, meanings[term.Input.Column](term.Input.Slot ?? 0));

        // A card has the scale in its weights.
        DraftTerm DraftOf(Term term) => new(term.Name, [.. term.Factors.Select(FactorOf)], term.Scale);

        return slot => new SumSlot(0, [DraftOf(AllTerms[slot])]);
    }

    private List<(TermInput Input, Reach Reach)> InputsFrom(string source)
    {
        Lookups lookups = _lookups.Value;
        List<(TermInput Input, Reach Reach)> found = [];
        foreach (TracedColumn column in lookups.Index.Candidates(source).Select(place => lookups.Columns[place]))
        {
            foreach (Reach reach in column.From(source))
            {
                IEnumerable<TermInput> inputs = Enumerable.Range(reach.Start, reach.End - reach.Start)
                    .SelectMany(slot => lookups.InputsOfSlot[(column.Name, slot)]);
                found.AddRange(inputs.Select(input => (input, reach)));
            }
        }

        // An input whose column is gone still has its name.
        TermInput[] named = [.. lookups.InputsOfName[source].Except(found.Select(each => each.Input))];
        found.AddRange(named.Select(input => (input, Reach.OfColumn(input.Type, 1))));
        return found;
    }

    /// <summary>What lets a rule find its terms without a look at all the others.</summary>
    private sealed class Lookups(Term[] terms, TermInput[] inputs, TracedColumn[] columns)
    {
        private ILookup<string, int>? _slotsOfName;
        private HashSet<string>? _possibleNames;
        private Dictionary<string, WordLookup>? _words;

        public TracedColumn[] Columns => columns;

        public OriginIndex Index { get; } = new(columns);

        public ILookup<(string, int), TermInput> InputsOfSlot { get; } =
            inputs.ToLookup(input => (input.Column, input.Slot ?? 0));

        public ILookup<string, TermInput> InputsOfName { get; } = inputs
            .SelectMany(input => new[] { input.Column, input.Name }.Distinct(), (input, name) => (input, name))
            .ToLookup(each => each.name, each => each.input);

        public ILookup<TermInput, (int Slot, int Place)> FactorsOfInput { get; } = terms
            .SelectMany((term, slot) => term.Factors.Select((factor, place) => (factor.Input, At: (slot, place))))
            .ToLookup(each => each.Input, each => each.At);

        /// <summary>The names of each input's missing value, and of the values at the ends of its ramps.</summary>
        public HashSet<string> PossibleNames => _possibleNames ??=
        [
            .. inputs.Select(input => new MissingTerm(input).Name),
            .. terms.OfType<RampTerm>().Select(ramp => new ValueTerm(ramp.Input, ramp.Low).Name),
            .. terms.OfType<RampTerm>().Select(ramp => new ValueTerm(ramp.Input, ramp.High).Name),
        ];

        public ILookup<string, int> SlotsOfName =>
            _slotsOfName ??= Enumerable.Range(0, terms.Length).ToLookup(slot => terms[slot].Name);

        /// <summary>A term's name starts with that of an input, and then a space or a colon.</summary>
        public bool MayNameTerm(string name) =>
            Enumerable.Range(0, name.Length).Any(end => name[end] is ' ' or ':' && InputsOfName.Contains(name[..end]));

        /// <summary>Null unless the name is that of a free text and one of its words.</summary>
        public List<Reach>? OfWord(string name)
        {
            _words ??= WordIndex.AllOf([.. terms])
                .ToDictionary(index => index.Input.Name + WordTerm.NameMark, index => new WordLookup(index, terms));
            return _words.Where(each => name.StartsWith(each.Key, StringComparison.Ordinal))
                .Select(each => each.Value.Find(name[each.Key.Length..]))
                .FirstOrDefault(found => found is not null);
        }
    }
}
