namespace MLNet.NesterovTrainers.Tests.Pairs;

/// <summary>A row with an input of each kind that a pair can have.</summary>
internal sealed record Customer(
    float Minutes, bool Voicemail, string Plan, float Income, int Gain, DateTime Called, bool Label)
{
    public static readonly string[] Inputs = ["Minutes", "Voicemail", "Plan", "Income", "Gain", "Called"];

    private static readonly string[] Plans = ["basic", "family", "pro", "student", ""];

    /// <summary>Independent columns, and a label with the given log-odds.</summary>
    public static Customer[] Many(int seed, int rows, Func<Customer, double> logOdds)
    {
        var random = new Random(seed);
        Customer Next()
        {
            var customer = new Customer(
                Minutes: random.Next(4000) / 10f,
                Voicemail: random.Next(5) < 2,
                Plan: Plans[random.Next(Plans.Length)],
                Income: random.Next(5) == 0 ? float.NaN : random.Next(10_000, 90_000),
                Gain: random.Next(25) == 0 ? 7298 : random.Next(2) * random.Next(20_000),
                Called: new DateTime(2023, 1, 1).AddMinutes(random.Next(1_000_000)),
                Label: false);
            return customer with { Label = random.Label(logOdds(customer)) };
        }

        return [.. Enumerable.Range(0, rows).Select(_ => Next())];
    }

    /// <summary>Log-odds with pairs of every kind, an exact value, a weekday and an hour.</summary>
    public static double Everything(Customer row) =>
        -1.5
        + (row is { Minutes: > 260, Voicemail: false } ? 4 : 0)
        + (row is { Minutes: < 150, Plan: "pro" } ? 3 : 0)
        + (row is { Income: float.NaN, Voicemail: true } ? 3 : 0)
        + (row.Gain == 7298 ? 4 : 0)
        + (row.Called.DayOfWeek == DayOfWeek.Sunday ? 2 : 0)
        + (row.Called.Hour < 6 ? -2 : 0);
}
