namespace MLNet.NesterovTrainers.Benchmarks.Comparison;

/// <summary>The medians of a setting over some seeds.</summary>
internal sealed record Outcome(Setting Setting, double Milliseconds, double Excess, int NonZeros)
{
    public const double Goal = 0.001;

    public bool Reached => Excess <= Goal;

    public override string ToString() => Reached ? Table.Number(Milliseconds) : $"no: {Table.Percent(Excess)} at {Table.Number(Milliseconds)}";
}

/// <summary>Finds a contestant's fastest setting that comes within 0.1% of the optimum. Every contestant goes through the same search.</summary>
internal sealed class SettingSearch(BenchmarkProblem problem, Contestant contestant)
{
    // Once trials are slow, only the better half of the ladders climbs on.
    private const double SlowTrial = 500;

    /// <summary>The median over five seeds. A quick setting that runs in this process is first repeated for a second, to let its code be optimised.</summary>
    public Outcome Measure(Setting setting)
    {
        Outcome[] runs = [.. Enumerable.Range(1, Clock.Seeds).Select(seed => Try(setting, seed))];
        double time = runs.Select(run => run.Milliseconds).Median();
        if (time < 100 && contestant.Name != Contestants.OcasName)
        {
            int count = Clock.Seeds * (int)Math.Min(200 / time, 20);
            time = Enumerable.Range(0, 2 * count).Select(run => setting.Run(1 + (run % Clock.Seeds)).Milliseconds).ToArray()[count..].Median();
        }

        return new Outcome(setting, time, runs.Select(run => run.Excess).Median(), (int)runs.Select(run => (double)run.NonZeros).Median());
    }

    /// <summary>One run.</summary>
    public Outcome Try(Setting setting, int seed = 1)
    {
        Trial trial = setting.Run(seed);
        double excess = problem.Excess(trial.Weights, trial.Bias, contestant.WithBias);
        return new Outcome(setting, trial.Milliseconds, double.IsNaN(excess) ? double.PositiveInfinity : excess, trial.Weights.Count(weight => weight != 0));
    }

    /// <summary>The fastest setting that reaches the goal, or else the single run that came closest.</summary>
    /// <param name="limit">A ladder is given up after a trial longer than this.</param>
    /// <param name="closest">The closest miss from before the search, if any.</param>
    public Outcome FindBest(double limit, Outcome? closest)
    {
        Outcome? best = null;
        List<Setting[]> ladders = [.. contestant.Ladders];
        for (int rung = 0; ladders.Count > 0 && rung < ladders[0].Length; rung++)
        {
            List<(Setting[] Ladder, Outcome Outcome)> climbing = [];
            foreach (Setting[] ladder in ladders)
            {
                Outcome outcome = Try(ladder[rung]);

                // One seed may be a little unlucky where the median is not.
                bool promising = outcome.Excess <= (outcome.Milliseconds < SlowTrial ? 2 : 1) * Outcome.Goal && !(outcome.Milliseconds > 2 * best?.Milliseconds);
                outcome = promising ? Measure(ladder[rung]) : outcome;
                if (promising && outcome.Reached)
                {
                    best = best?.Milliseconds < outcome.Milliseconds ? best : outcome;
                    continue;
                }

                closest = closest?.Excess < outcome.Excess ? closest : outcome;
                climbing.Add((ladder, outcome));
            }

            climbing.RemoveAll(entry => entry.Outcome.Milliseconds > Math.Min(limit, best?.Milliseconds ?? limit));
            int kept = climbing.Count > 0 && climbing.Select(entry => entry.Outcome.Milliseconds).Median() > SlowTrial ? (climbing.Count + 1) / 2 : climbing.Count;
            ladders = [.. climbing.OrderBy(entry => entry.Outcome.Excess).Take(kept).Select(entry => entry.Ladder)];
        }

        return best ?? closest!;
    }
}
