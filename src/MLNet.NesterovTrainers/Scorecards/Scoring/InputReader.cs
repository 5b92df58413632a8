using Microsoft.ML;
using Microsoft.ML.Data;
using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Scorecards;

/// <summary>Reads the inputs of a card from the rows of a view.</summary>
internal static class InputReader
{
    /// <summary>A new array for each row, with a cell for each input. The columns are checked at once.</summary>
    public static IEnumerable<Cell[]> Rows(IReadOnlyList<ScorecardInput> inputs, IDataView data)
    {
        foreach (ScorecardInput input in inputs)
        {
            DataViewType? type = data.Schema.GetColumnOrNull(input.ColumnName)?.Type;
            if (!input.ColumnType.Equals(type))
            {
                string found = type is null ? "the data have no such column" : $"in the data it is {type}";
                throw new ArgumentException(
                    $"The scorecard reads column '{input.ColumnName}' as {input.ColumnType}, but {found}.",
                    nameof(data));
            }
        }

        return Read(inputs, data);
    }

    private static IEnumerable<Cell[]> Read(IReadOnlyList<ScorecardInput> inputs, IDataView data)
    {
        ILookup<string, int> placesOf = Enumerable.Range(0, inputs.Count).ToLookup(place => inputs[place].ColumnName);
        using DataViewRowCursor cursor = data.GetRowCursor(placesOf.Select(column => data.Schema[column.Key]));
        Action<Cell[]>[] readers = [.. placesOf.Select(places => ReaderOf(cursor, inputs, [.. places]))];
        while (cursor.MoveNext())
        {
            var row = new Cell[inputs.Count];
            foreach (Action<Cell[]> read in readers)
            {
                read(row);
            }

            yield return row;
        }
    }

    /// <summary>What fills in the places of the inputs of one column.</summary>
    private static Action<Cell[]> ReaderOf(DataViewRow cursor, IReadOnlyList<ScorecardInput> inputs, int[] places)
    {
        var typed = TypedReaderOf<int>;
        Type itemType = inputs[places[0]].ItemType.RawType;
        return (Action<Cell[]>)typed.Method.GetGenericMethodDefinition().MakeGenericMethod(itemType)
            .Invoke(null, [cursor, inputs, places])!;
    }

    private static Action<Cell[]> TypedReaderOf<T>(
        DataViewRow cursor, IReadOnlyList<ScorecardInput> inputs, int[] places)
        where T : struct
    {
        ScorecardInput first = inputs[places[0]];
        DataViewSchema.Column column = cursor.Schema[first.ColumnName];
        if (first.VectorSize is not int size)
        {
            ValueGetter<T> getScalar = cursor.GetGetter<T>(column);
            T value = default;
            return row =>
            {
                getScalar(ref value);
                row[places[0]] = InputValues.CellOf(value, first.IsKey);
            };
        }

        ValueGetter<VBuffer<T>> getVector = cursor.GetGetter<VBuffer<T>>(column);
        VBuffer<T> vector = default;
        return row =>
        {
            getVector(ref vector);
            if (vector.Length != size)
            {
                throw new InvalidOperationException(
                    $"Column '{column.Name}' should have {size} values, but row {cursor.Position + 1} has "
                    + $"{vector.Length}.");
            }

            foreach (int place in places)
            {
                row[place] = InputValues.CellOf(vector.GetItemOrDefault(inputs[place].Slot!.Value), first.IsKey);
            }
        };
    }
}
