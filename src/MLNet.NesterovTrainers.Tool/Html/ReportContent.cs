namespace MLNet.NesterovTrainers.Tool;

/// <summary>What a report is made from. Every text is plain text.</summary>
/// <param name="Title">The heading of the page.</param>
/// <param name="Card">The model.</param>
/// <param name="Rows">The rows on which the columns' effects are shown. They need not be the judged ones.</param>
/// <param name="Judgement">The predictions that the figures come from.</param>
/// <param name="HowJudged">A sentence that says which rows were judged.</param>
/// <param name="Threshold">The probability above which a row is flagged. If null, it is read from the card.</param>
/// <param name="CostOfMiss">How many false alarms are as bad as one miss, if the user said so.</param>
/// <param name="Notes">Warnings, and what was assumed about the file.</param>
internal sealed record ReportContent(
    string Title,
    Scorecard Card,
    LabelledTable Rows,
    Judgement Judgement,
    string HowJudged,
    double? Threshold,
    double? CostOfMiss,
    IReadOnlyList<string> Notes);
