namespace MLNet.NesterovTrainers;

/// <summary>One weight of a linear model.</summary>
public sealed class FeatureWeight
{
    internal FeatureWeight(int index, string name, float weight) => (Index, Name, Weight) = (index, name, weight);

    /// <summary>The slot in the feature vector, from 0.</summary>
    public int Index { get; }

    /// <summary>The slot's name, such as a word or a category; or its index, written out, if it has none.</summary>
    public string Name { get; }

    /// <summary>The weight. A positive one speaks for the positive class.</summary>
    public float Weight { get; }

    /// <summary>The name and the weight.</summary>
    public override string ToString() => FormattableString.Invariant($"{Name}: {Weight:G4}");
}
