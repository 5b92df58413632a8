using Microsoft.ML;
using Microsoft.ML.Data;
using static System.FormattableString;

namespace MLNet.NesterovTrainers.Loading;

/// <summary>Collects the labels of a file, and then gives each its meaning: true or false, or a key.</summary>
internal sealed class LibSvmLabels
{
    // The annotations of a Boolean label, from which a test file takes its meaning.
    private const string PositiveAnnotation = "PositiveLabel";
    private const string AgainstTheRestAnnotation = "PositiveAgainstTheRest";

    // The distinct labels, as far as they are needed.
    private readonly HashSet<double> _seen = [];
    private readonly Dictionary<float, uint> _keyOf = [];
    private readonly bool _classesAreGiven;

    // The label that is true against all others, as the options or the training data name it.
    private readonly double? _named;
    private readonly bool _isInherited;

    // The larger of the training data's two labels.
    private readonly double? _trainedPositive;

    public LibSvmLabels(LibSvmOptions options)
    {
        DataViewSchema.Column? trained = options.TrainingSchema?.GetColumnOrNull("Label");
        IsKey = options.KeyLabel || trained?.Type is KeyDataViewType;
        _named = options.PositiveLabel;
        if (trained is { Type: KeyDataViewType } key)
        {
            _classesAreGiven = true;
            SetClasses(ClassesOf(key));
        }
        else if (_named is null && Annotation<double>(trained, PositiveAnnotation) is double positive)
        {
            _isInherited = true;
            if (Annotation<bool>(trained, AgainstTheRestAnnotation) == true)
            {
                _named = positive;
            }
            else
            {
                _trainedPositive = positive;
            }
        }
    }

    public bool IsKey { get; }

    /// <summary>The label that means true.</summary>
    public double Positive { get; private set; }

    /// <summary>The label of each key.</summary>
    public float[] Classes { get; private set; } = [];

    public void Add(RowBlock block)
    {
        for (int row = 0; row < block.Count; row++)
        {
            double label = block.Labels[row] + 0.0;
            bool isNeeded = IsKey || _named is null || _seen.Count < 2 || label == _named;
            if (!isNeeded || _seen.Contains(label))
            {
                continue;
            }

            if ((IsKey ? AddClass(label) : FaultOfBoolean(label)) is { } fault)
            {
                throw block.Error(fault, row);
            }

            _seen.Add(label);
        }
    }

    /// <summary>Settles the meanings, and returns a warning if one is due.</summary>
    public string? Finish(RowBlock last)
    {
        double[] seen = [.. _seen.Order()];
        if (IsKey)
        {
            SetClasses(_classesAreGiven ? Classes : Array.ConvertAll(seen, label => (float)label));
            return null;
        }

        if ((_named ?? _trainedPositive) is not double given)
        {
            Positive = seen.Length == 2 || seen[0] > 0 ? seen[^1] : double.NaN;
            return seen.Length == 2 ? null : Invariant($"every row has the label {seen[0]}, which is read as {(seen[0] > 0 ? "true" : "false")}. If that is wrong, set LibSvmOptions.PositiveLabel");
        }

        Positive = given;
        if (seen.Length == 1 || _seen.Contains(given))
        {
            return null;
        }

        // A test file may well lack one of many classes.
        if (_isInherited && _named is not null)
        {
            return Invariant($"no row has the training data's positive label {given}, so all are read as false");
        }

        string whose = _isInherited ? "the training data's PositiveLabel" : "PositiveLabel";
        throw last.Error(Invariant($"the file has labels such as {seen[0]} and {seen[1]}, but {whose} is {given}, which no row has. Set it to one of the file's labels"));
    }

    /// <summary>The key of a label, from 1; zero for one that is not a class.</summary>
    public uint KeyOf(double label) => _keyOf.GetValueOrDefault((float)label);

    /// <summary>What a Boolean label column tells a test file. A guess from a file's only label is not handed on.</summary>
    public DataViewSchema.Annotations Annotations()
    {
        var annotations = new DataViewSchema.Annotations.Builder();
        if (_named is not null || _trainedPositive is not null || _seen.Count == 2)
        {
            annotations.AddPrimitiveValue(PositiveAnnotation, NumberDataViewType.Double, Positive);
            annotations.AddPrimitiveValue(AgainstTheRestAnnotation, BooleanDataViewType.Instance, _named is not null);
        }

        return annotations.ToAnnotations();
    }

    private static T? Annotation<T>(DataViewSchema.Column? column, string name)
        where T : struct
    {
        if (column?.Annotations.Schema.GetColumnOrNull(name)?.Type.RawType != typeof(T))
        {
            return null;
        }

        T value = default;
        column.Value.Annotations.GetValue(name, ref value);
        return value;
    }

    private static float[] ClassesOf(DataViewSchema.Column label)
    {
        if (!label.HasKeyValues(NumberDataViewType.Single))
        {
            throw new ArgumentException("The Label column of TrainingSchema must come from LoadFromLibSvmFile, or be a key of Single values.");
        }

        VBuffer<float> classes = default;
        label.GetKeyValues(ref classes);
        return [.. classes.DenseValues()];
    }

    private void SetClasses(float[] classes)
    {
        Classes = classes;
        for (int k = 0; k < classes.Length; k++)
        {
            _keyOf[classes[k]] = (uint)k + 1;
        }
    }

    /// <summary>Takes in a new label of a key, or returns what is wrong with it.</summary>
    private string? AddClass(double label)
    {
        if (_classesAreGiven)
        {
            return _keyOf.ContainsKey((float)label) ? null : Invariant($"the label {label} is not a class of the training data. Remove its rows, or train on data that has it");
        }

        if (_seen.Count == ClassLimit.Most)
        {
            return Invariant($"the label {label} is {ClassLimit.Explanation}");
        }

        if (!float.IsFinite((float)label) || !_keyOf.TryAdd((float)label, 0))
        {
            return Invariant($"the label {label} has too many digits to be told from others as a 32-bit float. Number the classes from 1");
        }

        return null;
    }

    private string? FaultOfBoolean(double label)
    {
        if (_named is null && _seen.Count == 2)
        {
            return Invariant(
                $"found a third label, {label}, after {_seen.Min()} and {_seen.Max()}. Set LibSvmOptions.KeyLabel to read any number of classes, or PositiveLabel to pick one against the rest, or relabel the rows");
        }

        if (label > _trainedPositive)
        {
            return Invariant($"the label {label} is not a class of the training data, where {_trainedPositive} is true. Relabel the rows, or set LibSvmOptions.PositiveLabel");
        }

        return null;
    }
}
