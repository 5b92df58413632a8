using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Loading;

/// <summary>Reads numbers as C and Python write them, whatever the culture.</summary>
internal static class NumberText
{
    private const int MostDigits = 18;

    // The bits of a double that a float drops.
    private const long DroppedBits = (1L << 29) - 1;

    private static readonly double[] PowersOfTen = [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22];

    /// <summary>Reads a finite number.</summary>
    public static bool TryParse(ReadOnlySpan<byte> text, out double value)
    {
        const NumberStyles Style = NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;
        return double.TryParse(text, Style, CultureInfo.InvariantCulture, out value) && double.IsFinite(value) && text[^1] != 0;
    }

    /// <summary>
    /// Reads a number of the usual kind from <paramref name="at"/> on, and returns where it ends; or −1 if it takes
    /// <see cref="TryParse"/>. The value is the same float as that gives.
    /// </summary>
    [MethodImpl(Jit.Inline)]
    public static int ReadUsual(ReadOnlySpan<byte> text, int at, out float value)
    {
        value = 0;
        bool negative = ByteAt(text, at) == '-';
        at += negative ? 1 : 0;
        long mantissa = 0;
        int end = ReadDigits(text, at, ref mantissa);
        int digits = mantissa == 0 ? 0 : end - at;
        int places = 0;
        if (end == at || end - at > MostDigits)
        {
            return -1;
        }

        if (ByteAt(text, end) == '.')
        {
            int first = end + 1;
            for (end = first; digits == 0 && ByteAt(text, end) == '0';)
            {
                end++;
            }

            at = end;
            end = ReadDigits(text, at, ref mantissa);
            digits += end - at;
            places = end - first;
        }

        if ((ByteAt(text, end) | 0x20) == 'e' && ByteAt(text, end + 1) == '-')
        {
            long exponent = 0;
            at = end + 2;
            end = ReadDigits(text, at, ref exponent);
            places = end - at is > 0 and <= 3 ? places + (int)exponent : int.MaxValue;
        }

        if (digits > MostDigits || places >= PowersOfTen.Length)
        {
            return -1;
        }

        // A long mantissa is rounded twice, which can matter only halfway between two floats.
        double size = mantissa / PowersOfTen[places];
        value = (float)(negative ? -size : size);
        if ((ulong)((BitConverter.DoubleToInt64Bits(size) & DroppedBits) - (DroppedBits / 2) + 2) <= 6)
        {
            return -1;
        }

        return end;
    }

    /// <summary>Appends the digits from <paramref name="at"/> on to a number, which may overflow, and returns where they end.</summary>
    [MethodImpl(Jit.Inline)]
    public static int ReadDigits(ReadOnlySpan<byte> text, int at, ref long number)
    {
        for (; (uint)at < (uint)text.Length && (uint)(text[at] - '0') <= 9; at++)
        {
            number = (10 * number) + (text[at] - '0');
        }

        return at;
    }

    /// <summary>Zero outside the text.</summary>
    [MethodImpl(Jit.Inline)]
    public static int ByteAt(ReadOnlySpan<byte> text, int at) => (uint)at < (uint)text.Length ? text[at] : 0;

    /// <summary>Reads the words for NaN and the infinities, also as older Windows programs write and round them.</summary>
    public static bool TryParseNonFinite(ReadOnlySpan<byte> text, out double value)
    {
        string word = Encoding.ASCII.GetString(!text.IsEmpty && text[0] is (byte)'-' or (byte)'+' ? text[1..] : text).ToUpperInvariant();
        if (word.StartsWith("1.#", StringComparison.Ordinal))
        {
            word = word.Split('E')[0].TrimEnd('0');
        }

        bool infinite = word is "INF" or "INFINITY" or "1.#INF" or "1.#IO" or "1.#J";
        if (!infinite)
        {
            value = double.NaN;
        }
        else if (text[0] == '-')
        {
            value = double.NegativeInfinity;
        }
        else
        {
            value = double.PositiveInfinity;
        }

        return infinite || word is "NAN" or "NAN(IND)" or "1.#IND" or "1.#QNAN" or "1.#SNAN" or "1.#QNB" or "1.#QO" or "1.#R";
    }
}
