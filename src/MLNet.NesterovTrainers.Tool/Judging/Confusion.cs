namespace MLNet.NesterovTrainers.Tool;

/// <summary>The rows of one class that were given one prediction.</summary>
/// <param name="Actual">The place of the true class.</param>
/// <param name="Predicted">The place of the predicted class.</param>
/// <param name="Weight">The sum of the rows' weights.</param>
internal sealed record ConfusionCell(int Actual, int Predicted, double Weight);

/// <summary>Which classes were taken for which. Only the pairs that occur are held: classes can be thousands.</summary>
internal sealed class Confusion
{
    private readonly Dictionary<(int Actual, int Predicted), double> _weights = [];

    public Confusion(Judgement judgement)
    {
        for (int row = 0; row < judgement.Rows; row++)
        {
            (int, int) pair = (judgement.Actual[row], judgement.Predicted[row]);
            _weights[pair] = _weights.GetValueOrDefault(pair) + judgement.WeightOf(row);
        }
    }

    /// <summary>The wrong predictions, the commonest first.</summary>
    public IEnumerable<ConfusionCell> Mistakes => _weights
        .Select(pair => new ConfusionCell(pair.Key.Actual, pair.Key.Predicted, pair.Value))
        .Where(cell => cell.Actual != cell.Predicted && cell.Weight > 0)
        .OrderByDescending(cell => cell.Weight)
        .ThenBy(cell => (cell.Actual, cell.Predicted));

    /// <summary>The weight of the rows of one class that were given one prediction.</summary>
    public double this[int actual, int predicted] => _weights.GetValueOrDefault((actual, predicted));

    /// <summary>One class against all the others.</summary>
    public Outcome OutcomeOf(int place)
    {
        double missed = 0;
        double falseAlarms = 0;
        double passed = 0;
        foreach (((int actual, int predicted), double weight) in _weights)
        {
            missed += actual == place && predicted != place ? weight : 0;
            falseAlarms += actual != place && predicted == place ? weight : 0;
            passed += actual != place && predicted != place ? weight : 0;
        }

        return new Outcome(this[place, place], missed, falseAlarms, passed);
    }
}
