namespace MLNet.NesterovTrainers;

/// <summary>
/// What two input columns of FeaturizeTable add to a model's score together, on top of their own curves.
/// </summary>
public sealed class FeaturePair
{
    private readonly Func<object?, object?, double> _contributionOf;

    internal FeaturePair(string firstName, string secondName, Func<object?, object?, double> contributionOf)
    {
        FirstName = firstName;
        SecondName = secondName;
        _contributionOf = contributionOf;
    }

    /// <summary>One input, named as its <see cref="FeatureCurve"/> would be.</summary>
    public string FirstName { get; }

    /// <summary>The other input.</summary>
    public string SecondName { get; }

    /// <summary>
    /// The terms of the two, such as "minutes above 260 and voicemail = no", the largest weight first.
    /// </summary>
    public IReadOnlyList<FeatureWeight> Terms { get; internal init; } = [];

    /// <summary>The largest contribution minus the smallest.</summary>
    public double Importance { get; internal init; }

    /// <summary>In a multiclass model, the slot of this pair's class in Score, from 0; otherwise null.</summary>
    public int? ClassIndex { get; internal init; }

    /// <summary>In a multiclass model, the label of this pair's class, written out; otherwise null.</summary>
    public string? ClassName { get; internal init; }

    /// <summary>
    /// What the two inputs add to the score. Each takes the values that a curve's ContributionOf does.
    /// </summary>
    /// <param name="first">The value of <see cref="FirstName"/>. Null is a missing one.</param>
    /// <param name="second">The value of <see cref="SecondName"/>.</param>
    /// <exception cref="ArgumentException">A value is none that its column can have.</exception>
    public double ContributionOf(object? first, object? second) => _contributionOf(first, second);

    /// <summary>The terms with their weights.</summary>
    public override string ToString() => string.Join(", ", Terms);
}
