using System.Globalization;
using Microsoft.Data.Sqlite;
using Microsoft.ML.Data;

namespace MLNet.NesterovTrainers.Tool.Tests;

/// <summary>nesterov export writes code that answers as predict does.</summary>
public sealed class ExportCommandTests : IDisposable
{
    private readonly Workspace _space = new();

    public void Dispose() => _space.Dispose();

    [Fact]
    public void TheSqlAnswersAsPredictDoesOnInputsAsItsGuideDescribes()
    {
        _space.Train(Samples.Customers(), "--threshold 0.1");
        Ran ran = Export("--format", "sqlite", "--name", "june");
        Assert.Contains(
            "since: a text such as 2024-01-31; NULL if it is missing", ran.Errors, StringComparison.Ordinal);
        Assert.Contains("PredictedLabel is true for 'Yes'", ran.Errors, StringComparison.Ordinal);

        using var database = new SqliteConnection("Data Source=:memory:");
        database.Open();
        using SqliteCommand query = database.CreateCommand();
        query.CommandText = "CREATE TABLE june (fee, plan, since, autopay);"
            + "INSERT INTO june VALUES (75.5, 'yearly', '2022-02-01', 1), (75.5, 'yearly', '2022-02-01', 0),"
            + $" (NULL, NULL, NULL, 1); {ran.Output}";
        using SqliteDataReader rows = query.ExecuteReader();
        List<string> answers = [];
        while (rows.Read())
        {
            string label = (long)rows["PredictedLabel"] == 1 ? "Yes" : "No";
            answers.Add(FormattableString.Invariant($"{label},{rows["Probability"]:F6}"));
        }

        const string Same = "75.5,yearly,01/02/2022";
        Ran predicted = _space.Try("predict", $"fee,plan,since,autopay\n{Same},True\n{Same},False\n?,?,?,True");
        Assert.Equal(predicted.Lines[1..], answers);
        Assert.Distinct(answers);
    }

    [Theory]
    [InlineData(FileLayout.Table)]
    [InlineData(FileLayout.Lines)]
    [InlineData(FileLayout.LibSvm)]
    internal void ThePipelineAnswersAsPredictDoes(FileLayout layout)
    {
        string text = new[] { Samples.Customers(), Samples.Messages(), Samples.Vectors() }[(int)layout];
        Model model = _space.Train(text, layout == FileLayout.Table ? "--threshold 0.1" : "");
        Export("--format", "mlnet");
        LabelledTable table = TableReader.Read(_space.PathOf("train.csv"), new Settings(), []);
        ITransformer pipeline = new MLContext(1).Model.Load(_space.PathOf("model.zip"), out _);
        IDataView scored = pipeline.Transform(new ColumnsView(table.Inputs, table.Labels.Length));

        bool isBinary = model.Classes.Length == 2;
        IEnumerable<string> labels = isBinary
            ? scored.GetColumn<bool>("PredictedLabel").Select(isPositive => model.Classes[isPositive ? 0 : 1])
            : scored.GetColumn<string>("PredictedLabel");
        IEnumerable<float> probabilities = isBinary
            ? scored.GetColumn<float>("Probability")
            : scored.GetColumn<float[]>("Score").Select(row => row.Max());
        string[][] expected = [.. _space.Try("predict", text).Lines[1..].Select(line => line.Split(','))];
        Assert.Equal(expected.Select(row => row[0]), labels);
        Assert.Equal(
            expected.Select(row => float.Parse(row[1], CultureInfo.InvariantCulture)),
            probabilities,
            (one, other) => Math.Abs(one - other) < 1e-4);
    }

    [Fact]
    public void EachOtherFormatIsTheLibrarysOwn()
    {
        Scorecard card = _space.Train(Samples.Customers(100)).Card;
        Assert.Equal(card.ToCSharp("Shop.Churn"), Export("--format", "csharp", "--name", "Shop.Churn").Output);
        Assert.Equal(card.ToSql("data", SqlDialect.PostgreSql), Export("--format", "postgresql").Output);

        Export("--format", "sqlserver", "--output", _space.PathOf("churn.sql"));
        Assert.Equal(card.ToSql("data", SqlDialect.SqlServer), File.ReadAllText(_space.PathOf("churn.sql")));

        using var onnx = new MemoryStream();
        card.WriteOnnx(onnx);
        Export("--format", "onnx");
        Assert.Equal(onnx.ToArray(), File.ReadAllBytes(_space.PathOf("model.onnx")));
    }

    [Fact]
    public void FreeTextIsRefusedWithTheFormatsThatTakeIt()
    {
        _space.Train(Samples.Messages());
        Workspace.AssertRefused("--format mlnet", Workspace.Run("export", _space.ModelPath, "--format", "onnx"));
        Workspace.AssertRefused("--format", Workspace.Run("export", _space.ModelPath));
        Assert.Equal(["model.json", "train.csv"], _space.FileNames);
    }

    private Ran Export(params string[] options) =>
        Workspace.Succeeded(Workspace.Run(["export", _space.ModelPath, .. options]));
}
