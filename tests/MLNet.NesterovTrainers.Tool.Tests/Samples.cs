namespace MLNet.NesterovTrainers.Tool.Tests;

/// <summary>Small files whose truth is known.</summary>
internal static class Samples
{
    public const string CustomerHeader = "id,fee,plan,since,autopay,churn";

    /// <summary>Customers leave for a high fee, a monthly plan, a late start and no autopay.</summary>
    public static string Customers(int rows = 400, int seed = 1)
    {
        var random = new Random(seed);
        return Csv.Of(CustomerHeader, rows, row =>
        {
            double fee = random.Next(1000, 9000) / 100.0;
            string plan = random.GetItems(["monthly", "yearly", "für immer"], 1)[0];
            int day = random.Next(1000);
            bool autopay = random.Next(2) == 0;
            double risk = ((fee - 60) / 10) + (plan == "monthly" ? 2 : -1) + ((day - 500) / 200.0) + (autopay ? -2 : 1);
            bool leaves = random.NextDouble() < 1 / (1 + Math.Exp(-risk));
            DateTime since = new DateTime(2020, 1, 1).AddDays(day);
            return FormattableString.Invariant(
                $"{row:00000},{fee:F2},{plan},{since:dd/MM/yyyy},{autopay},{(leaves ? "Yes" : "No")}");
        });
    }

    /// <summary>Lines of a label, a tab and a text, in which one word tells each of three classes.</summary>
    public static string Messages(int rows = 90)
    {
        var random = new Random(1);
        string[] fillers = ["please", "hello,", "my", "today", "again", "the", "about", "now", "thanks", "with"];
        (string Label, string Word)[] classes = [("money", "refund"), ("access", "password"), ("post", "parcel")];
        string Filler() => string.Join(' ', random.GetItems(fillers, 2));
        string LineOf(int row) => $"{classes[row % 3].Label}\t{Filler()} {classes[row % 3].Word} {Filler()}\n";
        return string.Concat(Enumerable.Range(0, rows).Select(LineOf));
    }

    /// <summary>A LIBSVM file in which feature 2 makes the class +1.</summary>
    public static string Vectors(int rows = 60) => string.Concat(
        Enumerable.Range(0, rows).Select(row => $"{(row % 3 == 0 ? "+1 2:1" : "-1")} {3 + (row % 7)}:0.5\n"));
}
