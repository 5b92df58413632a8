namespace MLNet.NesterovTrainers.Tool;

/// <summary>
/// Finds the class that says yes. People read a probability as that class's, also where it is the commoner one. With
/// classes of about equal size, the rarer would also change from one month's model to the next.
/// </summary>
internal static class Affirmative
{
    private static readonly string[] Yeses = ["yes", "y", "true", "t", "positive", "pos"];
    private static readonly string[] Noes = ["no", "n", "false", "f", "negative", "neg"];

    /// <summary>Null unless one of two classes says yes, and the other says no.</summary>
    public static string? Among(string[] classes) => classes.Any(IsNo) ? Array.Find(classes, IsYes) : null;

    private static bool IsYes(string name) =>
        Yeses.Contains(name, StringComparer.OrdinalIgnoreCase) || NumberSpelling.Parse(name, DecimalMark.Point) is 1;

    private static bool IsNo(string name) =>
        Noes.Contains(name, StringComparer.OrdinalIgnoreCase) || NumberSpelling.Parse(name, DecimalMark.Point) is 0 or -1;
}
