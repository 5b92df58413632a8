namespace MLNet.NesterovTrainers;
internal static class Tune
{
    public static Dictionary<string, double> V = new();
    public static double G(string n, double d) => V.TryGetValue(n, out var v) ? v : d;
    public static int Log; public static double Cost;
    public static double[] T = new double[12];
    public static long Now => System.Diagnostics.Stopwatch.GetTimestamp();
    public static void Add(int i, long t) => T[i] += (Now - t) / 1e6;
}
