namespace MLNet.NesterovTrainers.Tool;

/// <summary>The columns whose effect depends on another column.</summary>
internal static class PairSection
{
    private const int MostPairs = 6;

    public static Html Of(ModelPlots plots)
    {
        if (plots.Pairs.Length == 0)
        {
            return Html.Empty;
        }

        IEnumerable<Drawing> drawings = plots.Pairs.Take(MostPairs).Select(pair => PairPlot.Draw(plots.GridOf(pair)));
        string limit = plots.Pairs.Length > MostPairs
            ? $"These are the strongest {MostPairs} of {plots.Pairs.Length:N0} pairs."
            : "";
        return Html.Of($"""
            <h2>Which columns matter together?</h2>
            <p>In these pairs, what one column does depends on the other. A cell shows the whole effect of having both
            of its values, and is empty where no row has them. {limit}</p>
            {Svg.GridOf(drawings)}
            """);
    }
}
