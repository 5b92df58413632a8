using System.Text.RegularExpressions;
using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Featurizing;

/// <summary>
/// Lets ramps reach the values that were taken for codes. Such a value may be no code at all, as −6 among degrees is
/// not. With only a term of its own, it would get one answer and its unseen neighbours the opposite.
/// </summary>
internal sealed partial class CodeRamps
{
    // No ordinary value is this many times as far from the others as those are wide.
    private const double Remote = 100;

    private readonly TermInput _input;
    private readonly double _width;

    /// <param name="input">The input.</param>
    /// <param name="values">The values that a knot could be, in rising order.</param>
    /// <param name="codes">The values that were taken for codes.</param>
    public CodeRamps(TermInput input, CountedValue[] values, IEnumerable<double> codes)
    {
        _input = input;
        OwnTerms = [.. codes];
        CountedValue[] others = Array.FindAll(values, each => !OwnTerms.Contains(each.Value));
        if (others.Length > 0)
        {
            _width = others[^1].Value - others[0].Value;
            double median = Knots.Median(others);
            Reach([.. values.Where(each => each.Value <= median).Reverse()]);
            Reach([.. values.Where(each => each.Value >= median)]);
        }
    }

    public List<(double Low, double High)> Ramps { get; } = [];

    /// <summary>The codes that keep a term of their own.</summary>
    public List<double> OwnTerms { get; }

    // −9 to −7, 96 to 99, 996 to 999, 99.9, 77, 888 and so on.
    [GeneratedRegex(@"^(-[7-9]|-?(9+[6-9]|9+\.9+|77+|88+))$")]
    private static partial Regex UsualCodes();

    /// <param name="values">The values from the median to one end.</param>
    private void Reach(CountedValue[] values)
    {
        (CountedValue Inner, CountedValue Outer)[] steps =
            [.. values.Zip(values.Skip(1)).Where(step => OwnTerms.Contains(step.Second.Value))];
        if (steps.Length == 0)
        {
            return;
        }

        CountedValue last = steps[0].Inner;
        if (Array.TrueForAll(steps, step => LooksLikeCode(step.Outer, last)))
        {
            // Real codes read best as "age = 999". So their ramp goes far past them, and needs more weight than their
            // own terms do. It serves where a rule on the sign keeps those out.
            double beyond = last.Value + ((steps.Length + 1) * (steps[^1].Outer.Value - last.Value));
            double largest = _input.Kind == InputKind.Date ? DateTime.MaxValue.Ticks : Knots.Largest(_input);
            double smallest = _input.Kind == InputKind.Date ? 0 : -largest;
            Add(last.Value, _input.Representable(Math.Clamp(beyond, smallest, largest)));
            return;
        }

        // A step to a value serves all beyond it with one weight, so the penalty prefers it wherever they agree.
        foreach ((CountedValue inner, CountedValue outer) in steps)
        {
            // In the training rows, the step to the outermost value is that value's own term. The data cannot choose
            // between the two, and only the step is right for a value just beyond.
            if (Add(inner.Value, outer.Value) && outer == values[^1])
            {
                OwnTerms.Remove(outer.Value);
            }
        }
    }

    /// <summary>Adds a ramp between two values, unless they are too close.</summary>
    private bool Add(double one, double other)
    {
        if (Math.Abs(one - other) < Knots.ShortestRamp(_input))
        {
            return false;
        }

        Ramps.Add((Math.Min(one, other), Math.Max(one, other)));
        return true;
    }

    /// <param name="code">A value that was taken for a code.</param>
    /// <param name="last">The last value before the codes.</param>
    private bool LooksLikeCode(CountedValue code, CountedValue last)
    {
        if (code.Value == -1)
        {
            return Codes.IsAbrupt(code, last) || last.Value > 0;
        }

        bool isRemote = _width > 0 && Math.Abs(code.Value - last.Value) > Remote * _width;
        return isRemote || UsualCodes().IsMatch(ValueText.Exact(code.Value, _input));
    }
}
