using Microsoft.Extensions.Logging;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers;

/// <summary>The options that all the trainers have. A trainer copies them when it is made.</summary>
public abstract class NesterovTrainerOptions
{
    private protected NesterovTrainerOptions()
    {
    }

    /// <summary>The label column: Boolean, or a key for the multiclass trainers.</summary>
    public string LabelColumnName { get; set; } = "Label";

    /// <summary>The feature column: a known-size vector of Single, sparse or dense.</summary>
    public string FeatureColumnName { get; set; } = "Features";

    /// <summary>
    /// The Single column of example weights, if any. Weight 3 counts as three copies of a row, and weight 0 as none.
    /// </summary>
    public string? ExampleWeightColumnName { get; set; }

    /// <summary>
    /// A column of numbers, text or keys, if any. Rows with the same value, such as one customer's, stay in one fold
    /// of <see cref="RegularizationSearch"/> and of WithProbabilities. Copies of a row stay together without it.
    /// </summary>
    public string? SamplingKeyColumnName { get; set; }

    /// <summary>How to take steps. The default is <see cref="NesterovMethod.Certified"/>.</summary>
    public NesterovMethod Method { get; set; }

    /// <summary>
    /// The loss. If it is unset, it is the hinge; but if the regularization is unset too and the hinge model gives many
    /// rows of both classes the same score, every method but <see cref="NesterovMethod.Stochastic"/> uses the squared
    /// hinge. The report says which.
    /// </summary>
    public NesterovLoss? Loss { get; set; }

    /// <summary>
    /// Whether the penalty acts on each feature in units of its own standard deviation, so that a raw table needs no
    /// normaliser. A feature that is non-zero in under 20 rows counts as if it were in 20.
    /// The weights are still in the units of the input, and a constant feature gets none.
    /// </summary>
    public bool StandardizeFeatures { get; set; }

    /// <summary>
    /// Limits on weights, and features that are always in or out. A later rule for a feature replaces an earlier one.
    /// </summary>
    public IReadOnlyList<FeatureRule>? FeatureRules { get; set; }

    /// <summary>
    /// Whether every weight must be zero or more, whatever <see cref="FeatureRules"/> allow. The bias stays free.
    /// </summary>
    public bool EnforceNonNegativity { get; set; }

    /// <summary>Whether the model has a bias, which is never penalised. The default is true.</summary>
    public bool FitBias { get; set; } = true;

    /// <summary>
    /// A factor on the weight of every positive row, applied after <see cref="BalanceClasses"/>. The default is 1.
    /// </summary>
    public float PositiveInstanceWeight { get; set; } = 1;

    /// <summary>Whether to give every class the same total weight.</summary>
    public bool BalanceClasses { get; set; }

    /// <summary>
    /// Training stops once the objective is proven to be within this fraction of the optimum. The default is 0.01.
    /// </summary>
    public double ConvergenceTolerance { get; set; } = 0.01;

    /// <summary>
    /// The most passes over the data for one penalty. The default falls with the size of the data, so that a fit ends
    /// soon; for <see cref="NesterovMethod.Restarted"/> it is 100.
    /// </summary>
    public int? MaximumNumberOfIterations { get; set; }

    /// <summary>
    /// Whether to pick the strength of the penalty by stratified cross-validation. Leave the strength unset if so.
    /// </summary>
    public RegularizationSearch RegularizationSearch { get; set; }

    /// <summary>
    /// The folds of <see cref="RegularizationSearch"/> and of WithProbabilities; fewer if a class has fewer rows. The
    /// default is 5.
    /// </summary>
    public int NumberOfFolds { get; set; } = 5;

    /// <summary>
    /// The rows in each step of <see cref="NesterovMethod.Stochastic"/>. The default is 1, as in the paper.
    /// </summary>
    public int BatchSize { get; set; } = 1;

    /// <summary>
    /// A factor on the step size of <see cref="NesterovMethod.Stochastic"/>. The default is 1, as in the paper.
    /// </summary>
    public float StepScale { get; set; } = 1;

