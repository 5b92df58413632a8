namespace MLNet.NesterovTrainers.Tool;

/// <summary>The files that a run writes.</summary>
internal sealed class OutputFolder
{
    private readonly string _folder;

    /// <summary>Deletes the files of an earlier run. One that this run does not write would pass for its own.</summary>
    public OutputFolder(string path)
    {
        _folder = Directory.CreateDirectory(path).FullName;
        string[] files = [Model, Curves, Pairs, .. Exports.FileNames.Select(PathOf)];
        Array.ForEach(files, File.Delete);
    }

    public string Model => PathOf("table-model.zip");

    public string Curves => PathOf("curves.png");

    public string Pairs => PathOf("pairs.png");

    public string PathOf(string name) => Path.Combine(_folder, name);
}
