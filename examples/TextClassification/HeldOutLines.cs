using Microsoft.ML;
using Microsoft.ML.Data;
using MLNet.NesterovTrainers;

namespace TextClassification;

/// <summary>A line that a model has not seen, and its likeliest classes, the likeliest first.</summary>
internal sealed record Guess(Message Message, (string Name, float Probability)[] Likeliest);

/// <summary>Shows probabilities on a few lines that are kept out of training.</summary>
internal static class HeldOutLines
{
    private const int Lines = 4;
    private const int ClassesShown = 3;

    public static Guess[] Predict(Corpus corpus, CancellationToken cancellation)
    {
        Message[] shuffled = [.. corpus.Messages];
        new Random(1).Shuffle(shuffled);
        var ml = new MLContext(seed: 1);
        var model = ml.Transforms.Conversion.MapValueToKey("Label")
            .Append(ml.Transforms.Text.FeaturizeWords("Features", nameof(Message.Text)))
            .Append(ml.MulticlassClassification.Trainers.NesterovPsg(new NesterovPsgTrainer.Options { CancellationToken = cancellation }).WithProbabilities())
            .Fit(ml.Data.LoadFromEnumerable(shuffled[Lines..]));

        IDataView scored = model.Transform(ml.Data.LoadFromEnumerable(shuffled[..Lines]));
        VBuffer<ReadOnlyMemory<char>> slotNames = default;
        scored.Schema["Score"].GetSlotNames(ref slotNames);
        string[] classes = [.. slotNames.DenseValues().Select(name => name.ToString())];
        return
        [
            .. scored.GetColumn<float[]>("Score")
                .Select((probabilities, i) => new Guess(shuffled[i], [.. classes.Zip(probabilities).OrderByDescending(each => each.Second).Take(ClassesShown)])),
        ];
    }
}