    /// <summary>
    /// The seed of the row order and of the folds. The default is the MLContext's seed, or 0 if it has none.
    /// </summary>
    public int? Seed { get; set; }

    /// <summary>The most threads to use. The default is all cores. The model does not depend on it.</summary>
    public int? NumberOfThreads { get; set; }

    /// <summary>
    /// The memory for the trainer's copy of the feature values; the rest goes to a temporary file. By default, the fits
    /// of a process share half of the memory that .NET may use. The model does not depend on it.
    /// </summary>
    public long? MemoryBudgetInBytes { get; set; }

    /// <summary>
    /// The folder for rows past <see cref="MemoryBudgetInBytes"/>. The default is MLContext.TempFilePath.
    /// </summary>
    public string? TemporaryDirectory { get; set; }

    /// <summary>Receives the messages that also go to MLContext.Log.</summary>
    public ILogger? Logger { get; set; }

    /// <summary>
    /// Told of each pass, on the thread that called Fit. Measuring the iterate for it takes one more read of the rows
    /// each time.
    /// </summary>
    public IProgress<TrainingProgress>? Progress { get; set; }

    /// <summary>Ends a fit with an <see cref="OperationCanceledException"/>.</summary>
    public CancellationToken CancellationToken { get; set; }

    /// <summary>A copy whose values have been checked.</summary>
    internal NesterovTrainerOptions CheckedCopy()
    {
        var copy = (NesterovTrainerOptions)MemberwiseClone();
        copy.Check();
        copy.FeatureRules = FeatureRules?.Select(rule => rule.CheckedCopy()).ToArray();
        return copy;
    }

    private protected virtual void Check()
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(LabelColumnName);
        ArgumentException.ThrowIfNullOrWhiteSpace(FeatureColumnName);
        Require.That(ExampleWeightColumnName, ExampleWeightColumnName is not "", "must be null or name a column");
        Require.That(SamplingKeyColumnName, SamplingKeyColumnName is not "", "must be null or name a column");
        Require.That(TemporaryDirectory, TemporaryDirectory is not "", "must be null or name a folder");
        Require.That(FeatureRules, FeatureRules?.All(rule => rule is not null) != false, "must not hold null");
        Require.That(Method, Enum.IsDefined(Method), "must be Certified, Stochastic or Restarted");
        Require.That(Loss, Enum.IsDefined(Loss ?? default), "must be unset, Hinge or SquaredHinge");
        Require.That(
            RegularizationSearch, Enum.IsDefined(RegularizationSearch), "must be None, BestScore or OneStandardError");
        Require.That(ConvergenceTolerance, ConvergenceTolerance is >= 0 and < 1, "must be at least 0 and below 1");
        Require.Positive(PositiveInstanceWeight);
        Require.Positive(StepScale);
        Require.AtLeast(BatchSize, 1);
        Require.AtLeast(NumberOfFolds, 2);
        Require.AtLeast(MaximumNumberOfIterations ?? 1, 1, nameof(MaximumNumberOfIterations));
        Require.AtLeast(NumberOfThreads ?? 1, 1, nameof(NumberOfThreads));
        Require.AtLeast(MemoryBudgetInBytes ?? 1, 1, nameof(MemoryBudgetInBytes));
    }

    private protected void CheckBudget(int? budget)
    {
        Require.AtLeast(budget ?? 0, 0, "MaximumNonZeroWeights");
        Require.That(
            Method,
            budget is null || Method == NesterovMethod.Certified,
            "must be Certified when MaximumNonZeroWeights is set");
    }

    /// <summary>Checks the strength that <see cref="RegularizationSearch"/> would pick.</summary>
    private protected void CheckStrength(float? strength, string name)
    {
        Require.NotNegative(strength ?? 0, name);
        Require.That(
            strength,
            strength is null || RegularizationSearch == RegularizationSearch.None,
            "must be left unset when RegularizationSearch picks it",
            name);
    }
}
