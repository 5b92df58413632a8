namespace MLNet.NesterovTrainers.Tool;

/// <summary>Writes the file that --report names.</summary>
internal static class ReportFile
{
    public static void Write(
        string path, string title, Model model, LabelledTable rows, Judgement judgement, string how, List<string> notes)
    {
        var content =
            new ReportContent(title, model.Card, rows, judgement, how, model.Threshold, model.CostOfMiss, notes);
        OutputFile.WriteText(path, writer => HtmlReport.Write(writer, content));
    }
}
