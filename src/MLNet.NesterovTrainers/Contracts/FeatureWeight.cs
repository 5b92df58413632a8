namespace MLNet.NesterovTrainers;

/// <summary>One weight of a linear model.</summary>
public sealed class FeatureWeight
{
    internal FeatureWeight(int index, string name, float weight, int? classIndex, string? className)
    {
        Index = index;
        Name = name;
        Weight = weight;
        ClassIndex = classIndex;
        ClassName = className;
    }

    /// <summary>The slot in the feature vector, from 0.</summary>
    public int Index { get; }

    /// <summary>The slot's name, such as a word, a category or its number in a LIBSVM file; or its index, written out, if it has none.</summary>
    public string Name { get; }

    /// <summary>The weight. A positive one speaks for the positive class, or for <see cref="ClassName"/>.</summary>
    public float Weight { get; }

    /// <summary>In a multiclass model, the slot of this weight's class in Score, from 0; otherwise null.</summary>
    public int? ClassIndex { get; }

    /// <summary>In a multiclass model, the label of this weight's class, written out; otherwise null.</summary>
    public string? ClassName { get; }

    /// <summary>The class, if any, the name and the weight.</summary>
    public override string ToString() => FormattableString.Invariant($"{(ClassName is null ? "" : $"[{ClassName}] ")}{Name}: {Weight:G4}");
}
