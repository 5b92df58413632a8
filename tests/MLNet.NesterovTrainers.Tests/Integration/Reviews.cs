namespace MLNet.NesterovTrainers.Tests.Integration;

internal sealed record Review(bool Label, string Text, string Shop, float Price);

/// <summary>Generated rows whose label follows the word "great", the word "awful" and the shop "north".</summary>
internal static class Reviews
{
    public static Review[] All { get; } = [.. Enumerable.Range(0, 300).Select(i => new Review(
        i % 3 == 0 || (i % 3 == 1 && i % 2 == 0),
        $"the {(i % 5 == 0 ? "lamp" : "chair")} was {(i % 3 == 0 ? "great" : i % 3 == 1 ? "delivered" : "awful")}",
        i % 2 == 0 ? "north" : "south",
        i % 7))];

    public static IEstimator<ITransformer> Featurizer(MLContext ml) =>
        ml.Transforms.Text.ProduceWordBags("Words", nameof(Review.Text), ngramLength: 1)
            .Append(ml.Transforms.Categorical.OneHotEncoding("Place", nameof(Review.Shop)))
            .Append(ml.Transforms.Concatenate("Features", "Words", "Place", nameof(Review.Price)));
}
