namespace MLNet.NesterovTrainers.Tool;

/// <summary>Notices columns in which new rows are unlike the training rows. Threads may share it.</summary>
internal sealed class Drift(Model model)
{
    private readonly ColumnDrift[] _columns =
        [.. model.Format.Inputs.Zip(model.Summaries, (format, summary) => new ColumnDrift(format, summary))];

    public void Add(Batch batch)
    {
        for (int k = 0; k < _columns.Length; k++)
        {
            _columns[k].Add(batch.Inputs[k]);
        }
    }

    public string[] Warnings()
    {
        string[] changes = [.. _columns.SelectMany(column => column.Changes())];
        const string Advice = "The probabilities may be wrong for such rows. Check the file, or train on newer rows.";
        return changes.Length == 0 ? [] : [.. changes, Advice];
    }
}
