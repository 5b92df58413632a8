using System.Diagnostics;
using Microsoft.ML;
using MLNet.NesterovTrainers.Scorecards;
using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers;

/// <summary>A trained linear pipeline as plain data. It never changes, so threads may share it.</summary>
/// <remarks>
/// <para>
/// <b>Scores.</b> A binary card has one score, and a multiclass card has one for each class. A score is its bias,
/// plus each term's weight times the product of the term's factors. It is the pipeline's Score, except that a
/// multiclass pipeline with probabilities has those in Score. The card computes in Double, and the pipeline in Single.
/// A raw number without a weight is no input of the card, though it makes the pipeline's score NaN if it is not finite.
/// </para>
/// <para>
/// <b>The label</b> of a binary card is true if the score is above <see cref="Threshold"/>; so not if it is equal, or
/// NaN. That of a multiclass card is the class with the highest score, and the first of those that tie.
/// If any of its scores is NaN, it has no label. Only a <see cref="ScorecardFactorKind.Line"/> can make one so.
/// </para>
/// <para>
/// <b>Reasons.</b> Let f and g be factors' values for a row, and f₀ and g₀ their
/// <see cref="ScorecardFactor.WhereTypical"/>. A term of one factor gives weight · (f − f₀) to its input. A pair gives
/// weight · (f − f₀) · (g + g₀) / 2 to the input of f, and weight · (g − g₀) · (f + f₀) / 2 to that of g, which are
/// their Shapley values. An input's reason is the sum of what it is given, so the reasons add up to the score minus
/// the typical row's. Every input has one. They are listed by size, whatever their sign: NaN first, then the largest,
/// and equal ones in the order of <see cref="Inputs"/>. A multiclass card explains the score of the label's class,
/// or of the first class if there is no label.
/// </para>
/// <para>
/// After <see cref="RelativeTo"/>, f₀ and g₀ are means over some rows, and the reasons add up to the score minus the
/// mean score. For that, each input of a pair also gives up half of the weight times the covariance of f and g, which
/// the card's JSON lists.
/// </para>
/// </remarks>
public sealed class Scorecard
{
    private ScoreExpression? _probabilityFormula;

    internal Scorecard(ScorecardInput[] inputs, ScorecardTerm[] terms, double[] biases)
    {
        Inputs = inputs.AsReadOnly();
        Terms = terms.AsReadOnly();
        TermArray = terms;
        Biases = biases.AsReadOnly();
        BiasArray = biases;
        Sources = Array.ConvertAll(inputs, input => input.Source);
        PlacesBesideWords = [.. Enumerable.Range(0, terms.Length).Where(place => terms[place].First.Term is not WordTerm)];
        Texts = CardText.AllOf(terms, Sources, biases.Length);
        Debug.Assert(
            terms.SelectMany(term => term.Factors).All(factor => factor.Term.Input == Sources[factor.InputIndex]),
            "Each factor reads the input that its index names.");
    }

    /// <summary>The inputs that the terms read, and no others, in the order of the pipeline's input.</summary>
    public IReadOnlyList<ScorecardInput> Inputs { get; }

    /// <summary>The terms that have a weight: those of one factor input by input, then the pairs.</summary>
    public IReadOnlyList<ScorecardTerm> Terms { get; private set; }

    /// <summary>The finite bias of each score.</summary>
    public IReadOnlyList<double> Biases { get; }

    /// <summary>The label of each score of a multiclass card, written out. Empty for a binary card.</summary>
    public IReadOnlyList<string> Classes { get; internal init; } = [];

    /// <summary>The score above which a binary card says true. It may be infinite. 0 for a multiclass card.</summary>
    public double Threshold { get; internal set; }

    /// <summary>How scores become probabilities.</summary>
    public ScorecardProbability Probability { get; internal init; }

    /// <summary>The slope of <see cref="ScorecardProbability.Logistic"/>; otherwise 0.</summary>
    public double ProbabilitySlope { get; internal init; }

    /// <summary>The offset of <see cref="ScorecardProbability.Logistic"/>; otherwise 0.</summary>
    public double ProbabilityOffset { get; internal init; }

    /// <summary>
    /// Whether every input's <see cref="ScorecardInput.Typical"/> comes from training rows: the median of a quantity,
    /// or the commonest category. FeaturizeTable stores those. For an input that has none, the card takes the value
    /// at which its features are zero: no category, and the number 0, or the one that a normaliser maps to 0.
    /// Give GetScorecard the training rows to avoid that.
    /// </summary>
    public bool HasTypicalRow { get; internal init; }

    /// <summary>What the terms read, in the order of <see cref="Inputs"/>.</summary>
    internal TermInput[] Sources { get; }

    // These repeat the public lists, whose interfaces are slow to call for each row.
    internal ScorecardTerm[] TermArray { get; private set; }

    internal double[] BiasArray { get; }

