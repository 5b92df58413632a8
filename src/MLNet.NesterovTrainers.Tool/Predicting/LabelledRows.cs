namespace MLNet.NesterovTrainers.Tool;

/// <summary>Reads a new file with its labels and any weights, to judge a model on.</summary>
/// <param name="model">The model.</param>
/// <param name="settings">The file, and what the user says is different in it.</param>
/// <param name="notes">Gets what was left out, and how the rows differ from the training rows.</param>
internal sealed class LabelledRows(Model model, Settings settings, List<string> notes)
{
    private readonly ClassFinder _classes = new(settings.ApplyTo(model.Format.Label), model.Classes);
    private long _judged;
    private long _unlabelled;
    private long _unknown;
    private string? _firstUnknown;
    private double _totalWeight;

    /// <summary>The rows whose label is one of the model's classes, a batch at a time.</summary>
    public IEnumerable<LabelledTable> Read(bool isLenient)
    {
        FileFormat format = model.Format;
        KeptColumn label = new(format.Label.Name);
        KeptColumn[] kept = format.Weight is null ? [label] : [label, new(format.Weight.Name, IsOptional: true)];
        using var rows = new NewRows(model, settings, kept, isLenient, notes);
        if (rows.KeptNames.Distinct(StringComparer.OrdinalIgnoreCase).Count() < rows.KeptNames.Length)
        {
            throw new FormatException("Two columns have the name of the label or of the weights. Rename one.");
        }

        if (rows.KeptNames.Length < kept.Length)
        {
            notes.Add($"The file has no column {Excerpt.Quoted(kept[1].Name)}, so each row counts once.");
        }

        var drift = new Drift(model);
        foreach (Batch batch in rows.Batches)
        {
            drift.Add(batch);
            yield return TableOf(batch);
        }

        notes.AddRange(drift.Warnings());
        AccountForEveryRow();
    }

    private LabelledTable TableOf(Batch batch)
    {
        string[] labels = Array.ConvertAll(batch.Kept[0], ClassOf);
        int[] known = [.. Enumerable.Range(0, batch.Rows).Where(row => labels[row].Length > 0)];
        double[]? weights = batch.Kept is [_, var cells] ? WeightsOf(known.Select(row => cells[row])) : null;
        _judged += known.Length;
        _totalWeight += weights?.Sum() ?? known.Length;
        var table = new LabelledTable(batch.Inputs, labels, model.Format) { Classes = model.Classes };
        return table.Subset(known) with { Weights = weights };
    }

    /// <summary>Empty if the cell is none of the model's classes.</summary>
    private string ClassOf(string cell)
    {
        if (_classes.PlaceOf(cell) is int place)
        {
            return model.Classes[place];
        }

        if (_classes.IsMissing(cell))
        {
            _unlabelled++;
        }
        else
        {
            _unknown++;
            _firstUnknown ??= cell;
        }

        return "";
    }

    private double[] WeightsOf(IEnumerable<string> cells)
    {
        ColumnFormat format = settings.ApplyTo(model.Format.Weight!);
        var reader = new CellReader(format);
        double WeightOf(string cell) => reader.Read(cell.Trim()) is double weight && LabelledTable.IsWeight(weight)
            ? weight
            : throw LabelledTable.NoWeight(Excerpt.Quoted(format.Name), Excerpt.Quoted(cell));
        return [.. cells.Select(WeightOf)];
    }

    private void AccountForEveryRow()
    {
        // So many strange labels are another spelling of a class, and the figures would mean nothing without them.
        const double MostUnknownOfTwo = 0.05;
        const double MostUnknownOfMany = 0.5;
        double most = model.Classes.Length == 2 ? MostUnknownOfTwo : MostUnknownOfMany;
        string example = Excerpt.Quoted(_firstUnknown ?? "");
        string unknown = $"{Wording.RowsHave(_unknown)} a label that the model does not know, such as {example}.";
        if (_unknown > most * (_unknown + _judged))
        {
            throw new FormatException($"{unknown} Its classes are: {ColumnRoles.List(model.Classes)}.");
        }

        if (_totalWeight == 0)
        {
            throw new FormatException("No row has a label and a weight above 0, so there is nothing to judge.");
        }

        if (_unknown > 0)
        {
            notes.Add($"{unknown} It is wrong on all of them, and they are left out of the figures.");
        }

        if (_unlabelled > 0)
        {
            notes.Add($"Left out {Wording.Rows(_unlabelled)} without a label.");
        }
    }
}
