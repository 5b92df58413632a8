using MLNet.NesterovTrainers.Interop;
using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Tests.Tables;

/// <summary>Seeded random rows with a column of every type, and each value as a user would hold it.</summary>
internal sealed class MixedTable
{
    public static readonly string[] Inputs =
        ["single", "double", "int", "long", "byte", "date", "offset", "span", "text", "flag", "key", "singles", "ints"];

    private static readonly string[] Texts = ["a", "b", "", "(missing)", "(other)", " ", "x\u001Fy\\s", "é😀"];
    private static readonly DateTime Start = new(2021, 3, 1);

    private readonly Dictionary<string, Array> _values = [];
    private readonly List<(string, DataViewType, Array)> _columns = [];
    private readonly Random _random;
    private readonly int _rows;

    /// <param name="seed">The seed.</param>
    /// <param name="rows">The number of rows.</param>
    /// <param name="wild">Whether to add values that no training row has: infinite, huge and unseen ones.</param>
    public MixedTable(int seed, int rows, bool wild = false)
    {
        _random = new Random(seed);
        _rows = rows;
        float[] odd = wild
            ?
            [
                float.NaN, -9, float.PositiveInfinity, float.NegativeInfinity,
                float.MaxValue, float.MinValue, 1e-40f, 0.1f,
            ]
            : [float.NaN, -9, float.PositiveInfinity];
        float Number() => _random.Next(5) == 0 ? odd[_random.Next(odd.Length)] : _random.Next(1000) / 10f;
        DateTime Date() =>
            _random.Next(20) == 0 ? default : Start.AddMinutes(30 * _random.Next(wild ? 60_000 : 30_000));

        Add("single", NumberDataViewType.Single, Number);
        Add("double", NumberDataViewType.Double, () => _random.Next(9) == 0 ? double.MaxValue : 1e9 + Number());
        Add("int", NumberDataViewType.Int32, () => _random.Next(20) == 0 ? 999_999_999 : _random.Next(-5, 60));
        Add("long", NumberDataViewType.Int64, () => 1_700_000_000L + _random.Next(50));
        Add("byte", NumberDataViewType.Byte, () => (byte)_random.Next(wild ? 4 : 2));
        Add("date", DateTimeDataViewType.Instance, Date);
        Add("offset", DateTimeOffsetDataViewType.Instance, () =>
            new DateTimeOffset(Date().AddDays(1), TimeSpan.FromHours(2)));
        Add("span", TimeSpanDataViewType.Instance, () => TimeSpan.FromSeconds(_random.Next(-100, 5000)));
        Add("flag", BooleanDataViewType.Instance, () => _random.Next(3) == 0);
        Add("key", new KeyDataViewType(typeof(uint), 6), () => (uint)_random.Next(wild ? 7 : 5));

        string[] texts =
            Fill(() => _random.Next(9) == 0 ? $"rare {_random.Next()}" : Texts[_random.Next(Texts.Length)]);
        _values["text"] = texts;
        _columns.Add(SmallView.TextColumn("text", texts));
        AddVector<float>("singles", NumberDataViewType.Single, () =>
            [Number(), _random.Next(2), 7, _random.Next(9) == 0 ? Number() : 0]);
        AddVector<int>("ints", NumberDataViewType.Int32, () => [_random.Next(30), _random.Next(3)]);

        bool[] labels = [.. Enumerable.Range(0, rows).Select(row => Risk(row) + (3 * _random.NextDouble()) > 4)];
        _columns.Add(("Label", BooleanDataViewType.Instance, labels));
        View = new SmallView([.. _columns]);
    }

    public IDataView View { get; }

