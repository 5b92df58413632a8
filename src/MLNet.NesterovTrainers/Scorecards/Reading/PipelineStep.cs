using Microsoft.ML;
using Microsoft.ML.Transforms;
using MLNet.NesterovTrainers.Featurizing;
using MLNet.NesterovTrainers.Interop;

namespace MLNet.NesterovTrainers.Scorecards;

/// <summary>One of ML.NET's transformers at its place in a pipeline.</summary>
internal sealed class PipelineStep
{
    private readonly SmallView _source;
    private readonly IDataView _result;

    private PipelineStep(ITransformer transformer, DataViewSchema before)
    {
        Transformer = transformer;
        _source = SmallView.Empty(before);
        _result = transformer.Transform(_source);
    }

    public ITransformer Transformer { get; }

    public DataViewSchema Before => _source.Schema;

    public DataViewSchema After => _result.Schema;

    /// <summary>The steps as a saved model has them, so that a trained pipeline is read as a loaded one is.</summary>
    public static PipelineStep[] AllOf(ITransformer model, DataViewSchema inputSchema)
    {
        List<PipelineStep> steps = [];
        foreach (ITransformer link in Open(model))
        {
            steps.Add(new PipelineStep(link, steps.Count == 0 ? inputSchema : steps[^1].After));
        }

        return [.. steps];
    }

    /// <summary>Whether it adds a column of this name, or replaces one.</summary>
    public bool Makes(string column) =>
        After.GetColumnOrNull(column) is not null && ColumnLineage.FirstWith(column, _result) != _source;

    private static IEnumerable<ITransformer> Open(ITransformer model)
    {
        // Only ML.NET's own transformers are known to leave alone the columns that they pass on.
        string assembly = model.GetType().Assembly.GetName().Name ?? "";
        if (!assembly.StartsWith("Microsoft.ML.", StringComparison.Ordinal) && model is not TableTransformer)
        {
            throw Refusal.Because($"{Refusal.NameOf(model)} is not part of ML.NET, and may change any column.");
        }

        return model switch
        {
            OneHotEncodingTransformer encoding => Open(StockParameters.PartsOf(encoding)),
            IEnumerable<ITransformer> chain => chain.SelectMany(Open),
            _ => [model],
        };
    }
}
