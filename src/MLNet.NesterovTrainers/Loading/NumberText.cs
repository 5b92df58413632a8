using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Loading;

/// <summary>Reads numbers as C and Python write them, whatever the culture.</summary>
internal static class NumberText
{
    // Up to this many digits make an exact double, so one division by a power of ten rounds correctly.
    private const int ExactDigits = 15;

    private static ReadOnlySpan<double> PowersOfTen => [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

    /// <summary>Reads a finite number.</summary>
    [MethodImpl(Jit.Hot)]
    public static bool TryParse(ReadOnlySpan<byte> text, out double value)
    {
        int first = !text.IsEmpty && text[0] is (byte)'-' or (byte)'+' ? 1 : 0;
        (long mantissa, int digits, int point) = (0, 0, -1);
        for (int k = first; k < text.Length; k++)
        {
            uint digit = (uint)(text[k] - '0');
            if (digit <= 9 && digits < ExactDigits)
            {
                (mantissa, digits) = ((10 * mantissa) + digit, digits + 1);
            }
            else if (text[k] == '.' && point < 0)
            {
                point = digits;
            }
            else
            {
                const NumberStyles Style = NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;
                return double.TryParse(text, Style, CultureInfo.InvariantCulture, out value) && double.IsFinite(value) && text[^1] != 0;
            }
        }

        value = point < 0 ? mantissa : mantissa / PowersOfTen[digits - point];
        value = first == 1 && text[0] == '-' ? -value : value;
        return digits > 0;
    }

    /// <summary>Reads the words for NaN and the infinities.</summary>
    public static bool TryParseNonFinite(ReadOnlySpan<byte> text, out double value)
    {
        ReadOnlySpan<byte> word = !text.IsEmpty && text[0] is (byte)'-' or (byte)'+' ? text[1..] : text;
        bool infinite = Ascii.EqualsIgnoreCase(word, "inf"u8) || Ascii.EqualsIgnoreCase(word, "infinity"u8);
        value = !infinite ? double.NaN : text[0] == '-' ? double.NegativeInfinity : double.PositiveInfinity;
        return infinite || Ascii.EqualsIgnoreCase(word, "nan"u8);
    }
}
