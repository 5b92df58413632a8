using System.Runtime.CompilerServices;
using Microsoft.ML;
using MLNet.NesterovTrainers.Platform;
using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Featurizing;

/// <summary>The one pass over a table's rows. It leaves a summary of each input.</summary>
internal sealed class TableSummary
{
    private const int FewestIntervals = 2;
    private const int MostIntervals = 16;
    private const int RowsBetweenChecks = 4096;

    // A label with more values than this is a quantity, not a class.
    private const int MostClasses = 100;

    private readonly int? _label;
    private SplitMix _random = new(1);
    private double _totalWeight;

    /// <param name="view">The rows.</param>
    /// <param name="inputs">The inputs. The other members go by the places in this list.</param>
    /// <param name="label">The label, if the rows have one.</param>
    /// <param name="texts">The inputs that are free text, which are not among the others.</param>
    /// <param name="weights">The column of example weights, if any.</param>
    /// <param name="workers">The threads, and the cancellation.</param>
    /// <param name="arena">The owner of the counts of words.</param>
    /// <param name="sample">Is offered each row, if pairs are to be searched for.</param>
    public TableSummary(
        IDataView view,
        TermInput[] inputs,
        TermInput? label,
        TermInput[] texts,
        DataViewSchema.Column? weights,
        Workers workers,
        Arena arena,
        RowSample? sample)
    {
        TermInput[] all = label is null ? inputs : [.. inputs, label];
        _label = label is null ? null : inputs.Length;
        Numbers = Array.ConvertAll(all, input => input.IsQuantity ? new NumberSummary() : null);
        Categories = Array.ConvertAll(all, input => input.IsQuantity ? null : new CategorySummary());
        bool isWeighted = weights is not null;
        Words = Array.ConvertAll(texts, _ => new WordSummary(workers, arena, WordTerms.MostCounted, isWeighted));
        all = [.. all, .. texts];

        IEnumerable<string> names = all.Select(input => input.Column).Append(weights?.Name).OfType<string>().Distinct();
        using DataViewRowCursor cursor = view.GetRowCursor(names.Select(name => view.Schema[name]));
        ValueGetter<float>? getWeight = weights is { } column ? cursor.GetGetter<float>(column) : null;
        var row = new TableRow(cursor, all);
        float weight = 1;
        while (cursor.MoveNext())
        {
            if (cursor.Position % RowsBetweenChecks == 0)
            {
                workers.ThrowIfCancelled();
            }

            getWeight?.Invoke(ref weight);
            if (weight < 0)
            {
                throw new InvalidOperationException(FormattableString.Invariant(
                    $"Row {cursor.Position} (counting from 0) has the negative weight {weight} in column '{weights?.Name}'. Weights must be zero or more."));
            }

            // The trainers pass over the same rows.
            if (weight > 0 && float.IsFinite(weight))
            {
                row.Read();
                Add(row, weight);
                sample?.Add(row, weight);
            }
        }
    }

    /// <summary>The rows that were summarised, whatever their weights.</summary>
    public long RowsRead { get; private set; }

    /// <summary>The rows that they stand for. Small weights do not make the data smaller.</summary>
    public double Rows => WeightedRows.Of(_totalWeight, RowsPerWeight);

    /// <summary>The rows that a weight of 1 stands for.</summary>
    public double RowsPerWeight => RowsRead > _totalWeight ? RowsRead / _totalWeight : 1;

    /// <summary>The summary of each quantity; null for a category.</summary>
    public NumberSummary?[] Numbers { get; }

    /// <summary>The summary of each category; null for a quantity.</summary>
    public CategorySummary?[] Categories { get; }

    /// <summary>The summary of each free text.</summary>
    public WordSummary[] Words { get; }

    /// <summary>How many pieces each number's range is cut into: the cube root of the rarer class's rows.</summary>
    public int Intervals => (int)Math.Clamp(Math.Round(Math.Cbrt(RarerClassRows())), FewestIntervals, MostIntervals);

    [MethodImpl(Jit.Hot)]
    private void Add(TableRow row, float weight)
    {
        RowsRead++;
        _totalWeight += weight;
        double priority = NumberSummary.PriorityOf(weight, ref _random);
        for (int place = 0; place < Numbers.Length; place++)
        {
            if (Numbers[place] is { } numbers)
            {
                numbers.Add(row.Numbers[place], weight, priority);
            }
            else
            {
                Categories[place]!.Add(row.Texts[place], weight);
            }
        }

        for (int k = 0; k < Words.Length; k++)
        {
            Words[k].Add(row.Texts[Numbers.Length + k].Span, weight);
        }
    }

    /// <summary>
    /// Of two classes, the rows of the rarer. Of more, those of the commonest. Without classes, half of all.
    /// </summary>
    private double RarerClassRows()
    {
        double commonest = Rows / 2;
        if (_label is int place && Categories[place] is { } categories)
        {
            commonest = categories.Counts(RowsPerWeight).FirstOrDefault(count => count.Category.Length > 0).Rows;
        }
        else if (_label is int other
            && Numbers[other]?.Counts(RowsPerWeight) is { Length: > 0 and <= MostClasses } values)
        {
            commonest = values.Max(count => count.Rows);
        }

        return Math.Min(commonest, Rows - commonest);
    }
}
