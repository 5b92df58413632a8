using System.Text;
using Microsoft.ML;
using Microsoft.ML.Data;
using MLNet.NesterovTrainers.TestData;

namespace MLNet.NesterovTrainers.Benchmarks.Sections;

/// <summary>How fast generated C# and compact pipelines score the large tables, and how large the files are.</summary>
internal static class Exports
{
    private const int Pairs = 200;
    private const int SmallModelTerms = 50;

    /// <summary>
    /// The loop that a user would write. It is compiled with the model, so that no delegate is timed.
    /// </summary>
    private const string UserCode = """
        public static class User
        {
            public static double SumOfScores(float[][] rows)
            {
                double sum = 0;
                foreach (float[] row in rows)
                {
                    sum += Model.Score(new Model.Input { Features = row });
                }

                return sum;
            }
        }
        """;

    private static readonly MLContext Context = new(1);

    public static void Run()
    {
        (string Name, Split Split)[] sets =
        [
            .. Directory.GetFiles(SharedData.PathOf("large"), "*.svm.gz")
                .Select(path => Path.GetFileName(path))
                .Order(StringComparer.Ordinal)
                .Select(file => (file.Split('.')[0], FirstFold(SharedData.Load($"large/{file}")))),
        ];

        Table.Start(
            "One prediction, ns",
            "set", "pairs", "terms", "generated C#", "pipeline", "compact", "LightGbm",
            "pipeline over C#", "LightGbm over C#", "pipeline over compact", "LightGbm over compact");
        List<(string Name, Scorecard Card)> smallModels = [];
        foreach ((string name, Split split) in sets)
        {
            IDataView train = split.Train.View();
            ITransformer trees = Context.BinaryClassification.Trainers.LightGbm().Fit(train);
            foreach (int pairs in new[] { 0, Pairs })
            {
                var options = new FeaturizeTableOptions { MaximumNumberOfPairs = pairs };
                ITransformer features = Context.Transforms.FeaturizeTable("Features", options).Fit(train);
                ITransformer Fit(int? terms) => features.Append(Trainer(terms).Fit(features.Transform(train)));

                Speed(name, pairs > 0, Fit(terms: null), trees, split.Test);
                smallModels.Add((name, Fit(SmallModelTerms).GetScorecard(train.Schema)));
            }
        }

        Table.Start(
            $"Files of at most {SmallModelTerms} terms, bytes",
            ["set", "terms", "of which pairs", "inputs", "C#", .. Enum.GetNames<SqlDialect>(), "ONNX"]);
        smallModels.ForEach(model => Sizes(model.Name, model.Card));
    }

    private static Split FirstFold(Dataset data)
    {
        (LabelledRow[] train, LabelledRow[] test) = Suite.Deal(data.Rows, row => row.Label).First();
        return new Split(new Dataset(train), new Dataset(test));
    }

    private static NesterovSrsgTrainer Trainer(int? terms) => Context.BinaryClassification.Trainers.NesterovSrsg(
        new NesterovSrsgTrainer.Options { Loss = NesterovLoss.SquaredHinge, MaximumNonZeroWeights = terms });

    private static void Speed(string set, bool hasPairs, ITransformer model, ITransformer trees, Dataset test)
    {
        DataViewSchema schema = test.View().Schema;
        Scorecard card = model.GetScorecard(schema);
        float[][] rows = [.. test.Rows.Select(row => row.Features.DenseValues().ToArray())];
        var generated = GeneratedCode.Compile<Func<float[][], double>>(card, UserCode, "SumOfScores");
        using PredictionEngine<Input, Output> pipeline = Engine(model, schema);
        using PredictionEngine<Input, Output> lightGbm = Engine(trees, schema);
        using PredictionEngine<Input, Output> compact = Engine(Context.Model.Compact(model, schema), schema);
        double[] sums = [generated(rows), SumOfScores(pipeline, rows), SumOfScores(compact, rows)];
        if (sums.Max() - sums.Min() > 1e-5 * rows.Length)
        {
            throw new InvalidOperationException($"The generated C# or the compact pipeline scores {set} differently.");
        }

        double[] milliseconds = Clock.Compare(
            _ => generated(rows),
            _ => SumOfScores(pipeline, rows),
            _ => SumOfScores(compact, rows),
            _ => SumOfScores(lightGbm, rows));
        double[] times = Array.ConvertAll(milliseconds, time => 1e6 * time / rows.Length);
        Table.Row(
            set, hasPairs ? "yes" : "no", card.Terms.Count, times[0], times[1], times[2], times[3],
            Table.Ratio(times[1] / times[0]), Table.Ratio(times[3] / times[0]),
            Table.Ratio(times[1] / times[2]), Table.Ratio(times[3] / times[2]));
    }

    private static void Sizes(string set, Scorecard card)
    {
        using var onnx = new MemoryStream();
        card.WriteOnnx(onnx);
        string[] texts =
            [card.ToCSharp("Model"), .. Enum.GetValues<SqlDialect>().Select(dialect => card.ToSql(set, dialect))];
        IEnumerable<string> sizes = texts.Select(text => $"{Encoding.UTF8.GetByteCount(text):N0}");
        int pairs = card.Terms.Count(term => term.Factors.Count == 2);
        Table.Row([set, card.Terms.Count, pairs, card.Inputs.Count, .. sizes, $"{onnx.Length:N0}"]);
    }

    private static PredictionEngine<Input, Output> Engine(ITransformer model, DataViewSchema schema)
    {
        var definition = SchemaDefinition.Create(typeof(Input));
        definition[nameof(Input.Features)].ColumnType = schema["Features"].Type;
        return Context.Model.CreatePredictionEngine<Input, Output>(model, inputSchemaDefinition: definition);
    }

    /// <summary>The engine at its fastest: with one input and one output for all rows.</summary>
    private static double SumOfScores(PredictionEngine<Input, Output> engine, float[][] rows)
    {
        var input = new Input();
        var output = new Output();
        double sum = 0;
        foreach (float[] row in rows)
        {
            input.Features = row;
            engine.Predict(input, ref output);
            sum += output.Score;
        }

        return sum;
    }

    private sealed class Input
    {
        public float[] Features { get; set; } = [];
    }

    private sealed class Output
    {
        public float Score { get; set; }
    }
}
