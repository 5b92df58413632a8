namespace MLNet.NesterovTrainers.Tool;

/// <summary>A column whose cells are wanted as they were typed.</summary>
/// <param name="Name">Its name, or several names with commas between them.</param>
/// <param name="IsOptional">Whether a file may lack it. It is then left out.</param>
internal sealed record KeptColumn(string Name, bool IsOptional = false);

/// <summary>The rows of a file that a model is to score, read a batch at a time as its training file was.</summary>
internal sealed class NewRows : IDisposable
{
    private readonly InputFile _file;

    /// <param name="model">The model, which says how its training file was read.</param>
    /// <param name="settings">The file, and what the user says is different in it.</param>
    /// <param name="kept">The columns to give back as text.</param>
    /// <param name="isLenient">Whether a cell that cannot be read is missing. Otherwise it is an error.</param>
    /// <param name="notes">Gets what was passed over or assumed. It is complete after the last batch.</param>
    public NewRows(Model model, Settings settings, KeptColumn[] kept, bool isLenient, List<string> notes)
    {
        _file = InputFile.Open(settings.File ?? InputFile.StandardInput);
        try
        {
            (KeptNames, Batches) = model.Format.Layout == FileLayout.LibSvm
                ? OfLibSvm(model.Format, settings, kept, notes)
                : OfTable(model, settings, kept, isLenient, notes);
        }
        catch
        {
            _file.Dispose();
            throw;
        }
    }

    /// <summary>The file's names for the columns of <see cref="Batch.Kept"/>.</summary>
    public string[] KeptNames { get; }

    /// <summary>It can be enumerated once.</summary>
    public IEnumerable<Batch> Batches { get; }

    public void Dispose() => _file.Dispose();

    private (string[], IEnumerable<Batch>) OfTable(
        Model model, Settings settings, KeptColumn[] kept, bool isLenient, List<string> notes)
    {
        FileFormat format = model.Format;
        var text = new StreamText(_file, settings.Encoding, format.Encoding, notes);
        TableShape shape = new ShapeSearch(format, model.Classes, text.Head, settings.HasHeader).Find(notes);
        int[] keptPlaces = [.. kept.SelectMany(shape.PlacesOf)];

        DecimalMark? usualMark = NumberSpelling.UsualMarkOf(shape.Separator);
        ColumnFormat FormatOf(ColumnFormat input) =>
            settings.ApplyTo(input with { DecimalMark = input.DecimalMark ?? usualMark });

        InputCells[] inputs =
        [
            .. format.Inputs.Zip(
                shape.PlacesOf(format.Inputs),
                (input, place) => new InputCells(FormatOf(input), place, text, isLenient)),
        ];
        var stream = new TableStream(text, shape, inputs, keptPlaces, notes);
        return (Array.ConvertAll(keptPlaces, place => shape.Header[place]), stream.Batches());
    }

    private (string[], IEnumerable<Batch>) OfLibSvm(
        FileFormat format, Settings settings, KeptColumn[] kept, List<string> notes)
    {
        int[] places = [.. ColumnRoles.FindAll(format.Header, kept.Select(column => column.Name))];
        if (places.Length > 0 && LibSvmTable.LacksLabels(_file))
        {
            throw new FormatException("The file's rows have no labels.");
        }

        var options = new LibSvmOptions { FeatureCount = format.FeatureCount, ZeroBased = format.FirstFeature == 0 };
        IEnumerable<Batch> loaded = LibSvmTable.BatchesOf(_file, settings.File, options, notes);
        IEnumerable<Batch> batches = loaded.Select(batch => batch with
        {
            Inputs = format.Inputs.Length == 0 ? [] : batch.Inputs,
            Kept = Array.ConvertAll(places, place => batch.Kept[place]),
        });
        return (Array.ConvertAll(places, place => format.Header[place]), batches);
    }
}
