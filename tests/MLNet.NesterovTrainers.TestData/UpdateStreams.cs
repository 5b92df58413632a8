using Microsoft.ML.Trainers;

namespace MLNet.NesterovTrainers.TestData;

/// <summary>How the columns of a table reach a trainer.</summary>
public enum ColumnScaling
{
    Raw,
    Standardised,
    Normalised,
}

/// <summary>A fit of 500 shuffled rows of one of the suite's sets, and updates with up to 2,500 more.</summary>
public sealed class UpdateStreams
{
    private const int FirstRows = 500;
    private const int LaterRows = 2500;

    private readonly NesterovTrainerOptions _options;
    private readonly Dataset _train;
    private readonly Dataset _test;
    private readonly Dataset _later;
    private readonly LinearBinaryModelParameters _start;

    public UpdateStreams(string set, ColumnScaling scaling, NesterovTrainerOptions options)
    {
        Split split = Suite.Splits(set, normalised: scaling == ColumnScaling.Normalised)[0];
        options.StandardizeFeatures = scaling == ColumnScaling.Standardised;
        _options = options;
        _train = split.Train.Shuffled(1);
        _test = split.Test;
        _later = new Dataset(_train.Rows.Skip(FirstRows).Take(LaterRows));
        _start = Trainers.Fit(new Dataset(_train.Rows.Take(FirstRows)).View(), options);
    }

    public static IEnumerable<string> Sets => Suite.BinarySets.Where(set => Suite.Load(set).Rows.Count > 4000);

    /// <summary>Batches that each have one class, in the order in which a stream of the rows would fill them.</summary>
    public static IEnumerable<Dataset> OneClassBatches(Dataset data, int size) =>
        from label in new[] { false, true }
        from batch in data.Rows.Select((row, i) => (Row: row, Place: i)).Where(entry => entry.Row.Label == label).Chunk(size)
        orderby batch[^1].Place
        select new Dataset(batch.Select(entry => entry.Row));

    /// <summary>The change of the test AUC after shuffled batches of a size.</summary>
    public double Shuffled(int size) => Change(_later.Batches(size));

    /// <summary>The same after batches of one class.</summary>
    public double OneClass(int size) => Change(OneClassBatches(_later, size));

    /// <summary>The test AUC after a fit of a tenth of all the training rows and nine updates, less that of one fit.</summary>
    public double TenBatches()
    {
        Dataset[] tenths = _train.Batches((_train.Rows.Count + 9) / 10);
        LinearBinaryModelParameters last = Trainers.Updates(tenths[1..], _options, Trainers.Fit(tenths[0].View(), _options), tenths[0].Rows.Count).Last();
        return _test.Auc(last) - _test.Auc(Trainers.Fit(_train.View(), _options));
    }

    private double Change(IEnumerable<Dataset> batches) => _test.Auc(Trainers.Updates(batches, _options, _start, FirstRows).Last()) - _test.Auc(_start);
}
