namespace MLNet.NesterovTrainers.Benchmarks.Comparison;

/// <summary>
/// The time to a model within 0.1% of the optimum of the hinge with λ₂ = 1/n, beside LinearSvm, SGD and OCAS.
/// SDCA minimises another objective, so it has <see cref="SdcaComparison"/>.
/// </summary>
internal static class PeerComparison
{
    private const double ShortestLimit = 2000;
    private const double LongestTrial = 20_000;

    public static void Run(string[] filters)
    {
        if (!Ocas.IsInstalled)
        {
            Console.WriteLine("Not run, for lack of the libocas-tools package: OCAS.");
        }

        List<Result> results = [];
        Table.Start(
            "Every contestant",
            "problem", "trainer", "to 0.1%", "setting", "first fit", "peak MB",
            "defaults: time", "excess", "non-zeros");
        IEnumerable<BenchmarkProblem> problems = BenchmarkProblem.All.Where(p => p.IsAvailable && p.L1 == 0);
        foreach (BenchmarkProblem problem in problems.Where(p => filters.Length == 0 || filters.Any(p.Name.Contains)))
        {
            // Loads the data before any clock runs.
            _ = problem.View;
            Dictionary<string, Outcome> outcomes = [];
            foreach (Contestant contestant in Contestants.For(problem))
            {
                outcomes[contestant.Name] = Contest(problem, contestant, LimitFor(contestant, outcomes));
            }

            problem.DeleteCopy();
            results.Add(new Result(problem, outcomes));
        }

        Summarise(results, Contestants.Ours, "LinearSvm", "SGD");
        Summarise(results, Contestants.OursWithoutBias, Contestants.OcasName);
    }

    /// <summary>Runs one setting in this new process, and returns its time and peak memory.</summary>
    public static double[] Serve(string[] arguments)
    {
        BenchmarkProblem problem = BenchmarkProblem.All.Single(problem => problem.Name == arguments[0]);
        Contestant contestant = Contestants.For(problem).Single(contestant => contestant.Name == arguments[1]);
        Setting setting = contestant.Ladders.SelectMany(ladder => ladder).Single(rung => rung.Label == arguments[2]);
        _ = problem.View;
        (double megabytes, Trial trial) = FreshProcess.PeakMemory(() => setting.Run(1));
        return [trial.Milliseconds, megabytes];
    }

    /// <summary>
    /// A peer gets a hundred times our time, within bounds; but no more than a rival that it must beat.
    /// </summary>
    private static double LimitFor(Contestant contestant, Dictionary<string, Outcome> before)
    {
        if (!contestant.WithBias || !before.TryGetValue(Contestants.Ours, out Outcome? ours))
        {
            return LongestTrial;
        }

        double limit = Math.Clamp(100 * ours.Milliseconds, ShortestLimit, LongestTrial);
        IEnumerable<Outcome> rivals = before.Values.Where(outcome => outcome != ours && outcome.Reached);
        return rivals.Select(outcome => outcome.Milliseconds).Append(limit).Min();
    }

    private static Outcome Contest(BenchmarkProblem problem, Contestant contestant, double limit)
    {
        bool runsHere = contestant.Name != Contestants.OcasName;
        Outcome Warmed(Outcome outcome) => runsHere ? SettingSearch.TimeByTurns(outcome)[0] : outcome;

        var search = new SettingSearch(problem, contestant);
        Outcome defaults = search.Try(contestant.Default);
        defaults = defaults.Milliseconds < 5000 ? Warmed(search.Measure(contestant.Default)) : defaults;
        Outcome best = Warmed(search.FindBest(limit, closest: defaults.Reached ? null : defaults));
        double[]? fresh = best.Reached && runsHere && !BenchmarkProblem.Tables.Contains(problem.Set)
            ? FreshProcess.Run([nameof(PeerComparison), problem.Name, contestant.Name, best.Setting.Label])
            : null;
        Table.Row(
            problem.Name,
            contestant.Name,
            best,
            best.Setting.Label,
            fresh?[0] ?? (object)"",
            fresh?[1] ?? (object)"",
            defaults.Milliseconds,
            Table.Percent(defaults.Excess),
            $"{defaults.NonZeros:N0}");
        return best;
    }

    /// <summary>Sets one of our contestants against the best of some peers.</summary>
    private static void Summarise(List<Result> results, string ours, params string[] peers)
    {
        string name = string.Join(" or ", peers);
        var board = new Scoreboard(LongestTrial);
        Console.WriteLine($"\n{board.Rules}");
        Console.WriteLine(
            $"ML.NET's trainers are cut off sooner: at 100 times our time, but not before {ShortestLimit} ms.");
        Table.Start($"Time to 0.1%: {ours}, against {name}", "set", "ours", name, "ratio");
        foreach ((BenchmarkProblem problem, Dictionary<string, Outcome> outcomes) in results)
        {
            Outcome[] rivals = [.. peers.Where(outcomes.ContainsKey).Select(peer => outcomes[peer])];
            Outcome? fastest = rivals.Where(rival => rival.Reached).MinBy(rival => rival.Milliseconds);
            if ((fastest ?? rivals.MinBy(rival => rival.Excess)) is { } theirs)
            {
                // Covtype's ratios are so large that they would decide the tables' mean.
                string group = problem.Set == "covtype" ? problem.Set : problem.Group;
                Table.Row(problem.Set, outcomes[ours], theirs, board.Add(group, outcomes[ours], theirs));
            }
        }

        Scoreboard.StartSummary("The peer's time over ours");
        board.Summarise(name);
    }

    private sealed record Result(BenchmarkProblem Problem, Dictionary<string, Outcome> Outcomes);
}
