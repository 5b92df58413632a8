using System.Runtime.CompilerServices;

namespace MLNet.NesterovTrainers.Platform;

/// <summary>Checks of arguments and options. Each returns the value that it accepts.</summary>
internal static class Require
{
    public static double Positive(double value, [CallerArgumentExpression(nameof(value))] string name = "") =>
        That(value, value > 0 && double.IsFinite(value), "must be finite and above zero", name);

    public static double NotNegative(double value, [CallerArgumentExpression(nameof(value))] string name = "") =>
        That(value, value >= 0 && double.IsFinite(value), "must be finite and zero or more", name);

    public static long AtLeast(long value, long least, [CallerArgumentExpression(nameof(value))] string name = "") =>
        That(value, value >= least, $"must be at least {least}", name);

    public static T That<T>(T value, bool holds, string rule, [CallerArgumentExpression(nameof(value))] string name = "")
    {
        if (!holds)
        {
            throw new ArgumentOutOfRangeException(name, value, $"{name} {rule}.");
        }

        return value;
    }
}
