using System.Collections.Concurrent;

namespace MLNet.NesterovTrainers.Export.Tests.Support;

/// <summary>A model of random free texts, and awkward rows to score. Each is trained once.</summary>
internal sealed class WordExample
{
    public const string Text = "Message";

    /// <summary>Beside a table there is a second text. Its name is no name of C#'s.</summary>
    public const string OtherText = "the \"subject\"";

    private const int TrainingRows = 240;

    private static readonly ConcurrentDictionary<(int, int, bool), Lazy<WordExample>> Trained = [];

    private readonly Random _random;
    private readonly int _classes;
    private readonly Lazy<CompiledModel> _compiled;

    private WordExample(int seed, int classes, bool hasTable)
    {
        _random = new Random(seed);
        _classes = classes;
        Texts = new RandomTexts(seed);
        IEnumerable<int> rows = Enumerable.Range(0, TrainingRows);
        Training = TableOf([.. rows.Select(row => Texts.OfClass(row % classes, classes))]);
        View = TableOf(Texts.Awkward(count: 40));

        var ml = new MLContext(1);
        var options = new FeaturizeTableOptions { TextColumnNames = [Text, OtherText] };
        IEstimator<ITransformer> features = hasTable
            ? ml.Transforms.FeaturizeTable("Features", options, "Size", Text, "Kind", OtherText)
            : ml.Transforms.Text.FeaturizeWords("Features", Text);
        Model = WithTrainer(ml, features, isSparse: seed % 2 == 0).Fit(Training);
        Card = Model.GetScorecard(Training.Schema);
        _compiled = new(() => new CompiledModel(Card));
    }

    public RandomTexts Texts { get; }

    public IDataView Training { get; }

    public IDataView View { get; }

    public ITransformer Model { get; }

    public Scorecard Card { get; }

    public CompiledModel Compiled => _compiled.Value;

    /// <summary>An even seed gives a sparse model, and an odd one a dense model with probabilities.</summary>
    public static WordExample Get(int seed, int classes, bool hasTable) =>
        Trained.GetOrAdd((seed, classes, hasTable), _ => new(() => new WordExample(seed, classes, hasTable))).Value;

    /// <summary>Rows with these texts. The classes take turns, and the other columns hint at them.</summary>
    public TableOfValues TableOf(string?[] texts)
    {
        int[] labels = [.. texts.Select((_, row) => row % _classes)];
        float SizeOf(int label) => _random.Next(9) == 0 ? float.NaN : label + (2 * _random.NextSingle());

        // ML.NET has no null text: a missing one is empty.
        return new TableOfValues(
            Small.Column("Size", labels.Select(SizeOf)),
            Small.Column(Text, texts.Select(text => text ?? "")),
            Small.Column("Kind", labels.Select(label => $"kind {(label + _random.Next(2)) % 3}")),
            Small.Column(OtherText, labels.Select(label => Texts.OfClass(label, _classes))),
            Small.Column("Label", labels.Select(label => label == 1)),
            Small.Column("Class", labels.Select(label => $"class {label}")));
    }

    private IEstimator<ITransformer> WithTrainer(MLContext ml, IEstimator<ITransformer> features, bool isSparse)
    {
        if (_classes == 2)
        {
            return isSparse
                ? features.Append(ml.BinaryClassification.Trainers.NesterovSrsg(l1Regularization: 0.001f))
                : features.Append(ml.BinaryClassification.Trainers.NesterovPsg().WithProbabilities());
        }

        IEstimator<ITransformer> trainer = isSparse
            ? ml.MulticlassClassification.Trainers.NesterovSrsg("Class", l1Regularization: 0.001f)
            : ml.MulticlassClassification.Trainers.NesterovPsg("Class").WithProbabilities();
        return ml.Transforms.Conversion.MapValueToKey("Class").Append(features).Append(trainer);
    }
}
