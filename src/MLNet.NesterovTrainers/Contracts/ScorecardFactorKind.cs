namespace MLNet.NesterovTrainers;

/// <summary>The formula of a <see cref="ScorecardFactor"/>, for a value x that is not missing.</summary>
/// <remarks>Later versions may add kinds, so refuse one that you do not know.</remarks>
public enum ScorecardFactorKind
{
    /// <summary>(x − Low) / (High − Low), kept within 0 and 1. Low is below High, and both are finite.</summary>
    Ramp,

    /// <summary>
    /// x − Low, without bounds: a Single that reaches the trainer without FeaturizeTable. It is never an opposite,
    /// nor in a pair. Only this kind can be infinite or NaN.
    /// </summary>
    Line,

    /// <summary>0. So the factor tells only whether the value is missing. Any type of input can have it.</summary>
    Missing,

    /// <summary>1 if x equals one of Numbers, and otherwise 0. It serves Booleans and keys too.</summary>
    Number,

    /// <summary>1 if a text equals one of Texts, character for character, and otherwise 0.</summary>
    Text,

    /// <summary>
    /// 1 if a date's weekday is from Low to High, both included, and otherwise 0.
    /// The weekday is floor(x / TicksPerDay) mod 7: from 0 for Monday to 6 for Sunday.
    /// </summary>
    Weekday,

    /// <summary>
    /// 1 if a date's hour is from Low to High, both included, and otherwise 0.
    /// The hour is floor(x / TicksPerHour) mod 24.
    /// </summary>
    Hour,

    /// <summary>
    /// (1 + ln count) / √(length / 5 + 1) of a free text, or 0 if the count is. The count is that of the one word in
    /// Texts, or of two neighbouring words if it has a space. The text is cut to 100,000 UTF-16 code units, each is put
    /// in invariant lower case, and it is split at the separators that the card's JSON lists for the input. This kind
    /// and the next two are never an opposite, nor in a pair.
    /// </summary>
    Word,

    /// <summary>
    /// The formula of <see cref="Word"/>. The count is that of the characters in Texts within the text's words, each
    /// with &lt; before it and &gt; after it. Overlapping places all count.
    /// </summary>
    Piece,

    /// <summary>The formula of <see cref="Word"/>. The count is that of the symbol or emoji in Texts.</summary>
    Symbol,
}
