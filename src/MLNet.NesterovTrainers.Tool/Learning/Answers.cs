namespace MLNet.NesterovTrainers.Tool;

/// <summary>Gathers what cards say of labelled rows, for a <see cref="Judgement"/>.</summary>
/// <param name="classes">In the order of the cards. Of two, the positive one is first.</param>
internal sealed class Answers(string[] classes)
{
    private readonly Dictionary<string, int> _places = classes.Select(KeyValuePair.Create).ToDictionary();
    private readonly List<int> _actual = [];
    private readonly List<int> _predicted = [];
    private readonly List<double[]> _probabilities = [];
    private readonly List<double> _weights = [];

    public void Add(Scorecard card, LabelledTable rows)
    {
        foreach (ScorecardResult result in RowScorer.Score(card, rows.Inputs, rows.Labels.Length))
        {
            double probability = result.Probabilities[0];
            _predicted.Add(RowScorer.ClassOf(result));
            _probabilities.Add(classes.Length == 2 ? [probability, 1 - probability] : [.. result.Probabilities]);
        }

        _actual.AddRange(rows.Labels.Select(label => _places[label]));
        _weights.AddRange(rows.Weights ?? []);
    }

    public Judgement ToJudgement() =>
        new(classes, [.. _actual], [.. _predicted], [.. _probabilities], _weights.Count > 0 ? [.. _weights] : null);
}
