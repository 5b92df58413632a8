namespace MLNet.NesterovTrainers.Benchmarks;

/// <summary>Writes Markdown tables to the standard output.</summary>
internal static class Table
{
    public static void Start(string title, params string[] columns)
    {
        Console.WriteLine($"\n### {title}\n");
        Row(columns);
        Console.WriteLine($"|{string.Concat(columns.Select(_ => "---|"))}");
    }

    public static void Row(params object[] cells) => Console.WriteLine($"| {string.Join(" | ", cells.Select(cell => cell is double number ? Number(number) : cell))} |");

    public static string Number(double value) => value.ToString(value >= 100 ? "N0" : value >= 10 ? "F0" : value >= 1 ? "F1" : "F2");

    public static string Percent(double fraction) => fraction < 1e-6 ? "0%" : fraction >= 0.995 ? $"{100 * fraction:N0}%" : $"{100 * fraction:G2}%";

    public static string Ratio(double value) => $"{(value is >= 1 and < 2 ? value.ToString("F2") : Number(value))}×";

    public static string NameOf(NesterovTrainerOptions options) => options is NesterovSrsgTrainer.Options ? "NesterovSrsg" : "NesterovPsg";
}
