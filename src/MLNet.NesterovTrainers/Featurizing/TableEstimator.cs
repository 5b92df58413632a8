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
    private readonly IHostEnvironment _environment;
    private readonly string _output;
    private readonly string[] _inputs;
    private readonly FeaturizeTableOptions _options;

    public TableEstimator(IHostEnvironment environment, string output, string[] inputs, FeaturizeTableOptions options)
    {
        if (inputs.Contains(options.LabelColumnName))
        {
            throw new ArgumentException(
                $"The label '{options.LabelColumnName}' is among the inputs of FeaturizeTable, so the model would be "
                + "given the answer. Leave it out.",
                nameof(inputs));
        }

        if (options.TextColumnNames?.Except(inputs).ToArray() is [var stray, ..])
        {
            throw new ArgumentException(
                $"TextColumnNames has '{stray}', which is not among the inputs of FeaturizeTable. List it there too.",
                nameof(options));
        }

        _environment = environment;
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
        ILookup<bool, TermInput> byIsFree = InputColumns.Find(input.Schema, _inputs)
            .ToLookup(each => _options.TextColumnNames!.Contains(each.Column));
        TermInput[] inputs = [.. byIsFree[false]];
        TermInput[] texts = InputColumns.AsTexts(byIsFree[true]);
        DataViewSchema.Column? weights = TrainingColumns.FindWeight(input.Schema, _options.ExampleWeightColumnName);
        CheckLabel(input);

        IHost host = _environment.Register("FeaturizeTable");
        int threads = _options.NumberOfThreads ?? Environment.ProcessorCount;
        var workers = new Workers(threads, _options.CancellationToken, MLNetInternals.GetCancellation(host));
        TermInput? label = InputColumns.FindLabel(input.Schema, _options.LabelColumnName);
        PairSearch? search =
            _options.MaximumNumberOfPairs > 0 && inputs.Length > 0 ? new PairSearch(inputs, label, _options) : null;
        using var arena = new Arena();
        var summary = new TableSummary(input, inputs, label, texts, weights, workers, arena, search?.Sample);

        using var log = new TrainingLog(host, _options.Logger);
        List<Term> terms = CurveTerms.Choose(inputs, summary, log);
        if (terms.Count == 0 && texts.Length == 0)
        {
            throw new InvalidOperationException(
                $"FeaturizeTable has no column left: nearly every row has its own value of '{_inputs[0]}'. "
                + "For free text, list it in TextColumnNames.");
        }

        terms.AddRange(terms.Count > 0 ? search?.Run(terms, workers, log) ?? [] : []);
        terms = WordTerms.AddTo(terms, texts, summary, log);
        IEnumerable<string> used = Term.InputsOf(terms).Select(each => each.Column);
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
