namespace MLNet.NesterovTrainers.Benchmarks.Comparison;

/// <summary>The medians of a setting over some seeds.</summary>
internal sealed record Outcome(Setting Setting, double Milliseconds, double Excess, int NonZeros)
{
    public const double Goal = 0.001;

    public bool Reached => Excess <= Goal;

    public override string ToString() => Reached
        ? Table.Number(Milliseconds)
        : $"not reached: {Table.Percent(Excess)} above after {Table.Number(Milliseconds)} ms";
}

/// <summary>
/// Finds a contestant's fastest setting that comes within 0.1% of the optimum. Every contestant goes through the same
/// search.
/// </summary>
/// <param name="contestant">The trainer.</param>
/// <param name="excessOf">The relative distance of a model from the optimum.</param>
internal sealed class SettingSearch(Contestant contestant, Func<Trial, double> excessOf)
{
    // Once trials are slow, only the better half of the ladders climbs on.
    private const double SlowTrial = 500;

    // Quick settings are repeated for about this long in all, but at most this often for each seed.
    private const double RepeatingTime = 2000;
    private const int MostRepeats = 40;

    public SettingSearch(BenchmarkProblem problem, Contestant contestant)
        : this(contestant, trial => problem.Excess(trial.Weights, trial.Bias, contestant.WithBias))
    {
    }

    /// <summary>
    /// Times the quick ones of some settings again. They take turns, so that all meet the same noise, and the first
    /// half of the runs only lets their code be optimised.
    /// </summary>
    public static Outcome[] TimeByTurns(params Outcome[] outcomes)
    {
        Outcome[] quick = Array.FindAll(outcomes, outcome => outcome.Milliseconds < SlowTrial);
        double turn = quick.Sum(outcome => outcome.Milliseconds);
        int half = Clock.Seeds * (int)Math.Clamp(RepeatingTime / (2 * Clock.Seeds * turn), 1, MostRepeats / 2);
        Dictionary<Outcome, List<double>> times = quick.ToDictionary(outcome => outcome, _ => new List<double>());
        for (int run = 0; run < 2 * half; run++)
        {
            foreach (Outcome outcome in quick)
            {
                times[outcome].Add(outcome.Setting.Run(1 + (run % Clock.Seeds)).Milliseconds);
            }
        }

        return Array.ConvertAll(outcomes, outcome => times.TryGetValue(outcome, out List<double>? runs)
            ? outcome with { Milliseconds = runs.Skip(half).Median() }
            : outcome);
    }

    /// <summary>The median over five seeds.</summary>
    public Outcome Measure(Setting setting)
    {
        Outcome[] runs = [.. Enumerable.Range(1, Clock.Seeds).Select(seed => Try(setting, seed))];
        return new Outcome(
            setting,
            runs.Select(run => run.Milliseconds).Median(),
            runs.Select(run => run.Excess).Median(),
            (int)runs.Select(run => (double)run.NonZeros).Median());
    }

    /// <summary>One run.</summary>
    public Outcome Try(Setting setting, int seed = 1)
    {
        Trial trial = setting.Run(seed);
        double excess = excessOf(trial);
        int nonZeros = trial.Weights.Count(weight => weight != 0);
        return new Outcome(
            setting, trial.Milliseconds, double.IsNaN(excess) ? double.PositiveInfinity : excess, nonZeros);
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
                bool isNear = outcome.Excess <= (outcome.Milliseconds < SlowTrial ? 2 : 1) * Outcome.Goal;
                bool promising = isNear && !(outcome.Milliseconds > 2 * best?.Milliseconds);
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
            bool areSlow = climbing.Count > 0
                && climbing.Select(entry => entry.Outcome.Milliseconds).Median() > SlowTrial;
            int kept = areSlow ? (climbing.Count + 1) / 2 : climbing.Count;
            ladders = [.. climbing.OrderBy(entry => entry.Outcome.Excess).Take(kept).Select(entry => entry.Ladder)];
        }

        return best ?? closest!;
    }
}
