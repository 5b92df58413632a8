using Microsoft.ML.Data;
using MLNet.NesterovTrainers.Tables;
using static MLNet.NesterovTrainers.Scorecards.JsonText;

namespace MLNet.NesterovTrainers.Scorecards;

/// <summary>ToJson. Users keep these files, so a change to the format needs a new version and a new fixture.</summary>
internal static class CardWriter
{
    public const string Format = "MLNet.NesterovTrainers scorecard";
    public const int Version = 1;

    public static string Write(Scorecard card)
    {
        bool isBinary = card.Classes.Count == 0;
        bool isLogistic = card.Probability == ScorecardProbability.Logistic;
        return Document(
            ("format", Of(Format)),
            ("version", Of(Version)),
            ("classes", isBinary ? null : List(card.Classes.Select(Of))),
            ("biases", List(card.Biases.Select(Of))),
            ("threshold", isBinary ? Of(card.Threshold) : null),
            ("probability", Of(card.Probability.ToString())),
            ("probabilitySlope", isLogistic ? Of(card.ProbabilitySlope) : null),
            ("probabilityOffset", isLogistic ? Of(card.ProbabilityOffset) : null),
            ("hasTypicalRow", Of(card.HasTypicalRow)),
            ("inputs", Lines(card.Inputs.Select(input => Write(input, card)))),
            ("terms", Lines(card.Terms.Select(term => Write(term, isBinary)))));
    }

    private static string Write(ScorecardInput input, Scorecard card)
    {
        string typical = input.TypicalCell switch
        {
            { IsMissing: true } => "null",
            Cell cell when input.Source.Kind == InputKind.Text => Of(cell.Text),
            Cell cell => Of(input.Source.NumberOf(cell)),
        };
        WordSplitter? splitter = Array.Find(card.Texts, text => text.Words.Input == input.Source)?.Words.Splitter;
        return Object(
            ("name", Of(input.Name)),
            ("column", input.ColumnName == input.Name ? null : Of(input.ColumnName)),
            ("type", Of(input.ValueType.Name)),
            ("keyCount", input.Source.ItemType is KeyDataViewType key ? ValueText.Of(key.Count) : null),
            ("vectorSize", input.VectorSize is int size ? Of(size) : null),
            ("slot", input.Slot is int slot ? Of(slot) : null),
            ("typical", typical),
            ("separators", splitter is null ? null : Of(CharacterRanges.Write(splitter.Separators))));
    }

    private static string Write(ScorecardTerm term, bool isBinary)
    {
        // Most terms matter to few of many classes, so only those are listed, by their places.
        (string, string?)[] byClass =
            [.. term.Weights.Select((weight, k) => (ValueText.Of(k), weight == 0 ? null : Of(weight)))];
        return Object(
            ("name", Of(term.Name)),
            ("weight", isBinary ? Of(term.Weights[0]) : null),
            ("weights", isBinary ? null : Object(byClass)),
            ("covariance", term.Covariance == 0 ? null : Of(term.Covariance)),
            ("factors", List(term.Factors.Select(Write))));
    }

    private static string Write(ScorecardFactor factor)
    {
        bool hasHigh = factor.Kind is ScorecardFactorKind.Ramp or ScorecardFactorKind.Weekday or ScorecardFactorKind.Hour;
        return Object(
            ("input", Of(factor.Term.Input.Name)),
            ("kind", Of(factor.Kind.ToString())),
            ("low", hasHigh || factor.Kind == ScorecardFactorKind.Line ? Of(factor.Low) : null),
            ("high", hasHigh ? Of(factor.High) : null),
            ("numbers", factor.Numbers.Count > 0 ? List(factor.Numbers.Select(Of)) : null),
            ("texts", factor.Texts.Count > 0 ? List(factor.Texts.Select(Of)) : null),
            ("isOpposite", factor.IsOpposite ? Of(true) : null),
            ("whereMissing", Of(factor.WhereMissing)),
            ("whereTypical", Of(factor.WhereTypical)));
    }
}
