namespace MLNet.NesterovTrainers.Tool;

/// <summary>The numbers that an axis shows.</summary>
internal readonly record struct Interval(double Min, double Max)
{
    public double Span => Max - Min;

    /// <summary>0 at the least number, and 1 at the largest.</summary>
    public double ShareOf(double value) => (value - Min) / Span;

    /// <summary>The multiples of 1, 2 or 5 times a power of ten that lie within.</summary>
    /// <param name="mostSteps">How many steps there is room for.</param>
    public double[] RoundMarks(double mostSteps)
    {
        double leastStep = Span / mostSteps;
        if (!double.IsNormal(leastStep))
        {
            return Min == Max ? [Min] : [Min, Max];
        }

        double power = Math.Pow(10, Math.Floor(Math.Log10(leastStep)));
        double[] steps = [power, 2 * power, 5 * power, 10 * power];
        double step = steps.First(each => each >= leastStep);
        double first = Math.Ceiling(Min / step);
        double[] marks = [.. Enumerable.Range(0, (int)mostSteps + 1).Select(k => (first + k) * step)];
        (double min, double max) = this;
        return Array.FindAll(marks, mark => mark >= min && mark <= max);
    }
}
