using Microsoft.ML;
using Microsoft.ML.Data;
using MLNet.NesterovTrainers.TestData;

namespace MLNet.NesterovTrainers.Benchmarks.Sections;

/// <summary>A multiclass pipeline that was trained on a text, from its raw rows to its predictions.</summary>
internal sealed record TextModel(TextSet Set, ITransformer Pipeline)
{
    private static readonly MLContext Context = new(1);

    private DataViewSchema Schema => Context.Data.LoadFromEnumerable(Set.Train).Schema;

    /// <summary>Trains as a user would: one chain, and no cache.</summary>
    public static TextModel Fit(TextSet set, Featuriser featuriser, NesterovTrainerOptions options)
    {
        var ml = new MLContext(1);
        ITransformer pipeline = ml.Transforms.Conversion.MapValueToKey("Label")
            .Append(featuriser.Make(ml))
            .Append(Trainers.Multiclass(options))
            .Fit(ml.Data.LoadFromEnumerable(set.Train));
        return new TextModel(set, pipeline);
    }

    public double Accuracy()
    {
        // ML.NET's Evaluate would leave out a row whose class had no training row. Here it is an error.
        IDataView scored = Pipeline.Transform(Context.Data.LoadFromEnumerable(Set.Test));
        var keys = scored.GetColumn<uint>("Label").Zip(scored.GetColumn<uint>("PredictedLabel"));
        return keys.Average(pair => pair.First == pair.Second ? 1.0 : 0);
    }

    /// <summary>The weights of two classes mirror each other, so they count once.</summary>
    public int Weights() => Pipeline.GetNonZeroWeights(Schema).Count / (Set.IsBinary ? 2 : 1);

    public long SavedBytes()
    {
        using var file = new MemoryStream();
        Context.Model.Save(Pipeline, Schema, file);
        return file.ToArray().Length;
    }

    public TextModel Compact() => this with { Pipeline = Context.Model.Compact(Pipeline, Schema) };

    public Scorecard Card() => Pipeline.GetScorecard(Schema);
}
