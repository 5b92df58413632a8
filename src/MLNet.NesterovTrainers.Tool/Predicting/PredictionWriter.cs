using CsvHelper;

namespace MLNet.NesterovTrainers.Tool;

/// <summary>Scores batches, and writes their rows as CSV. Threads may share it.</summary>
/// <param name="model">The model.</param>
/// <param name="reasons">How many reasons each row gets.</param>
/// <param name="separator">What to put between the cells.</param>
/// <param name="guardsFormulas">Whether to keep a spreadsheet from running a text.</param>
internal sealed class PredictionWriter(Model model, int reasons, char separator, bool guardsFormulas)
{
    private readonly CsvWriterOptions _options = new() { Separator = separator, NewLine = "\n", HasHeader = false };
    private readonly ReasonText _reasons = new(model);

    /// <summary>The header row, as UTF-8.</summary>
    public byte[] HeaderOf(string[] keptNames)
    {
        string[] own = ["prediction", "probability", .. Enumerable.Range(1, reasons).Select(rank => $"reason {rank}")];
        if (keptNames.Intersect(own).FirstOrDefault() is { } twice)
        {
            throw new FormatException($"--keep names '{twice}', and the output has a column of that name. Rename it.");
        }

        return Written(writer =>
        {
            Array.ForEach([.. keptNames, .. own], name => WriteText(writer, name));
            writer.EndRecord();
        });
    }

    /// <summary>A row for each of the batch's, as UTF-8.</summary>
    public byte[] RowsOf(Batch batch) => Written(writer =>
    {
        int row = 0;
        foreach (ScorecardResult result in RowScorer.Score(model.Card, batch.Inputs, batch.Rows))
        {
            foreach (string[] column in batch.Kept)
            {
                WriteText(writer, column[row]);
            }

            WriteText(writer, model.Classes[RowScorer.ClassOf(result)]);
            WriteProbability(writer, result.Probability.GetValueOrDefault());
            if (reasons > 0)
            {
                WriteReasons(writer, _reasons.Of(result, batch.Inputs, row));
            }

            writer.EndRecord();
            row++;
        }
    });

    /// <summary>Writes six decimals. The format "F6" would take as long as scoring the row does.</summary>
    private static void WriteProbability(CsvWriter writer, double probability)
    {
        Span<byte> text = stackalloc byte["0.123456".Length];
        int rest = (int)Math.Round(probability * 1e6);
        for (int place = text.Length - 1; place > 1; place--)
        {
            text[place] = (byte)('0' + (rest % 10));
            rest /= 10;
        }

        text[1] = (byte)'.';
        text[0] = (byte)('0' + rest);
        writer.WriteField((ReadOnlySpan<byte>)text);
    }

    /// <summary>A row with too few reasons gets empty cells.</summary>
    private void WriteReasons(CsvWriter writer, IEnumerable<string> largestFirst)
    {
        foreach (string reason in largestFirst.Concat(Enumerable.Repeat("", reasons)).Take(reasons))
        {
            WriteText(writer, reason);
        }
    }

    private void WriteText(CsvWriter writer, string text) =>
        writer.WriteField(guardsFormulas ? FormulaGuard.AsText(text) : text);

    private byte[] Written(Action<CsvWriter> write)
    {
        using var bytes = new MemoryStream();
        using (CsvWriter writer = CsvWriter.Create(bytes, _options, leaveOpen: true))
        {
            write(writer);
        }

        return bytes.ToArray();
    }
}
