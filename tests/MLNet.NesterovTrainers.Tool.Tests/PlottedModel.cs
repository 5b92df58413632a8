namespace MLNet.NesterovTrainers.Tool.Tests;

/// <summary>A table and a card that was fitted on it, for the tests of the plots and the report.</summary>
internal sealed record PlottedModel(LabelledTable Table, Scorecard Card)
{
    private static readonly Lazy<PlottedModel> LazyCalls = new(() => Of(CallsCsv()));

    /// <summary>
    /// Two classes, and a column of every kind but text. Minutes matter only on plan z, which is one of 16. An age may
    /// be missing, or the code 999. Sundays and the night matter in the date.
    /// </summary>
    public static PlottedModel Calls => LazyCalls.Value;

    public static string CallsCsv()
    {
        var random = new Random(1);
        string NewRow(int row)
        {
            string plan = random.Next(5) == 0 ? "z" : $"p{random.Next(15)}";
            int minutes = random.Next(100);
            int? age = row % 10 == 0 ? null : row % 10 == 1 ? 999 : random.Next(20, 70);
            bool roams = random.Next(3) == 0;
            DateTime start = new DateTime(2023, 1, 1).AddHours(random.Next(9000));
            double risk = -2 + (roams ? 1.5 : 0) + (age switch { null => 2, 999 => -2, _ => (age.Value - 45) / 15.0 });
            risk += plan == "z" ? (minutes > 50 ? 4 : -3) : 0;
            risk += (start.DayOfWeek == DayOfWeek.Sunday ? 3 : 0) + (start.Hour < 6 ? -2 : 0);
            bool left = random.NextDouble() < 1 / (1 + Math.Exp(-risk));
            return $"{plan},{minutes},{age},{roams},{start:s},{(left ? "yes" : "no")}";
        }

        return Csv.Of("plan,minutes,age,roams,start,left", 1500, NewRow);
    }

    public static PlottedModel Of(string csv, bool withProbabilities = true, Settings? settings = null) =>
        Of(Csv.Read(csv, [], settings), withProbabilities);

    public static PlottedModel Of(LabelledTable table, bool withProbabilities = true)
    {
        var ml = new MLContext(seed: 1);
        var options = new FeaturizeTableOptions
        {
            MaximumNumberOfPairs = 50,
            TextColumnNames = [.. table.Inputs.Where(each => each.Kind == ColumnKind.Text).Select(each => each.Name)],
        };
        string[] inputs = Array.ConvertAll(table.Inputs, column => column.Name);
        IEstimator<ITransformer> features = table.Inputs is [{ Kind: ColumnKind.Vector }]
            ? ml.Transforms.CopyColumns("Features", inputs[0])
            : ml.Transforms.FeaturizeTable("Features", options, inputs);

        var training = new NesterovSrsgTrainer.Options { Loss = NesterovLoss.SquaredHinge };
        IEstimator<ITransformer> trainer;
        if (table.Classes.Length == 2)
        {
            NesterovSrsgTrainer binary = ml.BinaryClassification.Trainers.NesterovSrsg(training);
            trainer = withProbabilities ? binary.WithProbabilities() : binary;
        }
        else
        {
            NesterovMulticlassTrainer many = ml.MulticlassClassification.Trainers.NesterovSrsg(training);
            trainer = withProbabilities ? many.WithProbabilities() : many;
            features = ml.Transforms.Conversion.MapValueToKey("Label").Append(features);
        }

        IDataView rows = table.ToView();
        return new PlottedModel(table, features.Append(trainer).Fit(rows).GetScorecard(rows.Schema));
    }

    public int InputOf(string name) => Card.Inputs.Select(input => input.Name).ToList().IndexOf(name);

    /// <summary>An effect by its definition: the card scores every row again, with some values replaced.</summary>
    public double EffectOf(int scoreIndex, params (string Name, object Value)[] replaced)
    {
        Column Replace(Column column) => replaced.FirstOrDefault(each => each.Name == column.Name).Value is { } value
            ? column with { Values = [.. column.Select(_ => value)] }
            : column;
        double AnswerOf(ScorecardResult result) => Card.Probability == ScorecardProbability.Logistic
            ? 100 * result.Probability!.Value
            : result.Scores[scoreIndex];
        double MeanOf(LabelledTable rows) => Card.Score(rows.ToView())
            .Select((result, row) => rows.WeightOf(row) * AnswerOf(result))
            .Sum() / (rows.Weights?.Sum() ?? rows.Labels.Length);

        return MeanOf(Table with { Inputs = Array.ConvertAll(Table.Inputs, Replace) }) - MeanOf(Table);
    }
}
