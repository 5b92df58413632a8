using System.Globalization;
using System.Text;

namespace TableClassification;

/// <summary>
/// Made-up loans. The risk bends with age and debt, and debt is worse on a low income. A credit score of 9999 means
/// that there is none. The postcode does not matter.
/// </summary>
internal static class GeneratedLoans
{
    private const int NoScore = 9999;

    private static readonly (string Name, double Risk)[] Jobs =
        [("clerk", 0), ("engineer", -0.8), ("nurse", 0), ("retired", 0), ("student", 1.2)];

    public static string AsCsv()
    {
        var random = new Random(1);
        var text = new StringBuilder("age,income,debt share,credit score,job,customer since,postcode,defaulted\n");
        for (int i = 0; i < 5000; i++)
        {
            text.AppendLine(NewRow(random));
        }

        return text.ToString();
    }

    private static string NewRow(Random random)
    {
        int age = random.Next(18, 80);
        double income = 1000 * Math.Round(20 * Math.Exp(2 * random.NextDouble()));
        bool hidesIncome = random.Next(12) == 0;
        double debt = Math.Round(random.NextDouble(), 2);
        int score = random.Next(15) == 0 ? NoScore : random.Next(300, 851);
        (string job, double risk) = Jobs[random.Next(Jobs.Length)];
        int days = random.Next(3650);

        risk += (Math.Max(0, 35 - age) / 6.0) + (Math.Max(0, age - 65) / 10.0);
        risk += hidesIncome ? -2.5 : -3.5 - (0.8 * Math.Log(income / 50_000));
        risk += 5 * Math.Max(0, debt - 0.55);
        risk += !hidesIncome && income < 45_000 && debt > 0.4 ? 2.5 : 0;
        risk += score == NoScore ? 1.5 : (575 - score) / 250.0;
        risk += days / 3000.0;
        string outcome = random.NextDouble() < 1 / (1 + Math.Exp(-risk)) ? "yes" : "no";

        double? stated = hidesIncome ? null : income;
        DateTime since = new DateTime(2015, 1, 1).AddDays(days);
        return string.Create(
            CultureInfo.InvariantCulture,
            $"{age},{stated},{debt},{score},{job},{since:yyyy-MM-dd},P{random.Next(8)},{outcome}");
    }
}
