using MLNet.NesterovTrainers.Export.Cards;
using MLNet.NesterovTrainers.Export.Text;

namespace MLNet.NesterovTrainers.Export.Sql;

/// <summary>Reads the table's columns into the variables x1, x2 and so on. A missing number is NULL.</summary>
internal sealed class SqlVariables
{
    /// <summary>
    /// A Single is off by up to 6e-8 of its size. On a ramp that is this many of its lengths from zero, that is 3e-6.
    /// </summary>
    private const double MostLengthsFromZero = 50;

    private readonly Scorecard _card;
    private readonly Database _database;
    private readonly SqlTable _table;
    private readonly ILookup<ScorecardInput, ScorecardFactor> _factors;
    private readonly HashSet<ScorecardInput> _rounded;

    // A date has one variable for its ticks, one for its weekday and one for its hour.
    private readonly Dictionary<(int Input, (long, int)? Period), SqlColumn> _columns = [];

    public SqlVariables(Scorecard card, Database database, SqlTable table)
    {
        _card = card;
        _database = database;
        _table = table;
        _factors = card.Terms.Factors().ToLookup(card.InputOf);
        _rounded = [.. card.Terms.Factors().Where(NeedsRounding).Select(card.InputOf)];
        foreach (ScorecardFactor factor in card.Terms.Factors().DistinctBy(KeyOf))
        {
            _columns[KeyOf(factor)] = new SqlColumn($"x{Digits.Of(_columns.Count + 1)}", Read(factor));
        }
    }

    public int Count => _columns.Count;

    /// <summary>The variable that a factor reads.</summary>
    public SqlColumn this[ScorecardFactor factor] => _columns[KeyOf(factor)];

    /// <summary>A value of a factor's variable, with no more digits than matter.</summary>
    public string DigitsOf(ScorecardFactor factor, double value)
    {
        ScorecardInput input = _card.InputOf(factor);
        bool isShort = input.Is<float>() && !_rounded.Contains(input);
        return isShort ? Digits.Short(value) : _database.Exact(value);
    }

    private static (int, (long, int)?) KeyOf(ScorecardFactor factor) => (factor.InputIndex, factor.Period());

    /// <summary>
    /// A table may hold the double 0.1 where ML.NET saw the nearest Single. The query rounds it likewise where that
    /// shows: for an exact value, and for a steep ramp. Elsewhere it stays short.
    /// </summary>
    private bool NeedsRounding(ScorecardFactor factor) => _card.InputOf(factor).Is<float>() && factor.Kind switch
    {
        ScorecardFactorKind.Number => factor.Numbers.Any(double.IsFinite),
        ScorecardFactorKind.Ramp =>
            Math.Max(-factor.Low, factor.High) > MostLengthsFromZero * (factor.High - factor.Low),
        ScorecardFactorKind.Line => factor.Low != 0,
        _ => false,
    };

    private string Read(ScorecardFactor factor)
    {
        string whole = Read(_card.InputOf(factor));
        return factor.Period() is (long ticks, int count)
            ? $"{_database.Floor($"{whole} / {Digits.Of(ticks)}")} % {Digits.Of(count)}"
            : whole;
    }

    private string Read(ScorecardInput input)
    {
        string column = _table.ColumnOf(input).Value;
        return input switch
        {
            _ when input.Is<string>() => SqlTexts.Read(_database, _table.ColumnOf(input), KnownTexts(input)),
            _ when input.Is<bool>() => _database.ReadBoolean(column),
            _ when input.Is<TimeSpan>() => _database.ReadTimeSpan(column),
            _ when input.IsDate() => NullIfZero(_database.ReadDate(column)),
            _ when input.IsKey => NullIfZero(_database.ReadNumber(column)),
            _ when _rounded.Contains(input) => _database.ReadSingle(column),
            _ => _database.ReadNumber(column),
        };
    }

    private string[] KnownTexts(ScorecardInput input) =>
        [.. _factors[input].SelectMany(factor => factor.Texts).Where(_database.CanHold).Distinct()];

    private static string NullIfZero(string value) => $"NULLIF({value}, 0)";
}
