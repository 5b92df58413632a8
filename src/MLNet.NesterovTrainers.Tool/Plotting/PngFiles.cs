namespace MLNet.NesterovTrainers.Tool;

/// <summary>Saves the first few of the report's plots as pictures.</summary>
internal static class PngFiles
{
    private const int MostColumns = 6;

    /// <summary>Saves a panel for each of the most important columns. False if the model reads no column.</summary>
    public static bool SaveCurves(ModelPlots plots, string path)
    {
        ICurvePanel[] panels =
            [.. plots.Columns.Take(MostColumns).Select(column => plots.PanelsOf(column, mostClasses: 1)[0])];
        if (panels.Length == 0)
        {
            return false;
        }

        PngSheet.Save(ModelPlots.OnOneScale(panels), path);
        return true;
    }

    /// <summary>Saves the strongest pair. False if the model has no pair.</summary>
    public static bool SavePair(ModelPlots plots, string path)
    {
        if (plots.Pairs.Length == 0)
        {
            return false;
        }

        PngSheet.Save([PairPlot.Draw(plots.GridOf(plots.Pairs[0]))], path);
        return true;
    }
}
