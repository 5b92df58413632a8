using System.Globalization;

namespace MLNet.NesterovTrainers;

/// <summary>Writes shares for people.</summary>
internal static class Percent
{
    /// <summary>Two significant digits, and no exponent above 1%.</summary>
    public static string Of(double share) => (100 * share).ToString(Math.Abs(share) >= 0.1 ? "F0" : "G2", CultureInfo.InvariantCulture) + "%";
}
