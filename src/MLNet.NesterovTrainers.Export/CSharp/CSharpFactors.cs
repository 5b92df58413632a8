using System.Diagnostics;
using MLNet.NesterovTrainers.Export.Formulas;
using MLNet.NesterovTrainers.Export.Text;
using static MLNet.NesterovTrainers.Export.CSharp.CSharpSyntax;

namespace MLNet.NesterovTrainers.Export.CSharp;

/// <summary>Prints factors as C#, and collects the private members that they call.</summary>
internal sealed class CSharpFactors(CSharpInput input)
{
    /// <summary>From this many values on, a set finds one faster than comparing with each.</summary>
    private const int LeastValuesForSet = 6;

    // Inlined, a ramp has its ends as constants. Min and Max need no branch, which rows would make hard to predict.
    // A reciprocal is faster than the division, but rounds unlike the card, so reasons of zero would not be zero.
    private const string RampMethod = """
        // 0 up to low, 1 from high on, and a straight line between.
        [System.Runtime.CompilerServices.MethodImpl(
        	System.Runtime.CompilerServices.MethodImplOptions.AggressiveInlining)]
        static double Ramp(double x, double low, double high, double missing) =>
        	double.IsNaN(x) ? missing : System.Math.Min(System.Math.Max((x - low) / (high - low), 0), 1);
        """;

    private const string IsMethod = "static double Is(bool condition) => condition ? 1 : 0;";
    private const string OrMethod = "static double Or(double x, double missing) => double.IsNaN(x) ? missing : x;";
    private const string DateMethod = "static double Date(long ticks) => ticks == 0 ? double.NaN : ticks;";

    private const string WithinMethod =
        "static bool Within(double x, double first, double last) => x >= first && x <= last;";

    private readonly List<string> _members = [];
    private readonly Dictionary<Factor, string> _sets = [];

    /// <summary>What the factors that were printed so far need.</summary>
    public IReadOnlyList<string> Members => _members;

    public string Print(Factor factor) => factor switch
    {
        Ramp ramp => Call(
            RampMethod,
            $"Ramp({Number(ramp.Of)}, {Literal(ramp.Low)}, {Literal(ramp.High)}, {Literal(ramp.WhereMissing)})"),
        Line line => Print(line),
        NumberIn test => Is(Conditions(test), test.OrMissing, test.Of),
        Between test => Is(
            [Call(WithinMethod, $"Within({Number(test.Of)}, {Literal(test.First)}, {Literal(test.Last)})")],
            test.OrMissing,
            test.Of),
        TextIn test => Is(Conditions(test), test.Texts.Contains(""), test.Of),
        Opposite opposite => $"1 - {Print(opposite.Factor)}",
        _ => throw new UnreachableException(),
    };

    private string Print(Line line)
    {
        // Without the cast, the difference of two Singles would be rounded to a Single.
        string value = line.Zero == 0 ? Number(line.Of) : $"(double){Number(line.Of)} - {Literal(line.Zero)}";
        return double.IsNaN(line.WhereMissing) ? value : Call(OrMethod, $"Or({value}, {Literal(line.WhereMissing)})");
    }

    private string Is(IEnumerable<string> conditions, bool orMissing, Variable variable)
    {
        string[] all = orMissing && IsMissing(variable) is string missing ? [.. conditions, missing] : [.. conditions];
        return all.Length == 0 ? "0" : Call(IsMethod, $"Is({string.Join(" || ", all)})");
    }

    private IEnumerable<string> Conditions(NumberIn test)
    {
        if (test.Of.IsBoolean)
        {
            return test.Numbers.Select(number => (number == 0 ? "!" : "") + input.Access(test.Of.Input));
        }

        return AnyOf(test, Number(test.Of), "double", [.. test.Numbers.Select(Literal)]);
    }

    private IEnumerable<string> Conditions(TextIn test) =>
        AnyOf(test, input.Access(test.Of.Input), "string", [.. test.Texts.Where(text => text != "").Select(Literal)]);

    private IEnumerable<string> AnyOf(Factor test, string value, string type, string[] literals)
    {
        if (literals.Length < LeastValuesForSet)
        {
            return literals.Select(literal => $"{value} == {literal}");
        }

        if (!_sets.TryGetValue(test, out string? name))
        {
            name = _sets[test] = $"Known{Digits.Of(_sets.Count + 1)}";
            string set = $"System.Collections.Generic.HashSet<{type}>";
            _members.Add($"static readonly {set} {name} =\n\tnew {set} {Initializer(literals)};");
        }

        return [$"{name}.Contains({value})"];
    }

    /// <summary>The condition that a variable is missing; null if its type has no missing value.</summary>
    private string? IsMissing(Variable variable)
    {
        string field = input.Access(variable.Input);
        return variable switch
        {
            { IsText: true } => $"string.IsNullOrEmpty({field})",
            { IsDate: true } => $"{Ticks(variable)} == 0",
            { Input.IsKey: true } => $"{field} == 0",
            _ when variable.IsSingle || variable.Input.ValueType == typeof(double) => $"double.IsNaN({field})",
            _ => null,
        };
    }

    private string Number(Variable variable)
    {
        if (variable.Part != Part.Whole)
        {
            string name = variable.Part.ToString();
            (long ticks, int count) = variable.Period;
            string body = $"System.Math.Floor(date / {Digits.Of(ticks)}) % {Digits.Of(count)}";
            string method = $"static double {name}(double date) => {body};";
            string comment = variable.Part == Part.Weekday ? " // Monday is 0." : "";
            return Call(method + comment, $"{name}({Number(variable with { Part = Part.Whole })})");
        }

        return variable switch
        {
            { IsDate: true } => Call(DateMethod, $"Date({Ticks(variable)})"),
            { IsTimeSpan: true } => Ticks(variable),
            { IsBoolean: true } => Call(IsMethod, $"Is({input.Access(variable.Input)})"),
            _ => input.Access(variable.Input),
        };
    }

    private string Ticks(Variable variable) =>
        input.Access(variable.Input) + (variable.Input.ValueType == typeof(DateTimeOffset) ? ".UtcTicks" : ".Ticks");

    private string Call(string method, string call)
    {
        if (!_members.Contains(method))
        {
            _members.Add(method);
        }

        return call;
    }
}
