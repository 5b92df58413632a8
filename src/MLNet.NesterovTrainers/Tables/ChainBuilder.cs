using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Runtime;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Interop;

namespace MLNet.NesterovTrainers.Tables;

/// <summary>A vector column of a chain, and what each of its slots is.</summary>
internal sealed record FeatureBlock(string Column, IReadOnlyList<TableFeature> Features);

/// <summary>Collects stock transformers into a chain. None of them reads the user's rows to be fitted.</summary>
internal sealed class ChainBuilder(TransformsCatalog catalog, IDataView input, string output)
{
    private readonly List<ITransformer> _links = [];
    private readonly List<string> _workingColumns = [];

    public TransformsCatalog Catalog => catalog;

    public IHostEnvironment Environment { get; } = MLNetInternals.GetEnvironment(catalog);

    /// <summary>The rows as the chain so far leaves them.</summary>
    public IDataView View { get; private set; } = input;

    /// <summary>Names a working column, which the end of the chain drops.</summary>
    public string NewName()
    {
        _workingColumns.Add(FormattableString.Invariant($"{output}.Working{_workingColumns.Count}"));
        return _workingColumns[^1];
    }

    public void Add(ITransformer transformer)
    {
        _links.Add(transformer);
        View = transformer.Transform(View);
    }

    /// <summary>Adds an estimator that learns nothing from rows.</summary>
    public void Add(IEstimator<ITransformer> estimator) => Add(estimator.Fit(View));

    public void Convert(IEnumerable<(string Output, string Input)> columns, DataKind kind)
    {
        InputOutputColumnPair[] pairs = [.. columns.Select(column => new InputOutputColumnPair(column.Output, column.Input))];
        if (pairs.Length > 0)
        {
            Add(catalog.Conversion.ConvertType(pairs, kind));
        }
    }

    /// <summary>Applies an expression to each of some columns, in place.</summary>
    public void Apply(string expression, params string[] columns)
    {
        if (columns.Length > 0)
        {
            Add(InternalTransformers.Expression(Environment, columns, expression));
        }
    }

    /// <summary>Maps each slot linearly, in place, so that its low becomes 0 and its high 1. A min-max normaliser does that.</summary>
    public void Rescale(string column, double[] lows, double[] highs)
    {
        bool isSingle = ((VectorDataViewType)View.Schema[column].Type).ItemType == NumberDataViewType.Single;
        SmallView ends = isSingle
            ? SmallView.OfVectors(column, NumberDataViewType.Single, ToSingles(lows), ToSingles(highs))
            : SmallView.OfVectors(column, NumberDataViewType.Double, lows, highs);
        Add(catalog.NormalizeMinMax(column, fixZero: false).Fit(ends));
    }

    /// <summary>Replaces each slot's missing values, in place.</summary>
    public void ReplaceMissing(string column, double[] replacements)
    {
        var row = SmallView.OfVectors(column, NumberDataViewType.Single, ToSingles(replacements));
        Add(catalog.ReplaceMissingValues(column, replacementMode: Microsoft.ML.Transforms.MissingValueReplacingEstimator.ReplacementMode.Maximum).Fit(row));
    }

    /// <summary>Maps the texts of each of some columns to their places in its vocabulary, in place. An unknown text gets the missing key.</summary>
    public void MapToKeys(params (string Column, string[] Vocabulary)[] columns)
    {
        var words = new SmallView([.. columns.Select(each => SmallView.TextColumn(each.Column, each.Vocabulary))]);
        InputOutputColumnPair[] pairs = Array.ConvertAll(columns, each => new InputOutputColumnPair(each.Column));
        Add(catalog.Conversion.MapValueToKey(pairs, maximumNumberOfKeys: int.MaxValue).Fit(words));
    }

    public ITransformer Finish()
    {
        Add(catalog.DropColumns([.. _workingColumns.Where(name => View.Schema.GetColumnOrNull(name) is not null)]));
        return new TransformerChain<ITransformer>([.. _links]);
    }

    private static float[] ToSingles(double[] values) => Array.ConvertAll(values, value => (float)value);
}
