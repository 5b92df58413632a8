namespace MLNet.NesterovTrainers.Benchmarks.Comparison;

/// <summary>The time to a model within 0.1% of the optimum, for the trainers and their peers.</summary>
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

        List<(BenchmarkProblem Problem, Dictionary<string, Outcome> Outcomes)> results = [];
        Table.Start("Every contestant", "problem", "trainer", "to 0.1%", "setting", "first fit", "peak MB", "defaults: time", "excess", "non-zeros");
        foreach (BenchmarkProblem problem in BenchmarkProblem.All.Where(problem => problem.IsAvailable && (filters.Length == 0 || filters.Any(problem.Name.Contains))))
        {
            // Loads the data before any clock runs.
            _ = problem.View;
            Dictionary<string, Outcome> outcomes = [];
            foreach (Contestant contestant in Contestants.For(problem))
            {
                outcomes[contestant.Name] = Contest(problem, contestant, LimitFor(contestant, outcomes));
            }

            problem.DeleteCopy();
            results.Add((problem, outcomes));
        }

        Summarise(results);
    }

    /// <summary>Runs one setting in this new process, and returns its time and peak memory.</summary>
    public static double[] Serve(string[] arguments)
    {
        BenchmarkProblem problem = BenchmarkProblem.All.Single(problem => problem.Name == arguments[0]);
        Contestant contestant = Contestants.For(problem).Single(contestant => contestant.Name == arguments[1]);
        _ = problem.View;
        (double megabytes, Trial trial) = FreshProcess.PeakMemory(() => contestant.Ladders.SelectMany(ladder => ladder).Single(setting => setting.Label == arguments[2]).Run(1));
        return [trial.Milliseconds, megabytes];
    }

    /// <summary>A peer gets a hundred times our time, within bounds; but no more than an ML.NET trainer that it would have to beat.</summary>
    private static double LimitFor(Contestant contestant, Dictionary<string, Outcome> before)
    {
        if (!contestant.WithBias || !before.TryGetValue(Contestants.Ours, out Outcome? ours))
        {
            return LongestTrial;
        }

        IEnumerable<Outcome> rivals = before.Values.Where(outcome => outcome != ours && outcome.Reached);
        return rivals.Select(outcome => outcome.Milliseconds).Append(Math.Clamp(100 * ours.Milliseconds, ShortestLimit, LongestTrial)).Min();
    }

    private static Outcome Contest(BenchmarkProblem problem, Contestant contestant, double limit)
    {
        var search = new SettingSearch(problem, contestant);
        Outcome defaults = search.Try(contestant.Default);
        defaults = defaults.Milliseconds < 5000 ? search.Measure(contestant.Default) : defaults;
        Outcome best = search.FindBest(limit, closest: defaults.Reached ? null : defaults);
        double[]? fresh = best.Reached && contestant.Name != Contestants.OcasName && !BenchmarkProblem.Tables.Contains(problem.Set)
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

    private static void Summarise(List<(BenchmarkProblem Problem, Dictionary<string, Outcome> Outcomes)> results)
    {
        Table.Start("Time to 0.1%, with a bias", "problem", "Nesterov", "best of ML.NET", "ratio");
        List<double> overMLNet = [];
        foreach ((BenchmarkProblem problem, Dictionary<string, Outcome> outcomes) in results.Where(result => result.Outcomes.ContainsKey(Contestants.Ours)))
        {
            Outcome[] mlNet = [.. outcomes.Where(entry => entry.Key is not (Contestants.Ours or Contestants.OursWithoutBias or Contestants.OcasName)).Select(entry => entry.Value)];
            Outcome rival = mlNet.Where(outcome => outcome.Reached).MinBy(outcome => outcome.Milliseconds) ?? mlNet.MinBy(outcome => outcome.Excess)!;
            Table.Row([problem.Name, outcomes[Contestants.Ours], .. Cells(outcomes[Contestants.Ours], rival, overMLNet)]);
        }

        Table.Row("geometric mean", "", "", Mean(overMLNet));
        Table.Start("Time to 0.1%, without a bias", "problem", "Nesterov", "OCAS", "ratio");
        List<double> overOcas = [];
        foreach ((BenchmarkProblem problem, Dictionary<string, Outcome> outcomes) in results.Where(result => result.Outcomes.ContainsKey(Contestants.OursWithoutBias)))
        {
            // Covtype's ratios are so large that they would decide the means.
            (Outcome ours, bool counts) = (outcomes[Contestants.OursWithoutBias], problem.Set != "covtype");
            Table.Row(
            [
                problem.Set,
                ours,
                .. Cells(ours, outcomes.GetValueOrDefault(Contestants.OcasName), counts ? overOcas : []),
            ]);
        }

        Table.Row("geometric mean without covtype", "", "", Mean(overOcas));
    }

    private static object[] Cells(Outcome ours, Outcome? rival, List<double> ratios)
    {
        if (!ours.Reached || rival?.Reached != true)
        {
            return [rival?.ToString() ?? "", ""];
        }

        ratios.Add(rival.Milliseconds / ours.Milliseconds);
        return [rival, Table.Ratio(ratios[^1])];
    }

    private static string Mean(List<double> ratios) => ratios.Count == 0 ? "" : Table.Ratio(ratios.GeometricMean());
}
