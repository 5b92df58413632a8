using Microsoft.ML;
using Microsoft.ML.Calibrators;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers;
using Microsoft.ML.Transforms;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Interop;
using MLNet.NesterovTrainers.Tracing;

namespace MLNet.NesterovTrainers.Scorecards;

/// <summary>How a pipeline gets from its features to its scores, probabilities and label.</summary>
/// <param name="Place">The place of the last predictor among the steps.</param>
/// <param name="Linear">That predictor.</param>
internal sealed record Prediction(int Place, LinearPredictor Linear)
{
    public const string ScoreColumn = "Score";
    public const string ProbabilityColumn = "Probability";
    public const string LabelColumn = "PredictedLabel";

    public static readonly string[] Outputs = [ScoreColumn, ProbabilityColumn, LabelColumn];

    /// <summary>Empty for a binary model.</summary>
    public string[] Classes { get; private init; } = [];

    public double Threshold { get; private init; }

    public ScorecardProbability Probability { get; private init; }

    /// <summary>The place of the step that makes the probabilities: the predictor, or a calibrator after it.</summary>
    public int ProbabilityPlace { get; private init; } = Place;

    /// <summary>For each score, the line that turns it into log-odds. Empty without calibrators.</summary>
    public (double Slope, double Offset)[] LogOdds { get; private init; } = [];

    public static Prediction Read(PipelineStep[] steps)
    {
        if (Array.Find(steps, step => !step.IsMLNets) is { } foreign)
        {
            throw Refusal.Because(
                $"{Refusal.NameOf(foreign.Transformer)} is not part of ML.NET, and may change any column.");
        }

        int place = Array.FindLastIndex(steps, IsPredictor);
        if (place < 0)
        {
            throw Refusal.Because("It has no predictor.");
        }

        PipelineStep step = steps[place];
        object model = ((IPredictionTransformer<object>)step.Transformer).Model;
        LinearPredictor linear = LinearPredictor.Of(step)
            ?? throw Refusal.Because($"Its predictor, {Describe(model)}, is not a linear classifier.");
        var prediction = new Prediction(place, linear);
        prediction = step.Result.Schema[ScoreColumn].Type is VectorDataViewType
            ? prediction.OfManyClasses(model, step.Result.Schema)
            : prediction.OfTwoClasses(model);
        for (int later = place + 1; later < steps.Length; later++)
        {
            prediction = prediction.Then(steps[later], later);
        }

        return prediction;
    }

    private static bool IsPredictor(PipelineStep step) =>
        step.Transformer is IPredictionTransformer<object> { Model: not ICalibrator };

    private static string Describe(object model) => model switch
    {
        CalibratedModelParametersBase calibrated => Describe(calibrated.SubModel),
        OneVersusAllModelParameters each => $"OneVersusAll of {Describe(MLNetInternals.GetSubModels(each).First())}",
        _ => Refusal.NameOf(model),
    };

    // ML.NET's probability is 1 / (1 + exp(Slope · score + Offset)), so both signs turn.
    private static (double Slope, double Offset) LogOddsOf(ICalibrator calibrator) =>
        calibrator is PlattCalibrator platt
            ? (-platt.Slope, -platt.Offset)
            : throw Refusal.Because($"Its probabilities come from {Refusal.NameOf(calibrator)}. Use Platt's.");

    private Prediction OfTwoClasses(object model)
    {
        (float threshold, string column) = StockParameters.ThresholdOf(Linear.Transformer);
        if (column != ScoreColumn || float.IsNaN(threshold))
        {
            throw Refusal.Because($"Its threshold, of column '{column}', is not a number that applies to the score.");
        }

        Prediction raw = this with { Threshold = threshold };
        return model is CalibratedModelParametersBase calibrated ? raw.CalibratedBy(calibrated.Calibrator, Place) : raw;
    }

    private Prediction OfManyClasses(object model, DataViewSchema output)
    {
        Prediction raw = this with { Classes = ClassNames.Of(output[LabelColumn], Linear.Models.Length) };
        if (model is MaximumEntropyModelParameters)
        {
            return raw with { Probability = ScorecardProbability.Softmax };
        }

        if (model is not OneVersusAllModelParameters each)
        {
            return raw;
        }

        var calibrated = MLNetInternals.GetSubModels(each).Cast<CalibratedModelParametersBase>();
        return StockParameters.OutputFormulaOf(each) switch
        {
            "Raw" => raw,
            "ProbabilityNormalization" => raw with
            {
                Probability = ScorecardProbability.NormalizedLogistic,
                LogOdds = [.. calibrated.Select(part => LogOddsOf(part.Calibrator))],
            },
            string formula => throw Refusal.Because($"Its OneVersusAll joins its scores by {formula}."),
        };
    }

    private Prediction CalibratedBy(ICalibrator calibrator, int place) => this with
    {
        Probability = ScorecardProbability.Logistic,
        LogOdds = [LogOddsOf(calibrator)],
        ProbabilityPlace = place,
    };

    /// <summary>Takes in a step after the predictor. It may calibrate the score, or spell the label out.</summary>
    private Prediction Then(PipelineStep step, int place)
    {
        if (Array.Find(Outputs, step.Makes) is not { } changed)
        {
            return this;
        }

        if (step.Transformer is ISingleFeaturePredictionTransformer<ICalibrator> calibrator && Classes.Length == 0)
        {
            return CalibratedBy(calibrator.Model, place);
        }

        bool spellsLabel = changed == LabelColumn
            && step.Transformer is KeyToValueMappingTransformer spelling
            && StockParameters.ColumnsOf(spelling).Contains((LabelColumn, LabelColumn));
        return spellsLabel
            ? this
            : throw Refusal.Because($"{Refusal.NameOf(step.Transformer)} changes '{changed}' after the predictor.");
    }
}
