namespace MLNet.NesterovTrainers.Export.Cards;

/// <summary>The errors for a model that a format cannot hold.</summary>
internal static class Unsupported
{
    public static NotSupportedException Kind(ScorecardFactor factor, string format) =>
        new($"The scorecard has a factor of the kind {factor.Kind}, which cannot be written for {format}.");

    /// <summary>Neither SQL nor ONNX can lower and split a text exactly as the pipeline does.</summary>
    public static void IfText(Scorecard card, string format)
    {
        if (card.HasText())
        {
            IEnumerable<string> names = card.Texts.Select(text => $"'{card.Inputs[text.InputIndex].ColumnName}'");
            throw new NotSupportedException(
                $"The model reads free text in {string.Join(" and ", names)}, which {format} cannot split into words " +
                "as the model does. Use ToCSharp, ToJson or the saved pipeline, or train without the text.");
        }
    }

    public static NotSupportedException TooManyWords(long bytes, int limit) => new(
        FormattableString.Invariant($"The model's words take {bytes:N0} bytes, and a C# class can take {limit:N0}. ") +
        "Train it with NesterovSrsg and set MaximumNonZeroWeights, or load the card's JSON.");

    public static void IfOver(int limit, int count, string things, string format, string remedy)
    {
        if (count > limit)
        {
            throw new NotSupportedException(FormattableString.Invariant(
                $"The model has {count:N0} {things}, and {format} can take {limit:N0}. {remedy}, or use WriteOnnx."));
        }
    }
}
