using System.Diagnostics;
using MLNet.NesterovTrainers.Export.Cards;
using MLNet.NesterovTrainers.Export.Text;
using static MLNet.NesterovTrainers.Export.CSharp.CSharpSyntax;

namespace MLNet.NesterovTrainers.Export.CSharp;

/// <summary>Prints factors as C#, and collects the private members that they call.</summary>
internal sealed class CSharpFactors(Scorecard card, CSharpInput row)
{
    /// <summary>From this many values on, a set finds one faster than comparing with each.</summary>
    private const int LeastValuesForSet = 6;

    // Inlined, a ramp has its ends as constants. Min and Max need no branch, which rows would make hard to predict.
    // A reciprocal is faster than the division, but rounds unlike the card, so reasons of zero would not be zero.
    private const string RampMethod = """
        // 0 up to low, 1 from high on, and a straight line between.
        [global::System.Runtime.CompilerServices.MethodImpl(
        	global::System.Runtime.CompilerServices.MethodImplOptions.AggressiveInlining)]
        static double Ramp(double x, double low, double high, double missing) =>
        	double.IsNaN(x) ? missing : global::System.Math.Min(global::System.Math.Max((x - low) / (high - low), 0), 1);
        """;

    private const string IsMethod = "static double Is(bool condition) => condition ? 1 : 0;";
    private const string OrMethod = "static double Or(double x, double missing) => double.IsNaN(x) ? missing : x;";
    private const string DateMethod = "static double Date(long ticks) => ticks == 0 ? double.NaN : ticks;";

    private const string WithinMethod =
        "static bool Within(double x, double first, double last) => x >= first && x <= last;";

    private readonly List<string> _members = [];
    private readonly Dictionary<ScorecardFactor, string> _sets = [];

    /// <summary>What the factors that were printed so far need.</summary>
    public IReadOnlyList<string> Members => _members;

    public string Print(ScorecardFactor factor)
    {
        ScorecardInput input = card.InputOf(factor);
        string ends = $"{Literal(factor.Low)}, {Literal(factor.High)}";
        string plain = factor.Kind switch
        {
            ScorecardFactorKind.Ramp =>
                Call(RampMethod, $"Ramp({Number(input)}, {ends}, {Literal(factor.PlainWhereMissing())})"),
            ScorecardFactorKind.Line => Line(factor, Number(input)),
            ScorecardFactorKind.Missing => Is(factor, []),
            ScorecardFactorKind.Number when input.Is<bool>() =>
                Is(factor, factor.Numbers.Select(number => (number == 0 ? "!" : "") + row.Access(input))),
            ScorecardFactorKind.Number =>
                Is(factor, AnyOf(factor, Number(input), "double", [.. factor.Numbers.Select(Literal)])),
            ScorecardFactorKind.Text =>
                Is(factor, AnyOf(factor, row.Access(input), "string", [.. factor.Texts.Select(Literal)])),
            ScorecardFactorKind.Weekday or ScorecardFactorKind.Hour =>
                Is(factor, [Call(WithinMethod, $"Within({PartOfDate(factor, Number(input))}, {ends})")]),
            _ => throw Unsupported.Kind(factor, "C#"),
        };
        return factor.IsOpposite ? $"1 - {plain}" : plain;
    }

    private string Line(ScorecardFactor line, string number)
    {
        Debug.Assert(!line.IsOpposite, "A line is never an opposite, so its difference needs no parentheses.");

        // Without the cast, the difference of two Singles would be rounded to a Single.
        string value = line.Low == 0 ? number : $"(double){number} - {Literal(line.Low)}";
        return double.IsNaN(line.WhereMissing) ? value : Call(OrMethod, $"Or({value}, {Literal(line.WhereMissing)})");
    }

    /// <summary>1 if any of the conditions holds, or if the input is missing and the factor counts that.</summary>
    private string Is(ScorecardFactor factor, IEnumerable<string> conditions)
    {
        string? missing = factor.CountsMissing() ? IsMissing(card.InputOf(factor)) : null;
        string[] all = missing is null ? [.. conditions] : [.. conditions, missing];
        return all.Length == 0 ? "0" : Call(IsMethod, $"Is({string.Join(" || ", all)})");
    }

    private IEnumerable<string> AnyOf(ScorecardFactor factor, string value, string type, string[] literals)
    {
        if (literals.Length < LeastValuesForSet)
        {
            return literals.Select(literal => $"{value} == {literal}");
        }

        if (!_sets.TryGetValue(factor, out string? name))
        {
            name = _sets[factor] = $"Known{Digits.Of(_sets.Count + 1)}";
            string set = $"global::System.Collections.Generic.HashSet<{type}>";
            _members.Add($"static readonly {set} {name} =\n\tnew {set} {Initializer(literals)};");
        }

        return [$"{name}.Contains({value})"];
    }

    /// <summary>The condition that an input is missing; null if its type has no missing value.</summary>
    private string? IsMissing(ScorecardInput input) => input switch
    {
        _ when input.Is<string>() => $"string.IsNullOrEmpty({row.Access(input)})",
        _ when input.IsDate() => $"{Ticks(input)} == 0",
        _ when input.IsKey => $"{row.Access(input)} == 0",
        _ when input.Is<float>() || input.Is<double>() => $"double.IsNaN({row.Access(input)})",
        _ => null,
    };

    private string PartOfDate(ScorecardFactor factor, string date)
    {
        (long ticks, int count) = factor.Period()!.Value;
        string body = $"global::System.Math.Floor(date / {Digits.Of(ticks)}) % {Digits.Of(count)}";
        string comment = factor.Kind == ScorecardFactorKind.Weekday ? " // Monday is 0." : "";
        return Call($"static double {factor.Kind}(double date) => {body};{comment}", $"{factor.Kind}({date})");
    }

    private string Number(ScorecardInput input) => input switch
    {
        _ when input.IsDate() => Call(DateMethod, $"Date({Ticks(input)})"),
        _ when input.Is<TimeSpan>() => Ticks(input),
        _ when input.Is<bool>() => Call(IsMethod, $"Is({row.Access(input)})"),
        _ => row.Access(input),
    };

    private string Ticks(ScorecardInput input) =>
        row.Access(input) + (input.Is<DateTimeOffset>() ? ".UtcTicks" : ".Ticks");

    private string Call(string method, string call)
    {
        if (!_members.Contains(method))
        {
            _members.Add(method);
        }

        return call;
    }
}
