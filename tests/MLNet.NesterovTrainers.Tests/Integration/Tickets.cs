namespace MLNet.NesterovTrainers.Tests.Integration;

internal sealed record Ticket(string Label, string Text);

/// <summary>Generated texts of three classes, each of which has a word of its own.</summary>
internal static class Tickets
{
    private static readonly (string Class, string Word)[] Classes = [("billing", "invoice"), ("login", "password"), ("shipping", "parcel")];

    public static Ticket[] All { get; } = [.. Enumerable.Range(0, 150).Select(i => new Ticket(Classes[i % 3].Class, $"my {Classes[i % 3].Word} is {(i % 2 == 0 ? "late" : "wrong")}"))];

    public static IEstimator<ITransformer> Featurizer(MLContext ml) =>
        ml.Transforms.Conversion.MapValueToKey("Label").Append(ml.Transforms.Text.ProduceWordBags("Features", nameof(Ticket.Text), ngramLength: 1));
}
