namespace MLNet.NesterovTrainers.Tool;

/// <summary>Finds the class that a cell means. As in training, 1.0 is the class +1, and YES is Yes.</summary>
internal sealed class ClassFinder
{
    private readonly CellReader _reader;
    private readonly Dictionary<object, int> _places = [];

    public ClassFinder(ColumnFormat label, string[] classes)
    {
        _reader = new CellReader(label);
        for (int place = 0; place < classes.Length; place++)
        {
            _places[ValueOf(classes[place])] = place;
        }
    }

    public bool IsMissing(string cell) => Column.IsMissing(ValueOf(cell));

    /// <summary>Null if the cell is none of the classes.</summary>
    public int? PlaceOf(string cell) => _places.TryGetValue(ValueOf(cell), out int place) ? place : null;

    private object ValueOf(string cell) => _reader.Read(cell.Trim()) ?? cell;
}
