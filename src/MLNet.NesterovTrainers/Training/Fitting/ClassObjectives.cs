using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Optimization;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Training;

/// <summary>
/// The two-class objectives of a fit: the only one of a Boolean label, or one for each class of a key against the rest.
/// </summary>
internal sealed class ClassObjectives
{
    private readonly Func<int, PenaltyShape> _shapeOf;

    // What each class's weights are going to be multiplied by, if anything.
    private double[]? _slopes;

    private ClassObjectives(
        ObjectiveFamily whole, Func<int, PenaltyShape> shapeOf, int[] classOf, int classCount, bool isBinary)
    {
        Whole = whole;
        _shapeOf = shapeOf;
        ClassOf = classOf;
        IsBinary = isBinary;
        Counts = new int[classCount];
        foreach (int label in classOf)
        {
            Counts[label]++;
        }

        Positives = isBinary ? [1] : [.. Enumerable.Range(0, classCount).Where(label => Counts[label] > 0)];
    }

    /// <summary>The family that the others derive from. For a key, all its rows are stored as positive.</summary>
    public ObjectiveFamily Whole { get; }

    public bool IsBinary { get; }

    /// <summary>The class of each row.</summary>
    public int[] ClassOf { get; }

    /// <summary>The rows of each class.</summary>
    public int[] Counts { get; }

    /// <summary>The classes that have a model to fit.</summary>
    public int[] Positives { get; }

    public static ClassObjectives Binary(ObjectiveFamily family)
    {
        int[] classOf = new int[family.Rows.Count];
        for (int i = 0; i < classOf.Length; i++)
        {
            classOf[i] = family.Rows.Examples[i].Class;
        }

        return new ClassObjectives(family, _ => family.Shape, classOf, classCount: 2, isBinary: true);
    }

    /// <param name="family">What the classes share.</param>
    /// <param name="shapeOf">The shape of a class's penalty, under the rules that bind it.</param>
    /// <param name="data">The rows.</param>
    public static ClassObjectives OneVersusRest(
        ObjectiveFamily family, Func<int, PenaltyShape> shapeOf, TrainingData data) =>
        new(family, shapeOf, data.Classes, data.Source.ClassCount, isBinary: false);

    /// <summary>
    /// The same objectives, with limits that hold after the weights of each of <see cref="Positives"/> are multiplied
    /// by a slope.
    /// </summary>
    public ClassObjectives BeforeScalingBy(double[] slopes)
    {
        var copy = (ClassObjectives)MemberwiseClone();
        copy._slopes = slopes;
        return copy;
    }

    /// <summary>The family with one class as the positive one, and its rules. It shares the stored values.</summary>
    [MethodImpl(Jit.Hot)]
    public ObjectiveFamily Of(int positive, Arena arena)
    {
        if (IsBinary)
        {
            return Whole;
        }

        RowSet all = Whole.Rows;
        Buffer<Example> examples = arena.Allocate<Example>(all.Count);
        for (int i = 0; i < ClassOf.Length; i++)
        {
            Example example = all.Examples[i];
            float weight = ClassOf[i] == positive ? example.SignedWeight : -example.SignedWeight;
            examples[i] = example with { SignedWeight = weight };
        }

        var rows = new RowSet(all.Store, examples, all.Width, ClassWeighting.None);
        ObjectiveFamily family = Whole with { Rows = rows, Shape = _shapeOf(positive) };
        if (_slopes is null)
        {
            return family;
        }

        double slope = _slopes[Array.BinarySearch(Positives, positive)];
        PenaltyShape narrowed = family.Shape.Map((_, column) => column with
        {
            Minimum = (float)(column.Minimum / slope),
            Maximum = (float)(column.Maximum / slope),
        });
        return family with { Shape = narrowed };
    }
}
