using System.Text.Json;
using MLNet.NesterovTrainers.Benchmarks.Sections;
using MLNet.NesterovTrainers.TestData;

namespace MLNet.NesterovTrainers.Benchmarks.Comparison;

/// <param name="Training">fastText's arguments.</param>
/// <param name="Cutoff">How many vectors its quantised model keeps.</param>
internal sealed record FastTextSettings(string Training, int Cutoff);

/// <summary>
/// Chooses fastText's settings for a text, on a third of its training rows. That takes far longer than the timed run,
/// so the choice is kept in artifacts/fasttext. fastText's own search stops by the clock, and so cannot be repeated.
/// </summary>
internal static class FastTextSearch
{
    // A smaller gain is noise on a few thousand rows. Following it would only make fastText slower and larger.
    private const double LeastGain = 0.003;

    // The quantised model is the smallest that loses at most this much accuracy, or else the largest.
    private const double AllowedLoss = 0.005;

    private static readonly int[] Cutoffs = [2000, 10_000, 50_000];

    /// <summary>The values of each option, in an order in which neighbours are alike.</summary>
    private static readonly Option[] Options =
    [
        new(["-maxn 0", "-minn 3 -maxn 5", "-minn 2 -maxn 5"], Start: 0),
        new(["-wordNgrams 1", "-wordNgrams 2", "-wordNgrams 3", "-wordNgrams 4", "-wordNgrams 5"], Start: 1),
        new(["-epoch 5", "-epoch 10", "-epoch 25", "-epoch 50", "-epoch 100", "-epoch 200"], Start: 3),
        new(["-lr 0.1", "-lr 0.25", "-lr 0.5", "-lr 1", "-lr 2"], Start: 3),
        new(["-loss softmax", "-loss one-vs-all"], Start: 0),
        new(["-dim 10", "-dim 24", "-dim 50", "-dim 100"], Start: 1),
        new(["-bucket 100000", "-bucket 500000", "-bucket 2000000"], Start: 1),
    ];

    /// <summary>The settings that an earlier search has kept, or else those of a new one.</summary>
    public static FastTextSettings SettingsFor(TextSet set) => File.Exists(PathOf(set))
        ? JsonSerializer.Deserialize<FastTextSettings>(File.ReadAllText(PathOf(set)))!
        : Search(set);

    /// <summary>Searches anew, and keeps the result.</summary>
    public static FastTextSettings Search(TextSet set)
    {
        using var fastText = new FastText(set.ForValidation());
        string training = ChooseTraining(fastText);
        var settings = new FastTextSettings(training, ChooseCutoff(fastText, training));

        Directory.CreateDirectory(Path.GetDirectoryName(PathOf(set))!);
        File.WriteAllText(PathOf(set), JsonSerializer.Serialize(settings));
        return settings;
    }

    /// <summary>Moves one option after the other, down or else up, for as long as the accuracy rises.</summary>
    private static string ChooseTraining(FastText fastText)
    {
        int[] places = Array.ConvertAll(Options, option => option.Start);
        double best = AccuracyOf(fastText, Arguments(places));

        bool TryStep(int option, int step)
        {
            int[] moved = [.. places];
            moved[option] += step;
            if (moved[option] < 0 || moved[option] == Options[option].Values.Length)
            {
                return false;
            }

            double accuracy = AccuracyOf(fastText, Arguments(moved));
            if (accuracy < best + LeastGain)
            {
                return false;
            }

            (places, best) = (moved, accuracy);
            return true;
        }

        for (int option = 0; option < Options.Length; option++)
        {
            int step = TryStep(option, -1) ? -1 : 1;
            bool gains = true;
            while (gains)
            {
                gains = TryStep(option, step);
            }
        }

        return Arguments(places);
    }

    private static int ChooseCutoff(FastText fastText, string training)
    {
        double whole = fastText.Accuracy(fastText.Train(training));
        bool IsEnough(int cutoff) => fastText.Accuracy(fastText.Quantise(training, cutoff)) >= whole - AllowedLoss;

        return Cutoffs[..^1].FirstOrDefault(IsEnough, Cutoffs[^1]);
    }

    private static double AccuracyOf(FastText fastText, string training)
    {
        try
        {
            return fastText.Accuracy(fastText.Train(training));
        }
        catch (InvalidOperationException)
        {
            // fastText stops with an error of its own when too large a step has made a weight NaN.
            return 0;
        }
    }

    private static string Arguments(int[] places) =>
        string.Join(' ', Options.Zip(places, (option, place) => option.Values[place]));

    private static string PathOf(TextSet set) =>
        Path.Combine(SharedData.Checkout, "artifacts", "fasttext", $"{set.Name}.json");

    private sealed record Option(string[] Values, int Start);
}
