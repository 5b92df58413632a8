using Microsoft.ML;
using Microsoft.ML.Data;
using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Scorecards;

/// <summary>Rows of a card's inputs in the whole schema of its pipeline. All else is zero or empty.</summary>
internal sealed class ProbeView(DataViewSchema schema, TermInput[] inputs, Cell[][] rows) : IDataView
{
    public bool CanShuffle => false;

    public DataViewSchema Schema => schema;

    public long? GetRowCount() => rows.Length;

    public DataViewRowCursor GetRowCursor(IEnumerable<DataViewSchema.Column> columnsNeeded, Random? rand = null) =>
        new Cursor(schema, inputs, rows);

    public DataViewRowCursor[] GetRowCursorSet(
        IEnumerable<DataViewSchema.Column> columnsNeeded, int n, Random? rand = null) => [GetRowCursor(columnsNeeded)];

    /// <summary>The nearest value that one of ML.NET's types has. One that has no missing value gives zero.</summary>
    private static T Nearest<T>(TermInput input, Cell cell)
        where T : struct
    {
        double number = input.NumberOf(cell);
        object? value = default(T) switch
        {
            ReadOnlyMemory<char> => cell.Text.AsMemory(),
            float => (float)number,
            double => number,
            sbyte => sbyte.CreateSaturating(number),
            short => short.CreateSaturating(number),
            int => int.CreateSaturating(number),
            long => long.CreateSaturating(number),
            byte => byte.CreateSaturating(number),
            ushort => ushort.CreateSaturating(number),
            uint => uint.CreateSaturating(number),
            ulong => ulong.CreateSaturating(number),
            _ => CellReading.ValueOf(input, cell),
        };
        return (T?)value ?? default;
    }

    private sealed class Cursor(DataViewSchema schema, TermInput[] inputs, Cell[][] rows)
        : DataViewRowCursor
    {
        private readonly ILookup<int, int> _placesOfColumn =
            Enumerable.Range(0, inputs.Length).ToLookup(place => schema[inputs[place].Column].Index);

        private int _row = -1;

        public override DataViewSchema Schema => schema;

        public override long Position => _row;

        public override long Batch => 0;

        public override bool IsColumnActive(DataViewSchema.Column column) => true;

        public override bool MoveNext() => ++_row < rows.Length;

        public override ValueGetter<DataViewRowId> GetIdGetter() => (ref DataViewRowId id) => id = new((ulong)_row, 0);

        public override ValueGetter<TValue> GetGetter<TValue>(DataViewSchema.Column column)
        {
            var vector = column.Type as VectorDataViewType;
            Func<int[], int, Delegate> make = vector is null ? ScalarGetter<int> : VectorGetter<int>;
            int[] places = [.. _placesOfColumn[column.Index]];
            return (ValueGetter<TValue>)make.Method.GetGenericMethodDefinition()
                .MakeGenericMethod((vector?.ItemType ?? column.Type).RawType)
                .Invoke(this, [places, vector?.Size ?? 1])!;
        }

        private ValueGetter<T> ScalarGetter<T>(int[] places, int size)
            where T : struct =>
            (ref T value) =>
                value = places.Length == size ? Nearest<T>(inputs[places[0]], rows[_row][places[0]]) : default;

        // Each call gets new arrays, because transforms write into the buffer that they are given.
        private ValueGetter<VBuffer<T>> VectorGetter<T>(int[] places, int size)
            where T : struct =>
            (ref VBuffer<T> vector) => vector = new VBuffer<T>(
                size,
                places.Length,
                Array.ConvertAll(places, place => Nearest<T>(inputs[place], rows[_row][place])),
                Array.ConvertAll(places, place => inputs[place].Slot!.Value));
    }
}
