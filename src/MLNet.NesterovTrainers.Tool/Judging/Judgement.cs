namespace MLNet.NesterovTrainers.Tool;

/// <summary>
/// What a model said of some rows, beside what was true, and the figures that follow. Every figure counts a row by its
/// weight. A figure that these rows cannot give, such as the AUC of rows of one class, is NaN.
/// </summary>
/// <param name="Classes">Of two classes, the first is the positive one.</param>
/// <param name="Actual">Each row's true class, as a place in <paramref name="Classes"/>.</param>
/// <param name="Predicted">Each row's predicted class, as a place in <paramref name="Classes"/>.</param>
/// <param name="Probabilities">For each row, the probability of each class. Null if the model gives none.</param>
/// <param name="Weights">How many rows each row counts for. Null if all count once.</param>
internal sealed record Judgement(
    string[] Classes, int[] Actual, int[] Predicted, double[][]? Probabilities, double[]? Weights)
{
    // ML.NET's multiclass evaluator has the same floor. Without it, one row could make the log-loss infinite.
    private const double LeastProbability = 1e-15;

    public int Rows => Actual.Length;

    /// <summary>The sum of the rows' weights.</summary>
    public double TotalWeight => Weights?.Sum() ?? Rows;

    /// <summary>How many rows of equal weight would give figures as certain as these rows do.</summary>
    public double EffectiveRows => Weights is null ? Rows : Math.Pow(TotalWeight, 2) / Weights.Sum(each => each * each);

    /// <summary>The share of the rows whose class was predicted.</summary>
    public double Accuracy => MeanOf(row => Predicted[row] == Actual[row] ? 1 : 0);

    /// <summary>The place of the class that most of these rows have. Of classes that tie, it is the first.</summary>
    public int CommonestClass
    {
        get
        {
            double[] weights = WeightOfEachClass();
            return Array.IndexOf(weights, weights.Max());
        }
    }

    /// <summary>The accuracy of always guessing the commonest class.</summary>
    public double BaselineAccuracy => WeightOfEachClass().Max() / TotalWeight;

    /// <summary>
    /// The chance that a positive row has a higher probability than a negative one, where a tie counts half.
    /// It is NaN for more than two classes.
    /// </summary>
    public double Auc => Thresholds()?.Auc ?? double.NaN;

    /// <summary>The mean of minus the natural logarithm of the probability that the true class was given.</summary>
    public double LogLoss => Probabilities is null
        ? double.NaN
        : MeanOf(row => Surprise(Probabilities[row][Actual[row]]));

    /// <summary>The log-loss of giving every row each class's share of these rows.</summary>
    public double BaselineLogLoss
    {
        get
        {
            double total = TotalWeight;
            double[] weights = WeightOfEachClass();
            return MeanOf(row => Surprise(weights[Actual[row]] / total));
        }
    }

    public double WeightOf(int row) => Weights?[row] ?? 1;

    /// <summary>Which classes were taken for which.</summary>
    public Confusion Confusion() => new(this);

    /// <summary>What each threshold catches and costs. Null without probabilities, or for many classes.</summary>
    public ThresholdCurve? Thresholds() => Probabilities is not null && Classes.Length == 2 ? new(Claims()) : null;

    /// <summary>Whether the probabilities came true, from the lowest to the highest. Empty without any.</summary>
    public CalibrationBin[] Calibration(int mostBins = 10) => CalibrationBin.AllOf(Claims(), mostBins);

    /// <summary>
    /// The probabilities that a user sees, from the lowest on: of the positive class among two, and else of the
    /// predicted class. Rows with the same probability are merged, so that no figure depends on the rows' order.
    /// </summary>
    private Claim[] Claims()
    {
        if (Probabilities is null)
        {
            return [];
        }

        int ClaimedClass(int row) => Classes.Length == 2 ? 0 : Predicted[row];

        int[] rows = [.. Enumerable.Range(0, Rows).Where(row => WeightOf(row) > 0)];
        double[] probabilities = Array.ConvertAll(rows, row => Probabilities[row][ClaimedClass(row)]);
        if (Array.Exists(probabilities, double.IsNaN))
        {
            throw new InvalidOperationException("The model gave a row no probability, so it cannot be judged.");
        }

        Array.Sort(probabilities, rows);
        List<Claim> claims = [];
        for (int k = 0; k < rows.Length; k++)
        {
            if (k == 0 || probabilities[k] != probabilities[k - 1])
            {
                claims.Add(new Claim(probabilities[k], True: 0, False: 0));
            }

            int row = rows[k];
            Claim last = claims[^1];
            claims[^1] = Actual[row] == ClaimedClass(row)
                ? last with { True = last.True + WeightOf(row) }
                : last with { False = last.False + WeightOf(row) };
        }

        return [.. claims];
    }

    private static double Surprise(double probability) => Math.Log(1 / Math.Max(probability, LeastProbability));

    private double[] WeightOfEachClass()
    {
        double[] weights = new double[Classes.Length];
        for (int row = 0; row < Rows; row++)
        {
            weights[Actual[row]] += WeightOf(row);
        }

        return weights;
    }

    private double MeanOf(Func<int, double> valueOf)
    {
        double sum = 0;
        for (int row = 0; row < Rows; row++)
        {
            sum += WeightOf(row) * valueOf(row);
        }

        return sum / TotalWeight;
    }
}
