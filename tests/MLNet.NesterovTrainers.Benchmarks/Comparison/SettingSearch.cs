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

    public SettingSearch(BenchmarkProblem problem, Contestant contestant)
        : this(contestant, trial => problem.Excess(trial.Weights, trial.Bias, contestant.WithBias))
    {
    }

    /// <summary>
    /// Times the quick ones of some settings again, after a warm-up. They take turns, so that all meet the same noise.
    /// </summary>
    public static Outcome[] TimeByTurns(params Outcome[] outcomes)
    {
        Outcome[] quick = Array.FindAll(outcomes, outcome => outcome.Milliseconds < SlowTrial);
        if (quick.Length == 0)
        {
            return outcomes;
        }

        double[] Turn(int seed) => Array.ConvertAll(quick, outcome => outcome.Setting.Run(seed).Milliseconds);
        double[] times = Clock.MedianOfTurns(Turn);
        return Array.ConvertAll(outcomes, outcome => Array.IndexOf(quick, outcome) is int place and >= 0
            ? outcome with { Milliseconds = times[place] }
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
