using MLNet.NesterovTrainers.Export.Formulas;
using MLNet.NesterovTrainers.Export.Text;

namespace MLNet.NesterovTrainers.Export.Sql;

/// <summary>Reads the table's columns into the variables x1, x2 and so on. A missing number is NULL.</summary>
internal sealed class SqlVariables
{
    /// <summary>
    /// A Single is off by up to 6e-8 of its size. On a ramp that is this many of its lengths from zero, that is 3e-6.
    /// </summary>
    private const double MostLengthsFromZero = 50;

    private readonly Database _database;
    private readonly SqlTable _table;
    private readonly HashSet<Variable> _rounded;
    private readonly Dictionary<Variable, SqlColumn> _columns = [];

    public SqlVariables(Formula formula, Database database, SqlTable table)
    {
        _database = database;
        _table = table;
        _rounded = [.. formula.PlainFactors.Where(NeedsRounding).Select(factor => factor.Of)];
        foreach (Variable variable in formula.PlainFactors.Select(factor => factor.Of).Distinct())
        {
            _columns[variable] = new SqlColumn($"x{Digits.Of(_columns.Count + 1)}", Read(variable));
        }
    }

    public int Count => _columns.Count;

    public SqlColumn this[Variable variable] => _columns[variable];

    /// <summary>A value of a variable, with no more digits than matter.</summary>
    public string DigitsOf(Variable variable, double value) =>
        variable.IsSingle && !_rounded.Contains(variable) ? Digits.Short(value) : Digits.Of(value);

    /// <summary>
    /// A table may hold the double 0.1 where ML.NET saw the nearest Single. The query rounds it likewise where that
    /// shows: for an exact value, and for a steep ramp. Elsewhere it stays short.
    /// </summary>
    private static bool NeedsRounding(Factor factor) => factor.Of.IsSingle && factor switch
    {
        NumberIn test => test.Numbers.Any(double.IsFinite),
        Ramp ramp => Math.Max(-ramp.Low, ramp.High) > MostLengthsFromZero * (ramp.High - ramp.Low),
        Line line => line.Zero != 0,
        _ => false,
    };

    private string Read(Variable variable)
    {
        if (variable.Part != Part.Whole)
        {
            (long ticks, int count) = variable.Period;
            string periods = $"{Read(variable with { Part = Part.Whole })} / {Digits.Of(ticks)}";
            return $"{_database.Floor(periods)} % {Digits.Of(count)}";
        }

        string column = _table.ColumnOf(variable.Input);
        return variable switch
        {
            { IsText: true } => _database.ReadText(column),
            { IsBoolean: true } => _database.ReadBoolean(column),
            { IsTimeSpan: true } => _database.ReadTimeSpan(column),
            { IsDate: true } =>
                NullIfZero(_database.ReadDate(column, variable.Input.ValueType == typeof(DateTimeOffset))),
            { Input.IsKey: true } => NullIfZero(_database.ReadNumber(column)),
            _ when _rounded.Contains(variable) => _database.ReadSingle(column),
            _ => _database.ReadNumber(column),
        };
    }

    private static string NullIfZero(string value) => $"NULLIF({value}, 0)";
}
