using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers;

namespace MLNet.NesterovTrainers.Tool;

/// <summary>One trainer's means over the folds. Only two classes have an AUC.</summary>
internal sealed record Grade(string Trainer, double Accuracy, double? Auc, double Weights);

/// <summary>Cross-validates and fits models of a table.</summary>
internal sealed class TableStudy
{
    private const int Folds = LabelledTable.LeastPerClass;

    private readonly MLContext _ml = new(seed: 1);
    private readonly LabelledTable _table;
    private readonly ColumnsView _rows;
    private readonly bool _isBinary;
    private readonly bool _searchesForPairs;

    public TableStudy(LabelledTable table, bool searchesForPairs = true)
    {
        _searchesForPairs = searchesForPairs;
        _table = table;
        _rows = table.ToView();
        _isBinary = table.Classes.Length == 2;
    }

    public DataViewSchema Schema => _rows.Schema;

    /// <summary>Grades SRSG, and ML.NET's logistic regression on the same features.</summary>
    public Grade[] CrossValidate()
    {
        // Dealing out one class after the other gives every fold its share of each.
        int[] shuffled = _table.ShuffledRows();
        int[] dealt = [.. shuffled.OrderBy(row => Array.IndexOf(_table.Classes, _table.Labels[row]))];
        List<Grade> grades = [];
        for (int fold = 0; fold < Folds; fold++)
        {
            IDataView train = _table.Subset([.. dealt.Where((_, i) => i % Folds != fold)]).ToView();
            IDataView test = _table.Subset([.. dealt.Where((_, i) => i % Folds == fold)]).ToView();

            // The search for pairs reads the label, so it must not see the rows that judge it.
            ITransformer featurizer = Featurizer().Fit(train);
            train = _ml.Data.Cache(featurizer.Transform(train));
            test = featurizer.Transform(test);
            grades.Add(Judge("NesterovSrsg", Srsg().Fit(train), test));
            grades.Add(Judge(_isBinary ? "LbfgsLogisticRegression" : "LbfgsMaximumEntropy", Lbfgs().Fit(train), test));
        }

        return
        [
            .. grades.GroupBy(grade => grade.Trainer)
                .Select(folds => new Grade(
                    folds.Key,
                    folds.Average(each => each.Accuracy),
                    folds.Average(each => each.Auc),
                    folds.Average(each => each.Weights))),
        ];
    }

    /// <summary>Fits on all rows, and saves the model.</summary>
    public ITransformer FitAndSave(string path, List<string> warnings)
    {
        Advice.Collect(_ml, warnings);
        ITransformer model = Featurizer().Append(Srsg()).Fit(_rows);
        _ml.Model.Save(model, Schema, path);
        return model;
    }

    private IEstimator<ITransformer> Featurizer() => TableFeatures.Of(_ml, _table, _searchesForPairs);

    private IEstimator<ITransformer> Srsg()
    {
        var options = new NesterovSrsgTrainer.Options { Loss = NesterovLoss.SquaredHinge };
        return _isBinary
            ? _ml.BinaryClassification.Trainers.NesterovSrsg(options)
            : _ml.MulticlassClassification.Trainers.NesterovSrsg(options);
    }

    // One thread gives the same model on every run.
    private IEstimator<ITransformer> Lbfgs() => _isBinary
        ? _ml.BinaryClassification.Trainers.LbfgsLogisticRegression(
            new LbfgsLogisticRegressionBinaryTrainer.Options { NumberOfThreads = 1 })
        : _ml.MulticlassClassification.Trainers.LbfgsMaximumEntropy(
            new LbfgsMaximumEntropyMulticlassTrainer.Options { NumberOfThreads = 1 });

    private Grade Judge(string trainer, ITransformer model, IDataView test)
    {
        IDataView scored = model.Transform(test);
        int weights = model.GetNonZeroWeights(test.Schema).Count;
        if (_isBinary)
        {
            BinaryClassificationMetrics metrics = _ml.BinaryClassification.EvaluateNonCalibrated(scored);
            return new Grade(trainer, metrics.Accuracy, metrics.AreaUnderRocCurve, weights);
        }

        double accuracy = scored.GetColumn<uint>("Label")
            .Zip(scored.GetColumn<uint>("PredictedLabel"))
            .Average(row => row.First == row.Second ? 1 : 0);
        return new Grade(trainer, accuracy, Auc: null, weights);
    }
}
