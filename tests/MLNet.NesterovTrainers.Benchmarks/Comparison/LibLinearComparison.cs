using MLNet.NesterovTrainers.TestData;

namespace MLNet.NesterovTrainers.Benchmarks.Comparison;

/// <summary>
/// The time to 0.1% of the optimum on the three problems that LIBLINEAR shares with the trainers, at its default C = 1
/// and without a bias. LIBLINEAR has one thread, so ours is timed on one as well as on all.
/// </summary>
internal static class LibLinearComparison
{
    private const double CutOff = 1000;

    private static readonly string[] Sets =
    [
        "reuters", "rcv1.sample", .. BenchmarkProblem.Texts,
        "a9a", "w8a", .. BenchmarkProblem.Tables,
        BenchmarkProblem.RarePositives,
    ];

    public static void Run(string[] filters)
    {
        if (!LibLinear.IsInstalled || !SharedData.IsPresent)
        {
            Console.WriteLine("Not run, for lack of the liblinear4 package or the real data: LIBLINEAR.");
            return;
        }

        Race[] races =
        [
            new("hinge, L2", NesterovLoss.Hinge, IsL1: false, Solvers: [3]),
            new("squared hinge, L2", NesterovLoss.SquaredHinge, IsL1: false, Solvers: [1, 2]),
            new("squared hinge, L1", NesterovLoss.SquaredHinge, IsL1: true, Solvers: [5]),
        ];
        string threads = $"{Environment.ProcessorCount} threads";
        Console.WriteLine($"\nLIBLINEAR {LibLinear.Version}, on one thread. Only our times include reading the rows.");
        Console.WriteLine(races[0].OneThread.Rules);
        Table.Start(
            "Time to 0.1% of the optimum. A ratio is LIBLINEAR's time over ours",
            ["set", "problem", "LIBLINEAR", "its setting", "ours, 1 thread", "ratio", $"ours, {threads}", "ratio"]);
        foreach (string set in Sets.Where(set => filters.Length == 0 || filters.Contains(set)))
        {
            Dataset data = new BenchmarkProblem(set, 0).Data;
            var library = new LibLinear(data);
            foreach (Race race in races)
            {
                Compare(new BenchmarkProblem(set, race.IsL1 ? 1f / data.Rows.Count : 0, race.Loss), race, library);
            }
        }

        Scoreboard.StartSummary("LIBLINEAR's time over ours");
        foreach (Race race in races)
        {
            race.OneThread.Summarise($"{race.Name}, 1 thread");
            race.AllThreads.Summarise($"{race.Name}, {threads}");
        }
    }

    private static void Compare(BenchmarkProblem problem, Race race, LibLinear library)
    {
        Outcome Best(Contestant contestant) => new SettingSearch(problem, contestant).FindBest(CutOff, closest: null);

        Outcome[] outcomes = SettingSearch.TimeByTurns(
            Best(Contestants.LibLinearSolvers(library, race.Solvers)),
            Best(Contestants.Nesterov(problem, withBias: false, threads: 1)),
            Best(Contestants.Nesterov(problem, withBias: false)));
        (Outcome theirs, Outcome oneThread, Outcome allThreads) = (outcomes[0], outcomes[1], outcomes[2]);
        Table.Row(
            problem.Set,
            race.Name,
            theirs,
            theirs.Setting.Label,
            oneThread,
            race.OneThread.Add(problem.Group, oneThread, theirs),
            allThreads,
            race.AllThreads.Add(problem.Group, allThreads, theirs));
    }

    private sealed record Race(string Name, NesterovLoss Loss, bool IsL1, int[] Solvers)
    {
        public Scoreboard OneThread { get; } = new(CutOff);

        public Scoreboard AllThreads { get; } = new(CutOff);
    }
}
