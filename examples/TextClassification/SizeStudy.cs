using Microsoft.ML;
using Microsoft.ML.Data;
using MLNet.NesterovTrainers;

namespace TextClassification;

/// <summary>The means over the folds for one budget of weights.</summary>
internal sealed record SizeResult(int Budget, double Weights, double Accuracy);

/// <summary>
/// Cross-validates models of several sizes on the words of a corpus. Two classes share one model; with more, each has
/// its own.
/// </summary>
internal sealed class SizeStudy(Corpus corpus, CancellationToken cancellation)
{
    private const int Folds = Corpus.LeastPerClass;

    private readonly MLContext _ml = new(seed: 1);

    public int Fits => Folds * Budgets.Length;

    private bool IsBinary => corpus.Classes.Length == 2;

    private int[] Budgets => IsBinary ? [1, 2, 5, 10, 20, 50, 100, 200, 500] : [1, 2, 5, 10, 20, 50];

    public SizeResult[] CrossValidate(Action afterFit)
    {
        // Dealing out one class after the other gives every fold its share of each.
        Message[] shuffled = [.. corpus.Messages];
        new Random(1).Shuffle(shuffled);
        Message[] dealt = [.. shuffled.OrderBy(message => message.Label, StringComparer.Ordinal)];
        List<SizeResult> results = [];
        for (int fold = 0; fold < Folds; fold++)
        {
            IDataView train = _ml.Data.LoadFromEnumerable(dealt.Where((_, i) => i % Folds != fold).ToArray());
            IDataView test = _ml.Data.LoadFromEnumerable(dealt.Where((_, i) => i % Folds == fold).ToArray());
            TransformerChain<ITransformer> featurizer = Featurizer().Fit(train);
            (train, test) = (_ml.Data.Cache(featurizer.Transform(train)), _ml.Data.Cache(featurizer.Transform(test)));
            foreach (int budget in Budgets)
            {
                ITransformer model = Trainer(budget).Fit(train);
                double accuracy = IsBinary ? Accuracy<bool>(model.Transform(test)) : Accuracy<uint>(model.Transform(test));
                results.Add(new SizeResult(budget, model.GetNonZeroWeights(train.Schema).Count / (IsBinary ? 1.0 : corpus.Classes.Length), accuracy));
                afterFit();
            }
        }

        return [.. results.GroupBy(result => result.Budget).Select(folds => new SizeResult(folds.Key, folds.Average(r => r.Weights), folds.Average(r => r.Accuracy)))];
    }

    /// <summary>Trains on all the texts.</summary>
    public ChosenModel Train(int budget)
    {
        IDataView data = _ml.Data.LoadFromEnumerable(corpus.Messages);
        EstimatorChain<ITransformer> pipeline = Featurizer().Append(Trainer(budget));
        if (!IsBinary)
        {
            // Whoever loads the model wants a class's name, and not its key.
            pipeline = pipeline.Append<ITransformer>(_ml.Transforms.Conversion.MapKeyToValue("PredictedLabel"));
        }

        return new ChosenModel(pipeline.Fit(data), data.Schema, corpus.Classes);
    }

    private static double Accuracy<T>(IDataView scored) => scored.GetColumn<T>("Label").Zip(scored.GetColumn<T>("PredictedLabel"), (label, predicted) => Equals(label, predicted) ? 1.0 : 0).Average();

    private EstimatorChain<ITransformer> Featurizer()
    {
        IEstimator<ITransformer> label = IsBinary
            ? _ml.Transforms.Conversion.MapValue("Label", corpus.Classes.Select((name, k) => KeyValuePair.Create(name, k == 0)))
            : _ml.Transforms.Conversion.MapValueToKey("Label");
        return label.Append(_ml.Transforms.Text.FeaturizeWords("Features", nameof(Message.Text)));
    }

    private IEstimator<ITransformer> Trainer(int budget)
    {
        var options = new NesterovPsgTrainer.Options { MaximumNonZeroWeights = budget, CancellationToken = cancellation };
        return IsBinary ? _ml.BinaryClassification.Trainers.NesterovPsg(options) : _ml.MulticlassClassification.Trainers.NesterovPsg(options);
    }
}
