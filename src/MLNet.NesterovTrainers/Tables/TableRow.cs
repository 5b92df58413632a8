using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using Microsoft.ML;
using Microsoft.ML.Data;
using MLNet.NesterovTrainers.Interop;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Tables;

/// <summary>Reads some inputs of a cursor's row, whatever their types, as the parts of a <see cref="Cell"/>.</summary>
internal sealed class TableRow
{
    private readonly DataViewRow _row;
    private readonly TermInput[] _inputs;
    private readonly Action[] _readers;

    /// <param name="row">A cursor on which the inputs' columns are active.</param>
    /// <param name="inputs">The inputs. The other members go by the places in this list.</param>
    public TableRow(DataViewRow row, IReadOnlyList<TermInput> inputs)
    {
        _row = row;
        _inputs = [.. inputs];
        Numbers = new double[inputs.Count];
        Texts = new ReadOnlyMemory<char>[inputs.Count];
        _readers =
        [
            .. Enumerable.Range(0, inputs.Count)
                .GroupBy(place => inputs[place].Column)
                .Select(places => ReaderOf(row.Schema[places.Key], [.. places.OrderBy(place => inputs[place].Slot)])),
        ];
    }

    private interface IToNumber<in T>
    {
        static abstract double Of(T value);
    }

    /// <summary>The value of each quantity.</summary>
    public double[] Numbers { get; }

    /// <summary>The value of each category. The cursor may write over it when it moves on.</summary>
    public ReadOnlyMemory<char>[] Texts { get; }

    public Cell this[int place] =>
        _inputs[place].IsQuantity ? Cell.Of(Numbers[place]) : Cell.Of(Texts[place].ToString());

    /// <summary>A new array for each row of a view, with a cell for each input. The columns are checked at once.</summary>
    public static IEnumerable<Cell[]> AllOf(IDataView data, IReadOnlyList<TermInput> inputs)
    {
        foreach (TermInput input in inputs)
        {
            DataViewType? type = data.Schema.GetColumnOrNull(input.Column)?.Type;
            if (!input.Type.Equals(type))
            {
                string found = type is null ? "the data have no such column" : $"in the data it is {type}";
                throw new ArgumentException(
                    $"The scorecard reads column '{input.Column}' as {input.Type}, but {found}.", nameof(data));
            }
        }

        return Rows();

        IEnumerable<Cell[]> Rows()
        {
            using DataViewRowCursor cursor =
                data.GetRowCursor(inputs.Select(input => data.Schema[input.Column]).DistinctBy(column => column.Index));
            var row = new TableRow(cursor, inputs);
            while (cursor.MoveNext())
            {
                row.Read();
                var cells = new Cell[inputs.Count];
                for (int place = 0; place < cells.Length; place++)
                {
                    cells[place] = row[place];
                }

                yield return cells;
            }
        }
    }

    /// <summary>Fetches the cursor's present row.</summary>
    public void Read()
    {
        foreach (Action read in _readers)
        {
            read();
        }
    }

    private Action ReaderOf(DataViewSchema.Column column, int[] places)
    {
        // The two commonest types need no conversion, so their getters write straight into the row.
        if (column.Type is TextDataViewType && places is [int ofText])
        {
            ValueGetter<ReadOnlyMemory<char>> getText = _row.GetGetter<ReadOnlyMemory<char>>(column);
            return () => getText(ref Texts[ofText]);
        }

        if (column.Type == NumberDataViewType.Double && places is [int ofNumber])
        {
            ValueGetter<double> getNumber = _row.GetGetter<double>(column);
            return () => getNumber(ref Numbers[ofNumber]);
        }

        Type itemType = column.Type.ItemType().RawType;
        if (!_inputs[places[0]].IsQuantity)
        {
            return CategoryReader(column, itemType, places);
        }

        return Type.GetTypeCode(itemType) switch
        {
            TypeCode.Single => QuantityReader<float, Plain<float>>(column, places),
            TypeCode.Double => QuantityReader<double, Plain<double>>(column, places),
            TypeCode.SByte => QuantityReader<sbyte, Plain<sbyte>>(column, places),
            TypeCode.Int16 => QuantityReader<short, Plain<short>>(column, places),
            TypeCode.Int32 => QuantityReader<int, Plain<int>>(column, places),
            TypeCode.Int64 => QuantityReader<long, Plain<long>>(column, places),
            TypeCode.Byte => QuantityReader<byte, Plain<byte>>(column, places),
            TypeCode.UInt16 => QuantityReader<ushort, Plain<ushort>>(column, places),
            TypeCode.UInt32 => QuantityReader<uint, Plain<uint>>(column, places),
            TypeCode.UInt64 => QuantityReader<ulong, Plain<ulong>>(column, places),
            TypeCode.Boolean => QuantityReader<bool, Special>(column, places),
            TypeCode.DateTime => QuantityReader<DateTime, Special>(column, places),
            _ when itemType == typeof(TimeSpan) => QuantityReader<TimeSpan, Special>(column, places),
            _ => QuantityReader<DateTimeOffset, Special>(column, places),
        };
    }

