using Microsoft.Extensions.Logging;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Runtime;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Interop;
using MLNet.NesterovTrainers.Training;
using VectorKind = Microsoft.ML.SchemaShape.Column.VectorKind;

namespace MLNet.NesterovTrainers.Tables;

/// <summary>FeaturizeTable: reads the rows once, chooses each column's features, and builds the chain of stock transformers that makes them.</summary>
internal sealed class TableEstimator : IEstimator<ITransformer>
{
    // Each value may become 31 ramps, and all of them are computed for every row.
    private const int MostValues = 2000;

    // A vector of at least this many slots, with fewer than this share of them non-zero, is sparse.
    private const int SparseWidth = 100;
    private const double SparseShare = 0.1;

    private const string Remedy = "Leave it out of FeaturizeTable, and join it to the output with Concatenate.";

    private readonly TransformsCatalog _catalog;
    private readonly string _output;
    private readonly string[] _inputs;
    private readonly string _label;
    private readonly ILogger? _logger;

    public TableEstimator(TransformsCatalog catalog, string output, string[] inputs, string label, ILogger? logger)
    {
        if (inputs.Contains(label))
        {
            throw new ArgumentException($"The label '{label}' is among the inputs of FeaturizeTable, so the model would be given the answer. Leave it out.", nameof(inputs));
        }

        _catalog = catalog;
        _output = output;
        _inputs = inputs;
        _label = label;
        _logger = logger;
    }

    public SchemaShape GetOutputSchema(SchemaShape inputSchema)
    {
        foreach (string name in _inputs)
        {
            SchemaShape.Column column = inputSchema.FirstOrDefault(each => each.Name == name);
            TableColumn.Check(name, column.ItemType, column.IsKey, isVector: column.Kind != VectorKind.Scalar, hasKnownSize: column.Kind != VectorKind.VariableVector);
        }

        SchemaShape.Column[] added =
        [
            MLNetInternals.CreateVectorShape(_output, NumberDataViewType.Single, isKey: false, annotation: "SlotNames"),
            MLNetInternals.CreateVectorShape(TableFeature.DescriptionColumn(_output), NumberDataViewType.UInt32, isKey: true, annotation: "KeyValues"),
        ];
        return new SchemaShape([.. inputSchema.Where(column => Array.TrueForAll(added, other => other.Name != column.Name)), .. added]);
    }

    public ITransformer Fit(IDataView input)
    {
        ArgumentNullException.ThrowIfNull(input);
        var chain = new ChainBuilder(_catalog, input, _output);
        TableColumn[] columns = Array.ConvertAll(_inputs, name => new TableColumn(input.Schema, name, chain));
        CheckWidth(columns);
        CheckLabel(input);

        TableColumn.Convert(columns, chain);
        IHost host = chain.Environment.Register("FeaturizeTable");
        var summary = TableSummary.Read(chain, columns, _label, MLNetInternals.GetCancellation(host));
        using var log = new TrainingLog(host, _logger);
        TableColumn[] used = [.. columns.Where(column => IsUsable(column, summary.Rows, log))];
        if (used.Length == 0)
        {
            throw new InvalidOperationException($"FeaturizeTable has no column left: nearly every row has its own value of '{_inputs[0]}'. For free text, use FeaturizeText.");
        }

        FeatureBlock?[] blocks =
        [
            NumberFeatures.AddRamps(chain, [.. used.Where(column => column.IsSingle)], summary.Intervals),
            NumberFeatures.AddRamps(chain, [.. used.Where(column => column.IsNumber && !column.IsSingle)], summary.Intervals),
            NumberFeatures.AddMissing(chain, [.. used.Where(column => column.IsSingle)]),
            NumberFeatures.AddMissing(chain, [.. used.Where(column => column.IsNumber && !column.IsSingle)]),
            CategoryFeatures.Add(chain, [.. used.Where(column => !column.IsNumber)], summary.Rows),
        ];
        return Finish(chain, [.. blocks.OfType<FeatureBlock>()]);
    }

    private static void CheckWidth(TableColumn[] columns)
    {
        long values = columns.Sum(column => (long)column.Width);
        if (values > MostValues)
        {
            TableColumn widest = columns.MaxBy(column => column.Width)!;
            string cause = widest.Width > 1 ? $"Column '{widest.Name}' has {widest.Width}. {Remedy}" : "Give it fewer columns, and join the rest to the output with Concatenate.";
            throw TrainingColumns.Mismatch($"FeaturizeTable takes at most {MostValues} values in a row, and this table has {values}. {cause} Set StandardizeFeatures if its units differ.");
        }
    }

    private static bool IsUsable(TableColumn column, long rows, TrainingLog log)
    {
        if (column.IsNumber && column.Width >= SparseWidth && column.Numbers.Sum(slot => slot.NonZeros) < SparseShare * rows * column.Width)
        {
            log.Warning($"Column '{column.Name}' is sparse, and its ramps are dense, which costs time and memory. {Remedy}");
        }

        if (!column.IsNumber && column.Categories.IsNearlyUnique)
        {
            log.Warning($"Column '{column.Name}' is left out, because nearly every row has its own value. If it is free text, use FeaturizeText; if it holds numbers or dates, load it as those.");
            return false;
        }

        return true;
    }

    private void CheckLabel(IDataView input)
    {
        string? source = Array.Find(_inputs, name => ColumnLineage.SlotsFrom(name, input, _label).Count > 0);
        if (source is not null)
        {
            throw TrainingColumns.Mismatch($"The label '{_label}' is made from '{source}', which is among the inputs of FeaturizeTable, so the model would be given the answer. Leave it out.");
        }
    }

    /// <summary>Joins the blocks, and adds the column that describes them.</summary>
    private ITransformer Finish(ChainBuilder chain, FeatureBlock[] blocks)
    {
        // An alias that is the column's own name keeps its slots' names as they are.
        chain.Add(InternalTransformers.Concatenate(chain.Environment, _output, blocks.Select(block => (block.Column, (string?)block.Column))));

        // Nobody reads the description's values, only its key values. One slot is the least that it can be made from.
        string description = TableFeature.DescriptionColumn(_output);
        string firstSlot = chain.NewName();
        chain.Add(InternalTransformers.KeepSlots(chain.Environment, [(firstSlot, _output, [0])]));
        chain.Convert([(firstSlot, firstSlot)], DataKind.String);
        chain.MapToKeys((firstSlot, [.. blocks.SelectMany(block => block.Features).Select((feature, slot) => feature.Store(slot))]));
        chain.Add(chain.Catalog.CopyColumns(description, firstSlot));
        return chain.Finish();
    }
}
