using System.Globalization;
using System.Text;

namespace TableClassification;

/// <summary>Made-up loans. The risk bends with age and debt, and the postcode does not matter.</summary>
internal static class GeneratedLoans
{
    public static string AsCsv()
    {
        string[] jobs = ["clerk", "engineer", "nurse", "retired", "student"];
        double[] jobRisks = [0, -0.8, 0, 0, 1.2];
        var random = new Random(1);
        var text = new StringBuilder("age,income,debt share,job,customer since,postcode,defaulted\n");
        for (int i = 0; i < 5000; i++)
        {
            int age = random.Next(18, 80);
            double income = Math.Round(20 * Math.Exp(2 * random.NextDouble()));
            double debt = Math.Round(random.NextDouble(), 2);
            int job = random.Next(jobs.Length);
            int days = random.Next(3650);
            bool hidesIncome = random.Next(12) == 0;
            double risk = (Math.Max(0, 35 - age) / 6.0) + (Math.Max(0, age - 65) / 10.0) + (8 * Math.Max(0, debt - 0.55))
                + jobRisks[job] + (days / 3000.0);
            risk += hidesIncome ? -2 : -3 - (1.2 * Math.Log(income / 50));
            string outcome = random.NextDouble() < 1 / (1 + Math.Exp(-risk)) ? "yes" : "no";
            string stated = hidesIncome ? "" : $"{income:F0}000";
            DateTime since = new DateTime(2015, 1, 1).AddDays(days);
            text.AppendLine(
                CultureInfo.InvariantCulture,
                $"{age},{stated},{debt},{jobs[job]},{since:yyyy-MM-dd},P{random.Next(8)},{outcome}");
        }

        return text.ToString();
    }
}
