using Microsoft.ML;
using Microsoft.ML.Data;
using static System.FormattableString;

namespace MLNet.NesterovTrainers.Loading;

/// <summary>Collects the labels of a file, and then gives each its meaning: true or false, or a key.</summary>
internal sealed class LibSvmLabels(LibSvmOptions options)
{
    private readonly float[]? _given = options.TrainingSchema is { } schema ? ClassesOf(schema) : null;
    private readonly double? _named = options.PositiveLabel;

    // The distinct labels in rising order, as far as they are needed.
    private readonly List<double> _seen = [];

    public bool IsKey { get; } = options.KeyLabel || options.TrainingSchema?.GetColumnOrNull("Label")?.Type is KeyDataViewType;

    /// <summary>The label that means true.</summary>
    public double Positive { get; private set; }

    /// <summary>The label of each key.</summary>
    public float[] Classes { get; private set; } = [];

    public void Add(RowBlock block)
    {
        for (int row = 0; row < block.Count; row++)
        {
            double label = block.Labels[row];
            int place = ~_seen.BinarySearch(label);
            if (place >= 0 && (IsKey || _seen.Count < 2 || label == _named || _named is null))
            {
                _seen.Insert(place, FaultOf(label, place) is { } fault ? throw block.Error(fault, row) : label);
            }
        }
    }

    /// <summary>Settles the meanings, and returns a warning if one is due.</summary>
    public string? Finish(RowBlock last)
    {
        if (IsKey)
        {
            Classes = _given ?? [.. _seen.Select(label => (float)label)];
            return null;
        }

        if (_named is double named && _seen.Count > 1 && _seen.BinarySearch(named) < 0)
        {
            throw last.Error(Invariant($"the file has labels such as {_seen[0]} and {_seen[1]}, but PositiveLabel is {named}, which no row has. Set it to one of the file's labels"));
        }

        Positive = _named ?? (_seen.Count == 2 || _seen[0] > 0 ? _seen[^1] : double.NaN);
        if (_named is null && _seen.Count == 1)
        {
            return Invariant($"every row has the label {_seen[0]}, which is read as {(_seen[0] > 0 ? "true" : "false")}. If that is wrong, set LibSvmOptions.PositiveLabel");
        }

        return null;
    }

    /// <summary>The key of a label, from 1; zero for one that is not a class.</summary>
    public uint KeyOf(double label) => (uint)Math.Max(0, 1 + (_given is null ? Array.BinarySearch(Classes, (float)label) : Array.IndexOf(Classes, (float)label)));

    private static float[]? ClassesOf(DataViewSchema schema)
    {
        if (schema.GetColumnOrNull("Label") is not { Type: KeyDataViewType } label)
        {
            return null;
        }

        if (!label.HasKeyValues(NumberDataViewType.Single))
        {
            throw new ArgumentException("The Label column of TrainingSchema must come from LoadFromLibSvmFile, or be a key of Single values.");
        }

        VBuffer<float> classes = default;
        label.GetKeyValues(ref classes);
        return [.. classes.DenseValues()];
    }

    private string? FaultOf(double label, int place)
    {
        if (!IsKey)
        {
            if (_named is null && _seen.Count == 2)
            {
                return Invariant($"found a third label, {label}, after {_seen[0]} and {_seen[1]}. Set LibSvmOptions.KeyLabel to read any number of classes, or PositiveLabel to pick one against the rest, or relabel the rows");
            }

            return null;
        }

        if (_given is not null && Array.IndexOf(_given, (float)label) < 0)
        {
            return Invariant($"the label {label} is not a class of the training data. Remove its rows, or train on data that has it");
        }

        if (!float.IsFinite((float)label) || (place > 0 && (float)_seen[place - 1] == (float)label) || (place < _seen.Count && (float)_seen[place] == (float)label))
        {
            return Invariant($"the label {label} has too many digits to be told from others as a 32-bit float. Number the classes from 1");
        }

        return null;
    }
}
