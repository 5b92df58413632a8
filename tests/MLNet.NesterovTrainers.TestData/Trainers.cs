using Microsoft.ML;
using Microsoft.ML.Calibrators;
using Microsoft.ML.Trainers;

namespace MLNet.NesterovTrainers.TestData;

/// <summary>Fits whichever trainer a pair of penalties calls for.</summary>
public static class Trainers
{
    /// <summary>The options of each trainer.</summary>
    public static NesterovTrainerOptions[] Both(Action<NesterovTrainerOptions>? configure = null)
    {
        NesterovTrainerOptions[] both = [new NesterovSrsgTrainer.Options(), new NesterovPsgTrainer.Options()];
        Array.ForEach(both, options => configure?.Invoke(options));
        return both;
    }

    /// <summary>PSG if there is no L1 penalty, and SRSG otherwise.</summary>
    public static LinearBinaryModelParameters Fit(IDataView view, float l1, float l2, Action<NesterovTrainerOptions>? configure = null)
    {
        NesterovTrainerOptions options = l1 > 0
            ? new NesterovSrsgTrainer.Options { L1Regularization = l1, L2Regularization = l2 }
            : new NesterovPsgTrainer.Options { L2Regularization = l2 };
        configure?.Invoke(options);
        return Fit(view, options);
    }

    public static LinearBinaryModelParameters Fit(IDataView view, NesterovTrainerOptions options, LinearModelParameters? start = null)
    {
        BinaryClassificationCatalog.BinaryClassificationTrainers catalog = new MLContext(1).BinaryClassification.Trainers;
        if (options is NesterovSrsgTrainer.Options srsg)
        {
            return (start is null ? catalog.NesterovSrsg(srsg).Fit(view) : catalog.NesterovSrsg(srsg).Fit(view, start)).Model;
        }

        NesterovPsgTrainer psg = catalog.NesterovPsg((NesterovPsgTrainer.Options)options);
        return (start is null ? psg.Fit(view) : psg.Fit(view, start)).Model;
    }

    public static LinearBinaryModelParameters Update(IDataView view, NesterovTrainerOptions options, LinearModelParameters model, long earlierRows)
    {
        BinaryClassificationCatalog.BinaryClassificationTrainers catalog = new MLContext(1).BinaryClassification.Trainers;
        return (options is NesterovSrsgTrainer.Options srsg
            ? catalog.NesterovSrsg(srsg).Update(view, model, earlierRows)
            : catalog.NesterovPsg((NesterovPsgTrainer.Options)options).Update(view, model, earlierRows)).Model;
    }

    /// <summary>Updates a model with one batch after another. The count of earlier rows goes no higher than <paramref name="cap"/>.</summary>
    public static IEnumerable<LinearBinaryModelParameters> Updates(IEnumerable<Dataset> batches, NesterovTrainerOptions options, LinearBinaryModelParameters model, long earlierRows, long cap = long.MaxValue)
    {
        foreach (Dataset batch in batches)
        {
            yield return model = Update(batch.View(), options, model, Math.Min(earlierRows, cap));
            earlierRows += batch.Rows.Count;
        }
    }

    public static CalibratedModelParametersBase<LinearBinaryModelParameters, PlattCalibrator> FitWithProbabilities(IDataView view, NesterovTrainerOptions options)
    {
        BinaryClassificationCatalog.BinaryClassificationTrainers catalog = new MLContext(1).BinaryClassification.Trainers;
        return (options is NesterovSrsgTrainer.Options srsg ? catalog.NesterovSrsg(srsg).WithProbabilities() : catalog.NesterovPsg((NesterovPsgTrainer.Options)options).WithProbabilities())
            .Fit(view).Model;
    }

    public static NesterovMulticlassTrainer Multiclass(NesterovTrainerOptions options)
    {
        MulticlassClassificationCatalog.MulticlassClassificationTrainers catalog = new MLContext(1).MulticlassClassification.Trainers;
        return options is NesterovSrsgTrainer.Options srsg ? catalog.NesterovSrsg(srsg) : catalog.NesterovPsg((NesterovPsgTrainer.Options)options);
    }

    public static TrainingReport Report(this LinearBinaryModelParameters model) => model.GetTrainingReport() ?? throw new InvalidOperationException("The model has no report.");
}