    /// <summary>Null if the card has no probabilities. Threads that race to make it make equal ones.</summary>
    internal ScoreExpression? ProbabilityFormula => _probabilityFormula ??= ProbabilityTree.Of(this);

    /// <summary>The places of the terms that are no words.</summary>
    internal int[] PlacesBesideWords { get; }

    /// <summary>The inputs that are free text.</summary>
    internal CardText[] Texts { get; private set; }

    /// <summary>Reads what <see cref="ToJson"/> of this or any earlier version wrote.</summary>
    /// <param name="json">The whole text.</param>
    /// <exception cref="FormatException">
    /// The text is cut short, inconsistent, too deep or of a later version. The message says which, and where.
    /// </exception>
    public static Scorecard FromJson(string json)
    {
        ArgumentNullException.ThrowIfNull(json);
        return CardParser.Read(json);
    }

    /// <summary>
    /// The whole card as a text that people can read, the same in every culture. <see cref="FromJson"/> gives back a
    /// card with the same scores and reasons, to the last bit.
    /// </summary>
    public string ToJson() => CardWriter.Write(this);

    /// <summary>Scores one row.</summary>
    /// <param name="row">
    /// The value of each of <see cref="Inputs"/> under its name; other entries are ignored. Null is a missing value.
    /// A number may be of any numeric type, and any value may be written out in the invariant culture, or be a
    /// JsonElement, as it is when the row comes from a request's body.
    /// </param>
    /// <exception cref="ArgumentException">An input has no entry, or a value that it cannot take.</exception>
    public ScorecardResult Score(IReadOnlyDictionary<string, object?> row)
    {
        ArgumentNullException.ThrowIfNull(row);
        Cell CellOf(TermInput input)
        {
            if (!row.TryGetValue(input.Name, out object? value))
            {
                throw new ArgumentException(
                    $"The row has no entry for '{input.Name}'. Give null if its value is missing.", nameof(row));
            }

            value = CellReading.WithoutJson(value);
            IEnumerable<SimpleTerm> factors = Terms.SelectMany(term => term.Factors, (_, factor) => factor.Term);
            TickChecks.RequireMeant(input, value, factors.Where(factor => factor.Input == input));
            return CellReading.ReadStored(input, value);
        }

        return new ScorecardResult(this, Array.ConvertAll(Sources, CellOf));
    }

    /// <summary>Scores the rows of a view in their order, as they are enumerated.</summary>
    /// <param name="data">Rows with the columns of <see cref="Inputs"/>, in the same types. No other is read.</param>
    /// <exception cref="ArgumentException">A column is absent, or of another type.</exception>
    public IEnumerable<ScorecardResult> Score(IDataView data)
    {
        ArgumentNullException.ThrowIfNull(data);
        return TableRow.AllOf(data, Sources).Select(row => new ScorecardResult(this, row));
    }

    /// <summary>
    /// A card with the same scores, whose reasons are measured from the average of some rows. So the commonest category
    /// can be a reason too, which it cannot beside a typical row.
    /// </summary>
    /// <param name="rows">
    /// Rows as <see cref="Score(IDataView)"/> takes them, such as the training rows. They are read once, and each
    /// counts alike. One whose score is NaN or infinite is passed over.
    /// </param>
    /// <exception cref="ArgumentException">A column is absent or of another type, or there is no row.</exception>
    public Scorecard RelativeTo(IDataView rows)
    {
        ArgumentNullException.ThrowIfNull(rows);
        var copy = (Scorecard)MemberwiseClone();
        copy.TermArray = AverageRow.TermsOf(this, rows);
        copy.Terms = copy.TermArray.AsReadOnly();
        copy.Texts = CardText.AllOf(copy.Terms, Sources, Biases.Count);
        return copy;
    }

    /// <summary>
    /// A binary card that says true where the probability is above a threshold. Its <see cref="Threshold"/> is the
    /// score that has that probability, so its JSON and every export carry it. Scores and probabilities stay.
    /// </summary>
    /// <param name="probability">From 0, which makes every row true, to 1, which makes none.</param>
    /// <exception cref="InvalidOperationException">The card has many classes, or no probability.</exception>
    public Scorecard WithProbabilityThreshold(double probability)
    {
        if (probability is not (>= 0 and <= 1))
        {
            throw new ArgumentOutOfRangeException(nameof(probability), probability, "A probability is from 0 to 1.");
        }

        if (Probability != ScorecardProbability.Logistic)
        {
            throw new InvalidOperationException(Classes.Count > 0
                ? "A threshold is for two classes. With many, the label is the class with the highest score."
                : "The model has no probabilities. Train it with WithProbabilities().");
        }

        if (ProbabilitySlope < 0)
        {
            throw new InvalidOperationException(
                "The model's probability falls as its score rises, so its calibrator found it worse than guessing.");
        }

        var copy = (Scorecard)MemberwiseClone();
        copy.Threshold = ThresholdSearch.ScoreOf(this, probability);
        return copy;
    }
}
