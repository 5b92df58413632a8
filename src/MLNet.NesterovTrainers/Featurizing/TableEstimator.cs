using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Runtime;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Interop;
using MLNet.NesterovTrainers.Platform;
using MLNet.NesterovTrainers.Tables;
using MLNet.NesterovTrainers.Tracing;
using MLNet.NesterovTrainers.Training;

namespace MLNet.NesterovTrainers.Featurizing;

/// <summary>FeaturizeTable: reads the rows once, and chooses the terms of each column.</summary>
internal sealed class TableEstimator : IEstimator<ITransformer>
{
    private readonly TransformsCatalog _catalog;
    private readonly string _output;
    private readonly string[] _inputs;
    private readonly FeaturizeTableOptions _options;

    public TableEstimator(TransformsCatalog catalog, string output, string[] inputs, FeaturizeTableOptions options)
    {
        if (inputs.Contains(options.LabelColumnName))
        {
            throw new ArgumentException(
                $"The label '{options.LabelColumnName}' is among the inputs of FeaturizeTable, so the model would be "
                + "given the answer. Leave it out.",
                nameof(inputs));
        }

        _catalog = catalog;
        _output = output;
        _inputs = inputs;
        _options = options.CheckedCopy();
    }

    public SchemaShape GetOutputSchema(SchemaShape inputSchema)
    {
        InputColumns.Check(inputSchema, _inputs);
        string description = TableDescription.ColumnFor(_output);
        return new SchemaShape(
        [
            .. inputSchema.Where(column => column.Name != _output && column.Name != description),
            MLNetInternals.CreateVectorShape(_output, NumberDataViewType.Single, isKey: false, annotation: "SlotNames"),
            MLNetInternals.CreateVectorShape(
                description, NumberDataViewType.UInt32, isKey: true, annotation: "KeyValues"),
        ]);
    }

    public ITransformer Fit(IDataView input)
    {
        ArgumentNullException.ThrowIfNull(input);
        TermInput[] inputs = InputColumns.Find(input.Schema, _inputs);
        DataViewSchema.Column? weights = TrainingColumns.FindWeight(input.Schema, _options.ExampleWeightColumnName);
        CheckLabel(input);

        IHost host = MLNetInternals.GetEnvironment(_catalog).Register("FeaturizeTable");
        int threads = _options.NumberOfThreads ?? Environment.ProcessorCount;
        var workers = new Workers(threads, _options.CancellationToken, MLNetInternals.GetCancellation(host));
        TermInput? label = InputColumns.FindLabel(input.Schema, _options.LabelColumnName);
        PairSearch? search = _options.MaximumNumberOfPairs > 0 ? new PairSearch(inputs, label, _options) : null;
        var summary = new TableSummary(input, inputs, label, weights, workers.ThrowIfCancelled, search?.Sample);

        using var log = new TrainingLog(host, _options.Logger);
        List<Term> terms = CurveTerms.Choose(inputs, summary, log);
        if (terms.Count == 0)
        {
            throw new InvalidOperationException(
                $"FeaturizeTable has no column left: nearly every row has its own value of '{_inputs[0]}'. "
                + "For free text, use FeaturizeText.");
        }

        terms.AddRange(search?.Run(terms, workers, log) ?? []);
        IEnumerable<string> used = terms.OfType<SimpleTerm>().Select(term => term.Input.Column);
        return new TableTransformer(input.Schema, _output, terms) { LeftOut = [.. _inputs.Except(used)] };
    }

    private void CheckLabel(IDataView input)
    {
        string label = _options.LabelColumnName;
        TracedColumn? traced = input.Schema.GetColumnOrNull(label) is null ? null : new ColumnTracer(input).Trace(label);
        bool MakesLabel(string name) => traced?.From(name).Exists(reach => reach.Descent == Descent.Direct) == true;

        if (Array.Find(_inputs, MakesLabel) is { } source)
        {
            throw TrainingColumns.Mismatch(
                $"The label '{label}' is made from '{source}', which is among the inputs of FeaturizeTable, so the "
                + "model would be given the answer. Leave it out.");
        }
    }
}
