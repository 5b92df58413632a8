using Microsoft.ML.Data;
using Microsoft.ML.Trainers;

namespace MLNet.NesterovTrainers.TestData;

/// <summary>A multiclass model of the first fifth of some shuffled rows, and what updates with later ones do to its test accuracy.</summary>
public sealed class ClassStreams
{
    private readonly ClassSplit _split;
    private readonly NesterovMulticlassTrainer _trainer;
    private readonly KeyedRow[] _rows;
    private readonly int _fifth;
    private readonly MulticlassPredictionTransformer<LinearMulticlassModelParameters> _start;

    public ClassStreams(ClassSplit split, NesterovMulticlassTrainer trainer)
    {
        _split = split;
        _trainer = trainer;
        _rows = split.TrainingRows();
        new Random(1).Shuffle(_rows);
        _fifth = (_rows.Length + 4) / 5;
        _start = trainer.Fit(split.View(_rows[.._fifth]));
    }

    /// <summary>After the other four fifths, less the accuracy of one fit.</summary>
    public double FiveBatches() => After(_rows[_fifth..].Chunk(_fifth)) - _split.Accuracy(_trainer.Fit(_split.Train));

    /// <summary>After some shuffled batches, less the accuracy at the start.</summary>
    public double Shuffled(int size, int batches) => After(_rows[_fifth..].Chunk(size).Take(batches)) - _split.Accuracy(_start);

    /// <summary>The same after batches that each have one class.</summary>
    public double OneClass(int size, int batches)
    {
        KeyedRow[][] all = [.. _rows[_fifth..].GroupBy(row => row.Label).SelectMany(rows => rows.Chunk(size))];
        new Random(1).Shuffle(all);
        return After(all.Take(batches)) - _split.Accuracy(_start);
    }

    private double After(IEnumerable<KeyedRow[]> batches)
    {
        MulticlassPredictionTransformer<LinearMulticlassModelParameters> model = _start;
        long seen = _fifth;
        foreach (KeyedRow[] batch in batches)
        {
            model = _trainer.Update(_split.View(batch), model.Model, seen);
            seen += batch.Length;
        }

        return _split.Accuracy(model);
    }
}
