using Microsoft.ML;
using MLNet.NesterovTrainers.Featurizing;
using MLNet.NesterovTrainers.Interop;
using MLNet.NesterovTrainers.Tracing;

namespace MLNet.NesterovTrainers.Scorecards;

/// <summary>A transformer at its place in a pipeline, between two views without rows.</summary>
internal sealed class PipelineStep(ITransformer transformer, IDataView source)
{
    private IDataView? _result;

    public ITransformer Transformer => transformer;

    public IDataView Source => source;

    /// <summary>Another library's transformer is asked only for its schema, since it may need rows to work on.</summary>
    public IDataView Result => _result ??=
        IsMLNets ? transformer.Transform(source) : new SchemaView(source, transformer.GetOutputSchema(source.Schema));

    /// <summary>Only ML.NET's own transformers, and our tables, are known to leave alone the columns that they pass on.</summary>
    public bool IsMLNets => transformer is TableTransformer
        || transformer.GetType().Assembly.GetName().Name?.StartsWith("Microsoft.ML.", StringComparison.Ordinal) == true;

    /// <summary>The steps, with chains opened. A fitted table stays whole, since it has its terms at hand.</summary>
    public static PipelineStep[] AllOf(ITransformer model, DataViewSchema inputSchema)
    {
        List<PipelineStep> steps = [];
        foreach (ITransformer link in Open(model))
        {
            steps.Add(new PipelineStep(link, steps.Count == 0 ? SmallView.Empty(inputSchema) : steps[^1].Result));
        }

        return [.. steps];
    }

    /// <summary>Whether it adds a column of this name, or replaces one.</summary>
    public bool Makes(string column) => new ColumnTracer(Result).IsMadeAfter(source, column);

    private static IEnumerable<ITransformer> Open(ITransformer model) =>
        model is IEnumerable<ITransformer> chain and not TableTransformer ? chain.SelectMany(Open) : [model];

    private sealed class SchemaView(IDataView inner, DataViewSchema schema) : SmallView(schema), IViewWrapper
    {
        public IDataView Inner => inner;
    }
}
