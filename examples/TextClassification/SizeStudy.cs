using Microsoft.ML;
using Microsoft.ML.Transforms.Text;
using MLNet.NesterovTrainers;

namespace TextClassification;

/// <summary>The means over the folds for one budget of weights.</summary>
internal sealed record SizeResult(int Budget, double Weights, double Accuracy);

/// <summary>Cross-validates models of several sizes on the words and word pairs of a corpus.</summary>
internal sealed class SizeStudy(Corpus corpus, CancellationToken cancellation)
{
    private const int Folds = Corpus.LeastPerClass;

    private static readonly int[] Budgets = [1, 2, 5, 10, 20, 50, 100, 200, 500];

    private readonly MLContext _ml = new(seed: 1);

    public static int Fits => Folds * Budgets.Length;

    public SizeResult[] CrossValidate(Action afterFit)
    {
        // Dealing out one class after the other gives every fold its share of both.
        Message[] shuffled = [.. corpus.Messages];
        new Random(1).Shuffle(shuffled);
        Message[] dealt = [.. shuffled.OrderBy(message => message.Label)];
        List<SizeResult> results = [];
        for (int fold = 0; fold < Folds; fold++)
        {
            IDataView train = _ml.Data.LoadFromEnumerable(dealt.Where((_, i) => i % Folds != fold).ToArray());
            IDataView test = _ml.Data.LoadFromEnumerable(dealt.Where((_, i) => i % Folds == fold).ToArray());
            ITransformer featurizer = Featurizer().Fit(train);
            (train, test) = (_ml.Data.Cache(featurizer.Transform(train)), _ml.Data.Cache(featurizer.Transform(test)));
            foreach (int budget in Budgets)
            {
                var model = Trainer(budget).Fit(train);
                double accuracy = _ml.BinaryClassification.EvaluateNonCalibrated(model.Transform(test)).Accuracy;
                results.Add(new SizeResult(budget, model.Model.GetTrainingReport()!.NonZeroWeights, accuracy));
                afterFit();
            }
        }

        return [.. results.GroupBy(result => result.Budget).Select(folds => new SizeResult(folds.Key, folds.Average(r => r.Weights), folds.Average(r => r.Accuracy)))];
    }

    /// <summary>Trains on all the texts, and reads the model.</summary>
    public IReadOnlyList<FeatureWeight> DecidingWords(int budget)
    {
        IDataView data = _ml.Data.LoadFromEnumerable(corpus.Messages);
        return Featurizer().Append(Trainer(budget)).Fit(data).GetNonZeroWeights(data.Schema);
    }

    private TextFeaturizingEstimator Featurizer() => _ml.Transforms.Text.FeaturizeText(
        "Features",
        new TextFeaturizingEstimator.Options
        {
            WordFeatureExtractor = new WordBagEstimator.Options { NgramLength = 2, UseAllLengths = true },
            CharFeatureExtractor = null,
            KeepPunctuations = false,
            Norm = TextFeaturizingEstimator.NormFunction.None,
        },
        nameof(Message.Text));

    private NesterovSrsgTrainer Trainer(int budget) =>
        _ml.BinaryClassification.Trainers.NesterovSrsg(new NesterovSrsgTrainer.Options { MaximumNonZeroWeights = budget, CancellationToken = cancellation });
}
