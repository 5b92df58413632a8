using System.Collections.ObjectModel;

namespace MLNet.NesterovTrainers;

/// <summary>One point of a <see cref="FeatureCurve"/>.</summary>
public sealed class CurvePoint
{
    internal CurvePoint(double value, string text, double contribution)
    {
        Value = value;
        Text = text;
        Contribution = contribution;
    }

    /// <summary>The input, in the column's own units. That of a date or a time span is its ticks.</summary>
    public double Value { get; }

    /// <summary>The input, written out.</summary>
    public string Text { get; }

    /// <summary>What that input adds to the score.</summary>
    public double Contribution { get; }

    /// <summary>The input and its contribution.</summary>
    public override string ToString() => FormattableString.Invariant($"{Text}: {Contribution:G3}");
}

/// <summary>What one input column of FeaturizeTable adds to a model's score.</summary>
public sealed class FeatureCurve
{
    private readonly Func<object?, double> _contributionOf;

    internal FeatureCurve(string name, Func<object?, double> contributionOf)
    {
        Name = name;
        _contributionOf = contributionOf;
    }

    /// <summary>The input column, or "column.slot" for a slot of a vector.</summary>
    public string Name { get; }

    /// <summary>
    /// For numbers and dates, the bends in rising order. The curve is straight between them, and level outside,
    /// except at its <see cref="SpecialValues"/>. Empty for categories.
    /// </summary>
    public IReadOnlyList<CurvePoint> Points { get; internal init; } = [];

    /// <summary>
    /// The exact values that lie off the curve, such as a code of −9, each with its whole contribution.
    /// </summary>
    public IReadOnlyList<CurvePoint> SpecialValues { get; internal init; } = [];

    /// <summary>
    /// What a date's weekday and hour add to the curve, if the search for pairs found that they matter.
    /// </summary>
    public IReadOnlyList<FeatureWeight> CalendarTerms { get; internal init; } = [];

    /// <summary>
    /// For categories, the contribution of each that was common in training. Empty for numbers and dates.
    /// </summary>
    public IReadOnlyDictionary<string, double> Categories { get; internal init; } =
        ReadOnlyDictionary<string, double>.Empty;

    /// <summary>The contribution of any other category.</summary>
    public double Other { get; internal init; }

    /// <summary>The contribution of a missing value.</summary>
    public double Missing { get; internal init; }

    /// <summary>The largest contribution minus the smallest: how far this column alone can move the score.</summary>
    public double Importance { get; internal init; }

    /// <summary>In a multiclass model, the slot of this curve's class in Score, from 0; otherwise null.</summary>
    public int? ClassIndex { get; internal init; }

    /// <summary>In a multiclass model, the label of this curve's class, written out; otherwise null.</summary>
    public string? ClassName { get; internal init; }

    /// <summary>
    /// The contribution of a number, of a date's ticks, of a Boolean as 1 or 0, or of a number that was mapped to a
    /// key.
    /// </summary>
    /// <param name="value">The input. NaN is a missing one.</param>
    /// <exception cref="ArgumentException">The value is none that the column can have.</exception>
    public double ContributionOf(double value) => _contributionOf(value);

    /// <summary>
    /// The contribution of a category, or of another value that is written out. A date is written as 2024-01-31.
    /// </summary>
    /// <param name="category">The input, written out. Null or empty is a missing one.</param>
    /// <exception cref="ArgumentException">The value is none that the column can have.</exception>
    public double ContributionOf(string? category) => _contributionOf(category);

    /// <summary>The contribution of a Boolean.</summary>
    /// <param name="value">The input.</param>
    /// <exception cref="ArgumentException">The column holds neither Booleans nor numbers.</exception>
    public double ContributionOf(bool value) => _contributionOf(value);

    /// <summary>The contribution of a date. Its Kind is ignored.</summary>
    /// <param name="value">The input. The default date is a missing one.</param>
    /// <exception cref="ArgumentException">The column does not hold dates.</exception>
    public double ContributionOf(DateTime value) => _contributionOf(value);

    /// <summary>The contribution of a date, which counts as its time in UTC.</summary>
    /// <param name="value">The input. The default date is a missing one.</param>
    /// <exception cref="ArgumentException">The column does not hold dates.</exception>
    public double ContributionOf(DateTimeOffset value) => _contributionOf(value);

    /// <summary>The contribution of a time span.</summary>
    /// <param name="value">The input.</param>
    /// <exception cref="ArgumentException">The column does not hold time spans.</exception>
    public double ContributionOf(TimeSpan value) => _contributionOf(value);

    /// <summary>The class, if any, the name, and the points or the categories that contribute.</summary>
    public override string ToString()
    {
        IEnumerable<string> categories = Categories.Where(pair => pair.Value != 0)
            .Select(pair => FormattableString.Invariant($"{pair.Key}: {pair.Value:G3}"));
        List<string> parts = [.. Points.Select(point => point.ToString()), .. categories];
        parts.AddRange(SpecialValues.Select(point => $"exactly {point}"));
        parts.AddRange(CalendarTerms.Select(term => FormattableString.Invariant($"{term.Name}: {term.Weight:G3}")));
        if (Other != 0)
        {
            parts.Add(FormattableString.Invariant($"(other): {Other:G3}"));
        }

        if (Missing != 0)
        {
            parts.Add(FormattableString.Invariant($"missing: {Missing:G3}"));
        }

        string prefix = ClassName is null ? "" : $"[{ClassName}] ";
        return $"{prefix}{Name} ({string.Join(", ", parts)})";
    }
}

/// <summary>
/// The curves of the input columns that a model uses, the most important first. Those of a multiclass model come class
/// by class.
/// </summary>
public sealed class FeatureCurveCollection : ReadOnlyCollection<FeatureCurve>
{
    internal FeatureCurveCollection(IList<FeatureCurve> curves, IList<FeaturePair> pairs, float[] biases)
        : base(curves)
    {
        Pairs = pairs.AsReadOnly();
        Biases = biases.AsReadOnly();
    }

    /// <summary>
    /// What pairs of columns add, the most important first. Empty unless MaximumNumberOfPairs was set.
    /// </summary>
    public IReadOnlyList<FeaturePair> Pairs { get; }

    /// <summary>
    /// The model's bias, or that of each class. A score is the bias plus each curve's and pair's contribution.
    /// </summary>
    public IReadOnlyList<float> Biases { get; }
}
