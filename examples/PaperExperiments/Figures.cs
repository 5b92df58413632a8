using ScottPlot;
using ScottPlot.Plottables;
using ScottPlot.TickGenerators;

namespace PaperExperiments;

/// <summary>Writes curves as CSV files, and as figures with logarithmic axes.</summary>
internal sealed class Figures(string folder)
{
    // One for each curve, in the order of the methods.
    private static readonly (string Colour, LinePattern Pattern)[] Styles =
    [
        ("#D55E00", LinePattern.Solid),
        ("#E69F00", LinePattern.Dashed),
        ("#7B2FBE", LinePattern.Solid),
        ("#000000", LinePattern.Solid),
        ("#0072B2", LinePattern.Solid),
        ("#009E73", LinePattern.Dashed),
        ("#CC79A7", LinePattern.Dotted),
    ];

    public void WriteCsv(string name, Curve[] curves) => File.WriteAllLines(Path.Combine(folder, $"{name}.csv"),
    [
        "method,step_scale,pass,relative_excess,non_zero_weights",
        .. curves.SelectMany(curve => curve.Excess.Select((excess, k) =>
            $"\"{curve.Method}\",{curve.Scale},{k + 1},{excess:G6},{curve.NonZeros[k]}")),
    ]);

    public void DrawConvergence(string name, string title, Curve[] curves) =>
        Draw(
            name,
            title,
            "(objective − optimum) / optimum",
            curves,
            curve => curve.Excess.Select(excess => Math.Max(excess, Experiment.Precision)),
            null);

    public void DrawSparsity(string name, string title, Curve[] curves, int featureCount, int optimumNonZeros)
    {
        double Percent(double count) => 100 * Math.Max(count, 0.5) / featureCount;

        Draw(
            name,
            title,
            $"non-zero weights, % of {featureCount:N0}",
            curves,
            curve => curve.NonZeros.Select(Percent),
            Percent(optimumNonZeros));
    }

    private static NumericManual LogTicks(double least, double most)
    {
        var ticks = new NumericManual();
        for (double power = Math.Floor(least); power <= most; power++)
        {
            for (int digit = 1; digit < 10; digit++)
            {
                double position = power + Math.Log10(digit);
                if (digit == 1 || (most - least < 3 && digit is 2 or 5))
                {
                    ticks.AddMajor(position, power < -3 ? $"{digit}e{power}" : $"{Math.Pow(10, position):0.###}");
                }
                else
                {
                    ticks.AddMinor(position);
                }
            }
        }

        return ticks;
    }

    private void Draw(
        string name,
        string title,
        string label,
        Curve[] curves,
        Func<Curve, IEnumerable<double>> values,
        double? optimum)
    {
        using var plot = new Plot();
        for (int k = 0; k < curves.Length; k++)
        {
            double[] logs = [.. values(curves[k]).Select(Math.Log10)];
            double[] logPasses = [.. logs.Select((_, pass) => Math.Log10(pass + 1))];
            Scatter line = plot.Add.ScatterLine(logPasses, logs, Color.FromHex(Styles[k].Colour));
            (line.LegendText, line.LineWidth, line.LinePattern) = (curves[k].Method, 2, Styles[k].Pattern);
        }

        if (optimum is double level)
        {
            plot.Add.HorizontalLine(Math.Log10(level), 2, Colors.Gray, LinePattern.DenselyDashed).LegendText =
                "the optimum";
        }

        plot.Axes.AutoScale();
        AxisLimits limits = plot.Axes.GetLimits();
        plot.Axes.Bottom.TickGenerator = LogTicks(limits.Left, limits.Right);
        plot.Axes.Left.TickGenerator = LogTicks(limits.Bottom, limits.Top);
        plot.Title(title);
        plot.XLabel("passes over the data");
        plot.YLabel(label);
        plot.ShowLegend(Edge.Bottom);
        plot.SavePng(Path.Combine(folder, $"{name}.png"), 560, 460);
    }
}
