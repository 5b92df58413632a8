namespace MLNet.NesterovTrainers.Tool;

/// <summary>Some rows of a file that is read a part at a time.</summary>
/// <param name="Rows">How many rows there are.</param>
/// <param name="Inputs">The columns that the model reads.</param>
/// <param name="Kept">For each column that is kept, its cells as they were typed.</param>
internal sealed record Batch(int Rows, Column[] Inputs, string[][] Kept)
{
    public const int MostRows = 2048;
}
