using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Platform;
using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Featurizing;

/// <summary>Computes terms of quantities for a row, with the roundings of the stock chain.</summary>
internal sealed class QuantityValues
{
    private readonly Scaling<float>[] _singleRamps;
    private readonly Scaling<double>[] _doubleRamps;
    private readonly float[] _whereMissing;
    private readonly (SimpleTerm Term, int Place)[] _others;

    /// <param name="terms">Terms in the order that <see cref="RankOf"/> gives them.</param>
    /// <param name="placeOf">The place of each input among a row's numbers.</param>
    public QuantityValues(SimpleTerm[] terms, Func<TermInput, int> placeOf)
    {
        Debug.Assert(terms.Zip(terms.Skip(1)).All(two => RankOf(two.First) <= RankOf(two.Second)), "Ramps come first.");
        RampTerm[] ramps = [.. terms.OfType<RampTerm>()];
        _singleRamps =
            [.. ramps.Where(ramp => ramp.Input.IsSingle).Select(ramp => Scaling<float>.Of(ramp, placeOf(ramp.Input)))];
        _doubleRamps =
            [.. ramps.Where(ramp => !ramp.Input.IsSingle).Select(ramp => Scaling<double>.Of(ramp, placeOf(ramp.Input)))];
        _whereMissing = Array.ConvertAll(ramps, ramp => (float)ramp.WhereMissing);
        _others = Array.ConvertAll(terms[ramps.Length..], term => (term, placeOf(term.Input)));
    }

    /// <summary>Ramps of Singles come first, then other ramps, then the rest.</summary>
    public static int RankOf(SimpleTerm term) => term switch
    {
        RampTerm { Input.IsSingle: true } => 0,
        RampTerm => 1,
        _ => 2,
    };

    /// <param name="numbers">The row's numbers.</param>
    /// <param name="singles">The same as Singles.</param>
    /// <param name="values">Gets the value of each term.</param>
    [MethodImpl(Jit.Hot)]
    public void Compute(double[] numbers, float[] singles, Span<float> values)
    {
        Rescale(_singleRamps, singles, values);
        Rescale(_doubleRamps, numbers, values[_singleRamps.Length..]);
        Clamp(values[.._whereMissing.Length]);
        for (int k = 0; k < _others.Length; k++)
        {
            values[_whereMissing.Length + k] = (float)_others[k].Term.ValueAt(Cell.Of(numbers[_others[k].Place]));
        }
    }

    [MethodImpl(Jit.Hot)]
    private static void Rescale<T>(Scaling<T>[] ramps, T[] numbers, Span<float> values)
        where T : struct, IFloatingPoint<T>
    {
        values = values[..ramps.Length];
        for (int k = 0; k < ramps.Length; k++)
        {
            ref readonly Scaling<T> ramp = ref ramps[k];
            values[k] = float.CreateTruncating((numbers[ramp.Place] - ramp.Low) * ramp.Slope);
        }
    }

    [MethodImpl(Jit.Hot)]
    private void Clamp(Span<float> values)
    {
        int k = 0;
        for (; k <= values.Length - Vector<float>.Count; k += Vector<float>.Count)
        {
            var value = new Vector<float>(values[k..]);
            Vector<float> clamped = Vector.Min(Vector.Max(value, Vector<float>.Zero), Vector<float>.One);
            Vector<int> isPresent = Vector.Equals(value, value);
            Vector.ConditionalSelect(isPresent, clamped, new Vector<float>(_whereMissing, k)).CopyTo(values[k..]);
        }

        for (; k < values.Length; k++)
        {
            values[k] = float.IsNaN(values[k]) ? _whereMissing[k] : Math.Clamp(values[k], 0, 1);
        }
    }

    /// <summary>A ramp as ML.NET's normaliser holds it.</summary>
    private readonly record struct Scaling<T>(int Place, T Low, T Slope)
        where T : struct, IFloatingPoint<T>
    {
        public static Scaling<T> Of(RampTerm term, int place)
        {
            T low = T.CreateTruncating(term.Low);
            return new Scaling<T>(place, low, T.One / (T.CreateTruncating(term.High) - low));
        }
    }
}
