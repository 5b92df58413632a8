namespace MLNet.NesterovTrainers.Tables;

/// <summary>One row's value of one <see cref="TermInput"/>, as terms read it.</summary>
/// <param name="Number">For a quantity: the number, or the ticks of a date or a time span. NaN is missing.</param>
/// <param name="Text">
/// For a category: the text, "True" or "False", or the digits of a key as ML.NET stores it, from 1. Empty is missing.
/// Users have other numbers for keys, which <see cref="CellReading"/> and <see cref="KeyLabels"/> convert.
/// </param>
internal readonly record struct Cell(double Number, string Text)
{
    public static Cell Missing { get; } = new(double.NaN, "");

    public bool IsMissing => double.IsNaN(Number) && Text.Length == 0;

    public static Cell Of(double number) => new(number, "");

    public static Cell Of(string? text) => new(double.NaN, text ?? "");

    public static Cell Of(bool value) => Of(value ? bool.TrueString : bool.FalseString);

    /// <summary>A loader gives the default date where there is none, so that one is missing.</summary>
    public static Cell OfDate(long ticks) => Of(ticks == 0 ? double.NaN : ticks);

    /// <summary>The key 0 is missing.</summary>
    public static Cell OfKey(ulong key) => key == 0 ? Missing : Of(ValueText.Of(key));
}
