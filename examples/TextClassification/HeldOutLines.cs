using Microsoft.ML;
using MLNet.NesterovTrainers;

namespace TextClassification;

/// <summary>What a model says of a line that it has not seen.</summary>
/// <param name="Message">The line.</param>
/// <param name="Likeliest">Its likeliest classes, the likeliest first.</param>
/// <param name="Reasons">Its words that count most for or against the likeliest class.</param>
internal sealed record Guess(Message Message, (string Name, double Probability)[] Likeliest, ScorecardReason[] Reasons);

/// <summary>Shows probabilities, and the words behind them, on a few lines that are kept out of training.</summary>
internal static class HeldOutLines
{
    private const int Lines = 4;
    private const int ClassesShown = 3;
    private const int ReasonsShown = 3;

    public static Guess[] Predict(Corpus corpus, CancellationToken cancellation)
    {
        Message[] shuffled = [.. corpus.Messages];
        new Random(1).Shuffle(shuffled);

        var ml = new MLContext(seed: 1);
        IDataView train = ml.Data.LoadFromEnumerable(shuffled[Lines..]);
        var options = new NesterovPsgTrainer.Options { CancellationToken = cancellation };
        ITransformer model = ml.Transforms.Conversion.MapValueToKey("Label")
            .Append(ml.Transforms.Text.FeaturizeWords("Features", nameof(Message.Text)))
            .Append(ml.MulticlassClassification.Trainers.NesterovPsg(options).WithProbabilities())
            .Fit(train);

        Scorecard card = model.GetScorecard(train.Schema);
        return Array.ConvertAll(shuffled[..Lines], message => Explain(card, message));
    }

    private static Guess Explain(Scorecard card, Message message)
    {
        ScorecardResult result = card.Score(new Dictionary<string, object?> { [nameof(Message.Text)] = message.Text });
        var likeliest = card.Classes.Zip(result.Probabilities).OrderByDescending(each => each.Second);
        IReadOnlyList<ScorecardReason> reasons = result.GetWordReasons(nameof(Message.Text));
        return new Guess(message, [.. likeliest.Take(ClassesShown)], [.. reasons.Take(ReasonsShown)]);
    }
}
