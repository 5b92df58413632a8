namespace MLNet.NesterovTrainers.Tests.Integration;

/// <summary>A row of a raw table, with a column of each kind.</summary>
internal sealed record Loan(bool Label, float Age, double Income, string Job, bool Owner, DateTime Opened, long Stamp, [property: VectorType(2)] float[] Payments);

/// <summary>Generated loans. The risk falls with age until 40 and rises after it, and every column has a part in it.</summary>
internal static class Loans
{
    public static readonly string[] Inputs = ["Age", "Income", "Job", "Owner", "Opened", "Stamp", "Payments"];

    public static Loan[] All { get; } = Generate(3000, seed: 1);

    public static Loan[] Generate(int count, int seed)
    {
        string[] jobs = ["clerk", "nurse", "student", ""];
        var random = new Random(seed);
        var loans = new Loan[count];
        for (int i = 0; i < count; i++)
        {
            int age = random.Next(18, 70);
            double income = random.Next(8) == 0 ? double.NaN : random.Next(20, 90) * 1000;
            string job = random.Next(10) == 0 ? $"rare {seed} {i}" : jobs[random.Next(jobs.Length)];
            bool owner = random.Next(2) == 0;
            int days = random.Next(1000);
            int seconds = random.Next(50);
            float[] payments = [random.Next(2), random.Next(100)];
            double risk = (Math.Abs(age - 40) / 5.0) + (double.IsNaN(income) ? 2 : (50_000 - income) / 20_000) + (days / 400.0) + (seconds / 20.0) + payments[0] + (payments[1] / 50);
            risk += job switch { "student" => 2, "" => -2, ['r', ..] => 3, _ => 0 };
            risk += owner ? -1 : 0;
            DateTime opened = i % 50 == 7 ? default : new DateTime(2020, 1, 1).AddDays(days);

            // A Single cannot tell these stamps apart.
            loans[i] = new Loan(risk + (2 * random.NextDouble()) > 7.5, age, income, job, owner, opened, 1_700_000_000L + seconds, payments);
        }

        return loans;
    }
}