    private Action CategoryReader(DataViewSchema.Column column, Type item, int[] places) => Type.GetTypeCode(item) switch
    {
        TypeCode.Boolean => CategoryReader<bool>(column, places, value => Cell.Of(value).Text.AsMemory()),
        TypeCode.Byte => CategoryReader<byte>(column, places, key => Cell.OfKey(key).Text.AsMemory()),
        TypeCode.UInt16 => CategoryReader<ushort>(column, places, key => Cell.OfKey(key).Text.AsMemory()),
        TypeCode.UInt32 => CategoryReader<uint>(column, places, key => Cell.OfKey(key).Text.AsMemory()),
        TypeCode.UInt64 => CategoryReader<ulong>(column, places, key => Cell.OfKey(key).Text.AsMemory()),
        _ => CategoryReader<ReadOnlyMemory<char>>(column, places, text => text),
    };

    private Action CategoryReader<T>(DataViewSchema.Column column, int[] places, Func<T, ReadOnlyMemory<char>> spell)
        where T : struct
    {
        var values = new T[places.Length];
        Action fetch = Fetcher(column, places, values);
        return () =>
        {
            fetch();
            for (int k = 0; k < places.Length; k++)
            {
                Texts[places[k]] = spell(values[k]);
            }
        };
    }

    private Action QuantityReader<T, TToNumber>(DataViewSchema.Column column, int[] places)
        where T : struct
        where TToNumber : struct, IToNumber<T>
    {
        var values = new T[places.Length];
        Action fetch = Fetcher(column, places, values);
        return [MethodImpl(Jit.Hot)] () =>
        {
            fetch();
            CopyNumbers<T, TToNumber>(values, Numbers, places);
        };
    }

    /// <summary>What fills an array with the values of some inputs of one column, in the order of their slots.</summary>
    private Action Fetcher<T>(DataViewSchema.Column column, int[] places, T[] values)
        where T : struct
    {
        if (column.Type is not VectorDataViewType type)
        {
            Debug.Assert(places.Length == 1, "A scalar column is one input.");
            ValueGetter<T> getScalar = _row.GetGetter<T>(column);
            return () => getScalar(ref values[0]);
        }

        ValueGetter<VBuffer<T>> getVector = _row.GetGetter<VBuffer<T>>(column);
        VBuffer<T> vector = default;
        int[] slots = Array.ConvertAll(places, place => _inputs[place].Slot.GetValueOrDefault());
        return () =>
        {
            getVector(ref vector);
            if (vector.Length != type.Size)
            {
                throw new InvalidOperationException(
                    $"Row {_row.Position + 1} has {vector.Length} values in column '{column.Name}', "
                    + $"whose type says {type.Size}.");
            }

            if (slots.Length == type.Size)
            {
                vector.CopyTo(values);
                return;
            }

            for (int k = 0; k < slots.Length; k++)
            {
                values[k] = vector.GetItemOrDefault(slots[k]);
            }
        };
    }

    [MethodImpl(Jit.Kernel)]
    private static void CopyNumbers<T, TToNumber>(T[] values, double[] numbers, int[] places)
        where TToNumber : struct, IToNumber<T>
    {
        for (int k = 0; k < places.Length; k++)
        {
            numbers[places[k]] = TToNumber.Of(values[k]);
        }
    }

    private readonly struct Plain<T> : IToNumber<T>
        where T : INumberBase<T>
    {
        public static double Of(T value) => double.CreateTruncating(value);
    }

    private readonly struct Special
        : IToNumber<bool>, IToNumber<DateTime>, IToNumber<DateTimeOffset>, IToNumber<TimeSpan>
    {
        public static double Of(bool value) => value ? 1 : 0;

        public static double Of(DateTime value) => Cell.OfDate(value.Ticks).Number;

        public static double Of(DateTimeOffset value) => Cell.OfDate(value.UtcTicks).Number;

        public static double Of(TimeSpan value) => value.Ticks;
    }
}
