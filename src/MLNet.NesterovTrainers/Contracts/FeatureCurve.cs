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
    internal FeatureCurve(string name) => Name = name;

    /// <summary>The input column, or "column.slot" for a slot of a vector.</summary>
    public string Name { get; }

    /// <summary>For numbers and dates, the bends in rising order. The curve is straight between them, and level outside. Empty for categories.</summary>
    public IReadOnlyList<CurvePoint> Points { get; internal init; } = [];

    /// <summary>For categories, the contribution of each that was common in training. Empty for numbers and dates.</summary>
    public IReadOnlyDictionary<string, double> Categories { get; internal init; } = ReadOnlyDictionary<string, double>.Empty;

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

    /// <summary>The contribution of a number, or of a date's ticks.</summary>
    /// <param name="value">The input. NaN is a missing one.</param>
    public double ContributionOf(double value)
    {
        if (double.IsNaN(value))
        {
            return Missing;
        }

        CurvePoint? below = Points.LastOrDefault(point => point.Value <= value);
        CurvePoint? above = Points.FirstOrDefault(point => point.Value > value);
        if (below is null || above is null)
        {
            return (below ?? above)?.Contribution ?? 0;
        }

        double share = (value - below.Value) / (above.Value - below.Value);
        return below.Contribution + (share * (above.Contribution - below.Contribution));
    }

    /// <summary>The contribution of a category.</summary>
    /// <param name="category">The input, written out. Null or empty is a missing one.</param>
    public double ContributionOf(string? category) => string.IsNullOrEmpty(category) ? Missing : Categories.GetValueOrDefault(category, Other);

    /// <summary>The class, if any, the name, and the points or the categories that contribute.</summary>
    public override string ToString()
    {
        IEnumerable<string> categories = Categories.Where(pair => pair.Value != 0).Select(pair => FormattableString.Invariant($"{pair.Key}: {pair.Value:G3}"));
        List<string> parts = [.. Points.Select(point => point.ToString()), .. categories];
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

/// <summary>The curves of the input columns that a model uses, the most important first. Those of a multiclass model come class by class.</summary>
public sealed class FeatureCurveCollection : ReadOnlyCollection<FeatureCurve>
{
    internal FeatureCurveCollection(IList<FeatureCurve> curves, float[] biases)
        : base(curves) => Biases = biases.AsReadOnly();

    /// <summary>The model's bias, or that of each class. A score is the bias plus each curve's contribution.</summary>
    public IReadOnlyList<float> Biases { get; }
}
