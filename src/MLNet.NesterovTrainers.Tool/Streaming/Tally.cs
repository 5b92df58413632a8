namespace MLNet.NesterovTrainers.Tool;

/// <summary>Counts the rows that have some fault, for one note at the end of a file.</summary>
internal sealed class Tally
{
    public long Count { get; private set; }

    public long FirstLine { get; private set; }

    public void Add(long line)
    {
        FirstLine = Count == 0 ? line : FirstLine;
        Count++;
    }

    /// <param name="notes">Gets a note unless no row was counted.</param>
    /// <param name="what">What the rows have, such as "no cell filled".</param>
    /// <param name="outcome">A sentence on what was done with them.</param>
    public void Note(List<string> notes, string what, string outcome)
    {
        if (Count > 0)
        {
            notes.Add($"{Wording.RowsHave(Count)} {what}, from line {FirstLine}. {outcome}");
        }
    }
}
