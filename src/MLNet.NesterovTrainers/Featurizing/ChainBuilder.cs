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
/// <param name="input">The schema of the rows.</param>
/// <param name="output">The column that the chain is to make.</param>
internal sealed class ChainBuilder(DataViewSchema input, string output)
{
    private readonly List<ITransformer> _links = [];
    private readonly HashSet<string> _takenNames = [output, .. input.Select(column => column.Name)];
    private readonly List<string> _workingColumns = [];

    /// <summary>No rows, in the columns that the chain so far gives.</summary>
    public IDataView View { get; private set; } = SmallView.Empty(input);

    /// <summary>
    /// An MLContext keeps a record of each estimator that has reported progress, for good. A chain fits about ten, so
    /// they get a context of their own, which is freed with the chain.
    /// </summary>
    public TransformsCatalog Catalog { get; } = new MLContext(seed: 1).Transforms;

    public IHostEnvironment Environment => MLNetInternals.GetEnvironment(Catalog);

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
        View = transformer.Transform(View);
    }

    /// <summary>Adds an estimator that learns nothing from rows.</summary>
    public void Add(IEstimator<ITransformer> estimator) => Add(estimator.Fit(View));

    public void Convert(IEnumerable<(string Output, string Input)> columns, DataKind kind)
    {
        InputOutputColumnPair[] pairs = [.. columns.Select(each => new InputOutputColumnPair(each.Output, each.Input))];
        if (pairs.Length > 0)
        {
            Add(Catalog.Conversion.ConvertType(pairs, kind));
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

    /// <summary>Takes a step for each slot of some vectors, in place.</summary>
    public void Rescale(IEnumerable<(string Column, RescaleStep[] Slots)> columns)
    {
        // A min-max normaliser maps the lowest value that it has seen to 0, and the highest to 1.
        var ends = new SmallView(
        [
            .. columns.Select(each => VectorColumn(
                each.Column,
                Array.ConvertAll(each.Slots, step => step.Low),
                Array.ConvertAll(each.Slots, step => step.High))),
        ]);
        Add(Catalog.NormalizeMinMax(InPlace(ends), fixZero: false).Fit(ends));
    }

    /// <summary>Multiplies each slot by its scale, in place. A sparse vector stays sparse.</summary>
    public void Multiply(string column, IEnumerable<float> scales)
    {
        // With fixZero, a min-max normaliser divides by the largest value that it has seen.
        // It makes a constant slot zero, so it must see a row of zeros too.
        double[] largest = [.. scales.Select(scale => (double)(1 / scale))];
        var ends = new SmallView(VectorColumn(column, new double[largest.Length], largest));
        Add(Catalog.NormalizeMinMax(column, fixZero: true).Fit(ends));
    }

    /// <inheritdoc cref="Rescale"/>
    public void ReplaceMissing(IEnumerable<(string Column, ReplaceMissingStep[] Slots)> columns)
    {
        var row = new SmallView(
            [.. columns.Select(each => VectorColumn(each.Column, Array.ConvertAll(each.Slots, step => step.Value)))]);
        const MissingValueReplacingEstimator.ReplacementMode Mode =
            MissingValueReplacingEstimator.ReplacementMode.Maximum;
        Add(Catalog.ReplaceMissingValues(InPlace(row), Mode).Fit(row));
    }

    /// <summary>
    /// Maps the texts of each column to their places in its vocabulary, in place. Others get the missing key.
    /// </summary>
    public void MapToKeys(params (string Column, string[] Vocabulary)[] columns)
    {
        var words = new SmallView([.. columns.Select(each => SmallView.TextColumn(each.Column, each.Vocabulary))]);
        Add(Catalog.Conversion.MapValueToKey(InPlace(words), maximumNumberOfKeys: int.MaxValue).Fit(words));
    }

    /// <summary>Joins each list of blocks into one.</summary>
    public FeatureBlock[] Concatenate(params (string Column, List<FeatureBlock> Blocks)[] joins)
    {
        // An alias that is the column's own name keeps its slots' names as they are.
        IEnumerable<Concatenation> vectors = joins.Select(
            join => new Concatenation(join.Column, join.Blocks.Select(block => (block.Column, (string?)block.Column))));
        Add(InternalTransformers.Concatenate(Environment, vectors));
        return Array.ConvertAll(
            joins, join => new FeatureBlock(join.Column, [.. join.Blocks.SelectMany(block => block.Terms)]));
    }

    public TransformerChain<ITransformer> Finish()
    {
        Add(Catalog.DropColumns([.. _workingColumns]));
        return new TransformerChain<ITransformer>([.. _links]);
    }

    private static InputOutputColumnPair[] InPlace(SmallView rows) =>
        [.. rows.Schema.Select(column => new InputOutputColumnPair(column.Name))];

    private static float[] ToSingles(double[] values) => Array.ConvertAll(values, value => (float)value);

    /// <summary>Made-up rows of a vector of the chain, in its own precision.</summary>
    private (string, DataViewType, Array) VectorColumn(string column, params double[][] rows) =>
        View.Schema[column].Type.ItemType() == NumberDataViewType.Single
            ? SmallView.VectorColumn(column, NumberDataViewType.Single, Array.ConvertAll(rows, ToSingles))
            : SmallView.VectorColumn(column, NumberDataViewType.Double, rows);
}
