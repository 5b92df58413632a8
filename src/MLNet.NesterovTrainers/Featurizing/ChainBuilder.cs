using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Runtime;
using Microsoft.ML.Transforms;
using MLNet.NesterovTrainers.Interop;
using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Featurizing;

/// <summary>A vector column of a chain, and the term of each of its slots.</summary>
internal sealed record FeatureBlock(string Column, IReadOnlyList<Term> Terms);

/// <summary>Collects stock transformers into a chain. None of them reads the user's rows to be fitted.</summary>
/// <param name="catalog">The transforms.</param>
/// <param name="input">The schema of the rows.</param>
/// <param name="output">The column that the chain is to make.</param>
internal sealed class ChainBuilder(TransformsCatalog catalog, DataViewSchema input, string output)
{
    private readonly List<ITransformer> _links = [];
    private readonly HashSet<string> _takenNames = [output, .. input.Select(column => column.Name)];
    private readonly List<string> _workingColumns = [];

    // No rows, in the columns that the chain so far gives.
    private IDataView _view = SmallView.Empty(input);

    public TransformsCatalog Catalog => catalog;

    public IHostEnvironment Environment { get; } = MLNetInternals.GetEnvironment(catalog);

    /// <summary>Names a working column, which the end of the chain drops.</summary>
    public string NewName(string? wanted = null)
    {
        string name = wanted ?? FormattableString.Invariant($"{output}.Working{_workingColumns.Count}");
        while (!_takenNames.Add(name))
        {
            name += "'";
        }

        _workingColumns.Add(name);
        return name;
    }

    public void Add(ITransformer transformer)
    {
        _links.Add(transformer);
        _view = transformer.Transform(_view);
    }

    /// <summary>Adds an estimator that learns nothing from rows.</summary>
    public void Add(IEstimator<ITransformer> estimator) => Add(estimator.Fit(_view));

    public void Convert(IEnumerable<(string Output, string Input)> columns, DataKind kind)
    {
        InputOutputColumnPair[] pairs = [.. columns.Select(each => new InputOutputColumnPair(each.Output, each.Input))];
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

    /// <summary>Maps each slot linearly, in place, so that its low becomes 0 and its high 1.</summary>
    public void Rescale(string column, double[] lows, double[] highs)
    {
        // A min-max normaliser does that.
        bool isSingle = ((VectorDataViewType)_view.Schema[column].Type).ItemType == NumberDataViewType.Single;
        SmallView ends = isSingle
            ? SmallView.OfVectors(column, NumberDataViewType.Single, ToSingles(lows), ToSingles(highs))
            : SmallView.OfVectors(column, NumberDataViewType.Double, lows, highs);
        Add(catalog.NormalizeMinMax(column, fixZero: false).Fit(ends));
    }

    /// <summary>Replaces each slot's missing values, in place.</summary>
    public void ReplaceMissing(string column, double[] replacements)
    {
        var row = SmallView.OfVectors(column, NumberDataViewType.Single, ToSingles(replacements));
        const MissingValueReplacingEstimator.ReplacementMode Mode =
            MissingValueReplacingEstimator.ReplacementMode.Maximum;
        Add(catalog.ReplaceMissingValues(column, replacementMode: Mode).Fit(row));
    }

    /// <summary>
    /// Maps the texts of each column to their places in its vocabulary, in place. Others get the missing key.
    /// </summary>
    public void MapToKeys(params (string Column, string[] Vocabulary)[] columns)
    {
        var words = new SmallView([.. columns.Select(each => SmallView.TextColumn(each.Column, each.Vocabulary))]);
        InputOutputColumnPair[] pairs = Array.ConvertAll(columns, each => new InputOutputColumnPair(each.Column));
        Add(catalog.Conversion.MapValueToKey(pairs, maximumNumberOfKeys: int.MaxValue).Fit(words));
    }

    /// <summary>Joins blocks into one.</summary>
    public FeatureBlock Concatenate(string column, IReadOnlyList<FeatureBlock> blocks)
    {
        // An alias that is the column's own name keeps its slots' names as they are.
        var aliased = blocks.Select(block => (block.Column, (string?)block.Column));
        Add(InternalTransformers.Concatenate(Environment, column, aliased));
        return new FeatureBlock(column, [.. blocks.SelectMany(block => block.Terms)]);
    }

    public TransformerChain<ITransformer> Finish()
    {
        Add(catalog.DropColumns([.. _workingColumns]));
        return new TransformerChain<ITransformer>([.. _links]);
    }

    private static float[] ToSingles(double[] values) => Array.ConvertAll(values, value => (float)value);
}
