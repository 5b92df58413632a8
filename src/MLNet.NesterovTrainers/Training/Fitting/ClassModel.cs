using MLNet.NesterovTrainers.Data;

namespace MLNet.NesterovTrainers.Training;

/// <summary>One class's part of a multiclass model.</summary>
internal sealed record ClassModel(FeatureModel Model, TrainingReport Report)
{
    /// <summary>Far below any real score, so that a class without rows is never predicted.</summary>
    public const float AbsentBias = -1e6f;

    public Penalty Strengths => Penalty.ElasticNet(Report.L1Regularization, Report.L2Regularization);

    public bool HasCollapsed { get; init; }

    /// <summary>The scale of the training scores, if probabilities are to be fitted.</summary>
    public ScoreScale Scale { get; init; }

    public static bool IsAbsent(FeatureModel model) => model.Bias == AbsentBias && model.NonZeros == 0;

    public static ClassModel Of(Solution solution, TrainingData data) =>
        new(FeatureModel.Of(solution.Model, data.Columns), solution.Report(data.SkippedRows)) { HasCollapsed = solution.HasCollapsed };

    /// <summary>A class without rows. Its zeros are stored as the other classes' weights are, so that a NaN feature makes its score NaN too.</summary>
    public static ClassModel Absent(NesterovLoss loss, TrainingData data) => Of(Solution.Unchanged(new LinearModel(new float[data.Rows.Width], AbsentBias), loss), data);
}
