using System.Numerics;
using Microsoft.ML.Data;

namespace MLNet.NesterovTrainers.TestData;

/// <summary>A column of a <see cref="RandomTable"/>.</summary>
/// <param name="PlainName">A name after its type.</param>
/// <param name="Type">The type.</param>
/// <param name="Ordinary">Draws a training row's value, and what that says of the label, from −1 to 1.</param>
/// <param name="Odd">Draws a value that training rows may lack.</param>
internal sealed record RandomColumn(
    string PlainName, DataViewType Type, Func<Random, (object Value, double Signal)> Ordinary, Func<Random, object> Odd)
{
    private const int Steps = 200;
    private const uint KeyCount = 7;

    private static readonly DateTime Monday = new(2021, 3, 1);

    public static RandomColumn[] OneOfEachType(Random random) =>
    [
        Real<float>("Single", NumberDataViewType.Single, origin: 0, unit: Math.Pow(10, random.Next(-6, 7))),
        Real<float>("OtherSingle", NumberDataViewType.Single, origin: -20, unit: 0.25),
        Real<double>("Double", NumberDataViewType.Double, origin: 1e9, unit: 0.1),
        Whole<sbyte>("SByte", NumberDataViewType.SByte, origin: -100),
        Whole<short>("Int16", NumberDataViewType.Int16, origin: -3000),
        Whole<int>("Int32", NumberDataViewType.Int32, origin: 0),
        Whole<long>("Int64", NumberDataViewType.Int64, origin: 1_700_000_000_000),
        Whole<byte>("Byte", NumberDataViewType.Byte, origin: 10),
        Whole<ushort>("UInt16", NumberDataViewType.UInt16, origin: 40_000),
        Whole<uint>("UInt32", NumberDataViewType.UInt32, origin: 3_000_000_000),
        Whole<ulong>("UInt64", NumberDataViewType.UInt64, origin: 1L << 40),
        new("Date", DateTimeDataViewType.Instance, r => Date(r), r => OddDate(r)),
        new(
            "Offset",
            DateTimeOffsetDataViewType.Instance,
            r => Date(r) is var (date, signal) ? (WithOffset(date, r), signal) : default,
            r => WithOffset(OddDate(r), r)),
        Quantity(
            "Span",
            TimeSpanDataViewType.Instance,
            step => TimeSpan.FromSeconds((step - 20) * 37.5),
            [TimeSpan.MinValue, TimeSpan.MaxValue, TimeSpan.Zero]),
        Text("Text", random),
        Text("OtherText", random),
        Category("Boolean", BooleanDataViewType.Instance, [false, true], [false, true]),
        Category("Key", new KeyDataViewType(typeof(uint), KeyCount), [1u, 2u, 0u, 3u, 5u], [0u, 4u, KeyCount]),
        Vector<float>("Singles", Real<float>("", NumberDataViewType.Single, origin: -10, unit: 1), size: 3),
        Vector<int>("Int32s", Whole<int>("", NumberDataViewType.Int32, origin: -5), size: 2),
        Vector<bool>("Booleans", Category("", BooleanDataViewType.Instance, [false, true], [true]), size: 2),
    ];

    public (object Value, double Signal) Next(Random random, bool awkward) =>
        awkward && random.Next(4) == 0 ? (Odd(random), 0) : Ordinary(random);

    private static RandomColumn Real<T>(string name, NumberDataViewType type, double origin, double unit)
        where T : IFloatingPointIeee754<T>, IMinMaxValue<T>
    {
        object[] odd =
        [
            T.NaN, T.NaN, T.PositiveInfinity, T.NegativeInfinity, T.MaxValue, T.MinValue, T.Epsilon, T.NegativeZero,
            T.CreateChecked(origin - (50 * unit)), T.CreateChecked(origin + (3 * Steps * unit)),
        ];
        RandomColumn complete = Quantity(name, type, step => T.CreateChecked(origin + (step * unit)), odd);
        return complete with { Ordinary = random => random.Next(10) == 0 ? (T.NaN, 1) : complete.Ordinary(random) };
    }

    private static RandomColumn Whole<T>(string name, NumberDataViewType type, long origin)
        where T : IBinaryInteger<T>, IMinMaxValue<T> =>
        Quantity(name, type, step => T.CreateChecked(origin + step), [T.MinValue, T.MaxValue, T.Zero]);

    /// <summary>The signal rises and then levels off. One value is common, and goes against its neighbours.</summary>
    private static RandomColumn Quantity(string name, DataViewType type, Func<int, object> valueAt, object[] odd)
    {
        const int Special = 150;
        (object, double) Ordinary(Random random)
        {
            int step = random.Next(8) == 0 ? Special : random.Next(Steps);
            return (valueAt(step), step == Special ? -1 : Math.Min(1, (step / 70.0) - 1));
        }

        return new RandomColumn(name, type, Ordinary, random => odd[random.Next(odd.Length)]);
    }

    /// <summary>The signal is in the weekday, the hour and the trend.</summary>
    private static (DateTime Date, double Signal) Date(Random random)
    {
        const int HalfHours = 30_000;
        int step = random.Next(HalfHours);
        DateTime date = Monday.AddMinutes(30 * step);
        bool isWeekend = date.DayOfWeek is DayOfWeek.Saturday or DayOfWeek.Sunday;
        double signal = (isWeekend ? 0.7 : 0) + (date.Hour < 8 ? 0.5 : 0) + (0.8 * step / HalfHours) - 1;
        return random.Next(15) == 0 ? (default, 1) : (date, signal);
    }

    private static DateTime OddDate(Random random)
    {
        DateTime[] odd =
        [
            default, new(9999, 12, 30, 23, 59, 59), new(2, 1, 1), new(1969, 12, 31, 23, 0, 0), Monday.AddSeconds(-1),
        ];
        return odd[random.Next(odd.Length)];
    }

    private static DateTimeOffset WithOffset(DateTime utc, Random random) => utc == default
        ? default
        : new DateTimeOffset(utc, TimeSpan.Zero).ToOffset(TimeSpan.FromMinutes(30 * random.Next(-16, 17)));

    private static RandomColumn Text(string name, Random layout)
    {
        object[] common = [.. RandomTable.AwkwardTexts.OrderBy(_ => layout.Next()).Take(6), ""];
        RandomColumn column =
            Category(name, TextDataViewType.Instance, common, [.. RandomTable.AwkwardTexts, "", "unseen"]);
        return column with
        {
            Ordinary = random => random.Next(10) == 0 ? ($"rare {random.Next()}", 1) : column.Ordinary(random),
        };
    }

    private static RandomColumn Category(string name, DataViewType type, object[] common, object[] odd)
    {
        (object, double) Ordinary(Random random)
        {
            int place = random.Next(common.Length);
            return (common[place], place % 2 == 0 ? -1 : 1);
        }

        return new RandomColumn(name, type, Ordinary, random => odd[random.Next(odd.Length)]);
    }

    /// <summary>The last slot has the signal. The others are often zero, so that rows are sparse.</summary>
    private static RandomColumn Vector<T>(string name, RandomColumn item, int size)
    {
        (object, double) Ordinary(Random random)
        {
            T OftenZero() => random.Next(2) == 0 ? default! : (T)item.Ordinary(random).Value;

            T[] values = [.. Enumerable.Range(0, size).Select(_ => OftenZero())];
            (object last, double signal) = item.Ordinary(random);
            values[^1] = (T)last;
            return (values, signal);
        }

        T[] Odd(Random random) => [.. Enumerable.Range(0, size).Select(_ => (T)item.Odd(random))];
        return new RandomColumn(name, new VectorDataViewType((PrimitiveDataViewType)item.Type, size), Ordinary, Odd);
    }
}
