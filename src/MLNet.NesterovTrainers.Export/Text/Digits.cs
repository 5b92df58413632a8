using System.Globalization;

namespace MLNet.NesterovTrainers.Export.Text;

/// <summary>Writes finite numbers, the same in every culture.</summary>
internal static class Digits
{
    public static string Of(long number) => number.ToString(CultureInfo.InvariantCulture);

    /// <summary>The fewest digits that read back as this double. Adding zero turns −0 into 0.</summary>
    public static string Of(double number) => (number + 0.0).ToString(CultureInfo.InvariantCulture);

    /// <summary>The fewest digits that read back as this Single, if the number is one: 0.1 for 0.10000000149.</summary>
    public static string Short(double number)
    {
        string exact = Of(number);
        string single = ((float)number).ToString(CultureInfo.InvariantCulture);
        return (float)number == number && single.Length < exact.Length ? single : exact;
    }

    /// <summary>Eight significant digits, which is more than ML.NET computes with.</summary>
    public static string Rounded(double number) => number.ToString("G8", CultureInfo.InvariantCulture);
}
