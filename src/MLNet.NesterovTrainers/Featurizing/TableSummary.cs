using Microsoft.ML;
using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Featurizing;

/// <summary>The one pass over a table's rows. It leaves a summary of each input.</summary>
internal sealed class TableSummary
{
    private const int FewestIntervals = 2;
    private const int MostIntervals = 16;
    private const int RowsBetweenChecks = 4096;

    private readonly int? _label;

    /// <param name="view">The rows.</param>
    /// <param name="inputs">The inputs. The other members go by the places in this list.</param>
    /// <param name="label">The label, if the rows have one.</param>
    /// <param name="throwIfCancelled">Called now and then.</param>
    /// <param name="sample">Is offered each row, if pairs are to be searched for.</param>
    public TableSummary(IDataView view, TermInput[] inputs, TermInput? label, Action throwIfCancelled, RowSample? sample)
    {
        TermInput[] all = label is null ? inputs : [.. inputs, label];
        _label = label is null ? null : inputs.Length;
        Numbers = Array.ConvertAll(all, input => input.IsQuantity ? new NumberSummary() : null);
        Categories = Array.ConvertAll(all, input => input.IsQuantity ? null : new CategorySummary());

        using DataViewRowCursor cursor = view.GetRowCursor(all.Select(input => view.Schema[input.Column]).DistinctBy(column => column.Index));
        var row = new TableRow(cursor, all);
        while (cursor.MoveNext())
        {
            if (Rows++ % RowsBetweenChecks == 0)
            {
                throwIfCancelled();
            }

            row.Read();
            Add(row);
            sample?.Add(row, weight: 1);
        }
    }

    public long Rows { get; }

    /// <summary>The summary of each quantity; null for a category.</summary>
    public NumberSummary?[] Numbers { get; }

    /// <summary>The summary of each category; null for a quantity.</summary>
    public CategorySummary?[] Categories { get; }

    /// <summary>How many pieces each number's range is cut into: the cube root of the rarer class's rows.</summary>
    public int Intervals => Math.Clamp((int)Math.Round(Math.Cbrt(RarerClassRows())), FewestIntervals, MostIntervals);

    private void Add(TableRow row)
    {
        for (int place = 0; place < Numbers.Length; place++)
        {
            Numbers[place]?.Add(row.Numbers[place]);
            Categories[place]?.Add(row.Texts[place]);
        }
    }

    /// <summary>Of two classes, the rows of the rarer. Of more, those of the commonest. Without classes, half of all.</summary>
    private double RarerClassRows()
    {
        double commonest = Rows / 2.0;
        if (_label is int place && Categories[place] is { } categories)
        {
            commonest = categories.CommonestRows;
        }
        else if (_label is int other && Numbers[other] is { IsDiscrete: true } numbers)
        {
            commonest = numbers.CommonestShare * Rows;
        }

        return Math.Min(commonest, Rows - commonest);
    }
}
