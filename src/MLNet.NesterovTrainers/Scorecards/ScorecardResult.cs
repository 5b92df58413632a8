using MLNet.NesterovTrainers.Scorecards;
using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers;

/// <summary>What a <see cref="Scorecard"/> says of one row.</summary>
public sealed class ScorecardResult
{
    private readonly Scorecard _card;
    private readonly Cell[] _row;
    private IReadOnlyList<ScorecardReason>? _reasons;

    internal ScorecardResult(Scorecard card, Cell[] row)
    {
        _card = card;
        _row = row;
        double[] scores = CardArithmetic.Scores(card, row);
        Scores = scores.AsReadOnly();
        Probabilities = CardArithmetic.Probabilities(card, scores).AsReadOnly();
        ClassIndex = card.Classes.Count > 0 ? CardArithmetic.BestClass(scores) : null;
    }

    /// <summary>The only score of a binary card, or that of the predicted class.</summary>
    public double Score => Scores[ClassIndex ?? 0];

    /// <summary>The probability of true, or of the predicted class. Null if the card has no probabilities.</summary>
    public double? Probability => Probabilities.Count > 0 ? Probabilities[ClassIndex ?? 0] : null;

    /// <summary>The label of a binary card. False for a multiclass one.</summary>
    public bool IsPositive => _card.Classes.Count == 0 && Score > _card.Threshold;

    /// <summary>The predicted class's place in <see cref="Scorecard.Classes"/>; null if binary, or for NaN.</summary>
    public int? ClassIndex { get; }

    /// <summary>The predicted class's label, written out; null where <see cref="ClassIndex"/> is.</summary>
    public string? ClassName => ClassIndex is int index ? _card.Classes[index] : null;

    /// <summary>The only score of a binary card, or that of each class.</summary>
    public IReadOnlyList<double> Scores { get; }

    /// <summary>The probability that goes with each of <see cref="Scores"/>. Empty if the card has none.</summary>
    public IReadOnlyList<double> Probabilities { get; }

    /// <summary>
    /// A reason for each input, the largest in size first. They add up to <see cref="Score"/> minus that score of the
    /// typical row, or minus its mean over the rows of <see cref="Scorecard.RelativeTo"/>.
    /// </summary>
    public IReadOnlyList<ScorecardReason> Reasons => _reasons ??= GetReasons(ClassIndex ?? 0);

    /// <summary>The reasons for the score of any class, such as one that was not predicted.</summary>
    /// <param name="classIndex">A place in <see cref="Scores"/>.</param>
    public IReadOnlyList<ScorecardReason> GetReasons(int classIndex)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(classIndex);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(classIndex, Scores.Count);
        return CardArithmetic.Reasons(_card, _row, classIndex).AsReadOnly();
    }

    /// <summary>
    /// The reason of a free text, shared out among its own words in lower case, the largest in size first. A pair's
    /// weight goes to its two words, and a piece's to the word that it stands in. In a script without spaces, such as
    /// Chinese, a piece stands for itself. After <see cref="Scorecard.RelativeTo"/>, one more entry, "(average text)",
    /// takes off what the average text adds. Together they make the input's reason.
    /// </summary>
    /// <param name="inputName">The text. The list is empty if it is no input of the card, or has no word with a weight.</param>
    /// <param name="classIndex">A place in <see cref="Scores"/>.</param>
    public IReadOnlyList<ScorecardReason> GetWordReasons(string inputName, int classIndex)
    {
        ArgumentNullException.ThrowIfNull(inputName);
        ArgumentOutOfRangeException.ThrowIfNegative(classIndex);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(classIndex, Scores.Count);
        return Array.Find(_card.Texts, each => each.Words.Input.Name == inputName) is { } text
            ? WordReasons.Of(_card, text, _row[text.InputIndex], classIndex).AsReadOnly()
            : [];
    }

    /// <summary>The same for the score of a binary card, or of the predicted class.</summary>
    /// <param name="inputName">The text.</param>
    public IReadOnlyList<ScorecardReason> GetWordReasons(string inputName) => GetWordReasons(inputName, ClassIndex ?? 0);
}
