using System.Numerics;
using System.Runtime.CompilerServices;
using Microsoft.ML;
using Microsoft.ML.Data;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Tables;

/// <summary>Reads some inputs of a cursor's row, whatever their types, as the parts of a <see cref="Cell"/>.</summary>
internal sealed class TableRow
{
    private readonly DataViewRow _row;
    private readonly IReadOnlyList<TermInput> _inputs;
    private readonly Action[] _readers;

    /// <param name="row">A cursor on which the inputs' columns are active.</param>
    /// <param name="inputs">The inputs. The other members go by the places in this list.</param>
    public TableRow(DataViewRow row, IReadOnlyList<TermInput> inputs)
    {
        _row = row;
        _inputs = inputs;
        Numbers = new double[inputs.Count];
        Texts = new ReadOnlyMemory<char>[inputs.Count];
        _readers =
        [
            .. Enumerable.Range(0, inputs.Count)
                .GroupBy(place => inputs[place].Column)
                .Select(places => ReaderOf(row.Schema[places.Key], [.. places])),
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
        Type itemType = ((column.Type as VectorDataViewType)?.ItemType ?? column.Type).RawType;
        if (!_inputs[places[0]].IsQuantity)
        {
            return CategoryReader(column, itemType, places[0]);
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

    private Action CategoryReader(DataViewSchema.Column column, Type item, int place) => Type.GetTypeCode(item) switch
    {
        TypeCode.Boolean => CategoryReader<bool>(column, place, value => Cell.Of(value).Text.AsMemory()),
        TypeCode.Byte => CategoryReader<byte>(column, place, key => Cell.OfKey(key).Text.AsMemory()),
        TypeCode.UInt16 => CategoryReader<ushort>(column, place, key => Cell.OfKey(key).Text.AsMemory()),
        TypeCode.UInt32 => CategoryReader<uint>(column, place, key => Cell.OfKey(key).Text.AsMemory()),
        TypeCode.UInt64 => CategoryReader<ulong>(column, place, key => Cell.OfKey(key).Text.AsMemory()),
        _ => CategoryReader<ReadOnlyMemory<char>>(column, place, text => text),
    };

    private Action CategoryReader<T>(DataViewSchema.Column column, int place, Func<T, ReadOnlyMemory<char>> spell)
        where T : struct
    {
        ValueGetter<T> getValue = _row.GetGetter<T>(column);
        T value = default;
        return () =>
        {
            getValue(ref value);
            Texts[place] = spell(value);
        };
    }

    private Action QuantityReader<T, TToNumber>(DataViewSchema.Column column, int[] places)
        where T : struct
        where TToNumber : struct, IToNumber<T>
    {
        if (column.Type is not VectorDataViewType type)
        {
            ValueGetter<T> getScalar = _row.GetGetter<T>(column);
            T value = default;
            return () =>
            {
                getScalar(ref value);
                Numbers[places[0]] = TToNumber.Of(value);
            };
        }

        ValueGetter<VBuffer<T>> getVector = _row.GetGetter<VBuffer<T>>(column);
        VBuffer<T> vector = default;
        var values = new T[type.Size];
        int[] slots = Array.ConvertAll(places, place => _inputs[place].Slot.GetValueOrDefault());
        return [MethodImpl(Jit.Hot)] () =>
        {
            getVector(ref vector);
            if (vector.Length != values.Length)
            {
                throw new InvalidOperationException(
                    $"Row {_row.Position + 1} has {vector.Length} values in column '{column.Name}', "
                    + $"whose type says {values.Length}.");
            }

            vector.CopyTo(values);
            CopyNumbers<T, TToNumber>(values, slots, Numbers, places);
        };
    }

    [MethodImpl(Jit.Kernel)]
    private static void CopyNumbers<T, TToNumber>(T[] values, int[] slots, double[] numbers, int[] places)
        where TToNumber : struct, IToNumber<T>
    {
        for (int k = 0; k < places.Length; k++)
        {
            numbers[places[k]] = TToNumber.Of(values[slots[k]]);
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
