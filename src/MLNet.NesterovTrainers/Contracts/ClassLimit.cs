namespace MLNet.NesterovTrainers;

/// <summary>The most classes that the loader and the multiclass trainers take.</summary>
internal static class ClassLimit
{
    public const int Most = 100_000;

    public const string Explanation = "past the limit of 100,000 classes. The label looks like a number to predict, which takes a regression trainer";
}