    /// <summary>Adds random terms of every kind that a search may find.</summary>
    public static List<Term> WithSearchedTerms(IReadOnlyList<Term> terms, int seed, int pairs)
    {
        var random = new Random(seed);
        List<Term> all = [.. terms];
        foreach (TermInput input in terms.Select(term => term.Factors[0].Input)
            .Distinct()
            .Where(input => input.IsQuantity))
        {
            all.Add(new ValueTerm(input, input.Typical!.Value.Number));
            if (input.Kind == InputKind.Date)
            {
                all.Add(new CalendarTerm(input, DatePart.Weekday, random.Next(4), 3 + random.Next(4)));
                all.Add(new CalendarTerm(input, DatePart.Hour, random.Next(12), 11 + random.Next(13)));
                all.Add(new PairTerm((SimpleTerm)all[^1], (SimpleTerm)all[^2]));
            }
        }

        ILookup<TermInput, SimpleTerm> factors =
            all.OfType<SimpleTerm>().Where(term => term is not OtherTerm).ToLookup(term => term.Input);
        SimpleTerm FactorOf(IGrouping<TermInput, SimpleTerm> input)
        {
            SimpleTerm term = input.ElementAt(random.Next(input.Count()));
            return random.Next(2) == 0 ? term : term.Opposite();
        }

        for (int k = 0; k < pairs; k++)
        {
            IGrouping<TermInput, SimpleTerm>[] two = [.. factors.OrderBy(_ => random.Next()).Take(2)];
            all.Add(new PairTerm(FactorOf(two[0]), FactorOf(two[1])));
        }

        return all;
    }

    /// <summary>A value by the name of its curve. A key is its number in a file, which counts from 0.</summary>
    public object? ValueOf(string name, int row)
    {
        string[] parts = name.Split('.');
        object? value = _values[parts[0]].GetValue(row);
        return value switch
        {
            Array vector => vector.GetValue(parts[1][0] - '0'),
            uint key => key == 0 ? null : key - 1,
            _ => value,
        };
    }

    /// <summary>A cell, worked out here without the library's readers.</summary>
    public Cell CellOf(TermInput input, int row) => ValueOf(input.Name, row) switch
    {
        null => Cell.Missing,
        uint key => Cell.Of($"{key + 1}"),
        string text => Cell.Of(text),
        bool flag => Cell.Of(flag ? "True" : "False"),
        DateTime date => Cell.Of(date == default ? double.NaN : date.Ticks),
        DateTimeOffset date => Cell.Of(date.UtcTicks),
        TimeSpan span => Cell.Of(span.Ticks),
        IConvertible number => Cell.Of(number.ToDouble(null)),
        _ => throw new ArgumentOutOfRangeException(nameof(input)),
    };

    private double Risk(int row)
    {
        bool Is<T>(string name, Func<T, bool> test) => ValueOf(name, row) is T value && test(value);

        bool[] signs =
        [
            Is<float>("single", x => x is -9 or > 50), Is<int>("int", x => x < 20) != Is<bool>("flag", flag => flag),
            Is<string>("text", text => text is "a" or "(missing)"), Is<uint>("key", key => key == 2),
            Is<DateTime>("date", date => date.Hour < 8), Is<float>("singles.1", x => x > 0),
        ];
        return signs.Count(sign => sign);
    }

    private T[] Fill<T>(Func<T> next) => [.. Enumerable.Range(0, _rows).Select(_ => next())];

    private void Add<T>(string name, DataViewType type, Func<T> next) =>
        _columns.Add((name, type, _values[name] = Fill(next)));

    /// <summary>Rows with a zero are stored sparse.</summary>
    private void AddVector<T>(string name, NumberDataViewType itemType, Func<T[]> next)
        where T : struct
    {
        T[][] rows = Fill(next);
        _values[name] = rows;
        VBuffer<T>[] vectors = Array.ConvertAll(rows, row =>
        {
            int[] slots = [.. Enumerable.Range(0, row.Length).Where(slot => !row[slot].Equals(default(T)))];
            return new VBuffer<T>(row.Length, slots.Length, Array.ConvertAll(slots, slot => row[slot]), slots);
        });
        _columns.Add((name, new VectorDataViewType(itemType, rows[0].Length), vectors));
    }
}
