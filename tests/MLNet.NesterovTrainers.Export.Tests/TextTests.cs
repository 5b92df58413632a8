using System.Globalization;

namespace MLNet.NesterovTrainers.Export.Tests;

/// <summary>Users' text stays text, and the output depends on nothing but the card.</summary>
public class TextTests
{
    private static readonly Lazy<Example> EveryText = new(() =>
    {
        string[] more = ["\\u0022", "\\'", "$1", "$(x)", "\u202Ebidi", "\u2029", new('\n', 1200)];
        string[] texts = [.. RandomTable.AwkwardTexts, .. more];
        string[] column = [.. Enumerable.Range(0, 4 * texts.Length).Select(row => texts[row % texts.Length])];
        var table = new TableOfValues(Small.Column("Job", column), Small.Column("Label", column));
        var ml = new MLContext(1);
        ITransformer model = ml.Transforms.Conversion.MapValueToKey("Label")
            .Append(ml.Transforms.FeaturizeTable("Features", "Job"))
            .Append(ml.MulticlassClassification.Trainers.NesterovSrsg(new SrsgOptions { L1Regularization = 0.005f }))
            .Fit(table);

        // Each text is a category and a class, and predicts itself.
        var example = new Example(model, table);
        Assert.Equal(column, example.OfCard.Select(result => result.ClassName));
        return example;
    });

    [Fact]
    public void EveryTextIsItselfInCSharp() => EveryText.Value.CheckCSharp();

    [Fact]
    public void EveryTextIsItselfInOnnx() => EveryText.Value.CheckOnnx();

    [Fact]
    public void EveryTextIsItselfInSqlite() => EveryText.Value.CheckSql(SqlDialect.Sqlite);

    [PostgreSqlTheory]
    [InlineData(SqlDialect.PostgreSql)]
    public void EveryTextIsItselfInPostgreSql(SqlDialect dialect) => EveryText.Value.CheckSql(dialect);

    [Fact]
    public void EveryTextIsItselfInSqlServer() => EveryText.Value.CheckSql(SqlDialect.SqlServer);

    [Fact]
    public void OnnxKeepsTheNamesOfColumnsUnlessItNeedsThem()
    {
        Example example = Small.Example(Small.Numbers("Score", "Score_2", "t0", "t3", "a b", "a\0b", "a_b"));
        example.CheckOnnx();
        using var session = OnnxRunner.Open(example.Card);
        Assert.Equal(["Score_3", "Score_2", "t0", "t3", "a b", "a_b_2", "a_b"], session.InputNames);
    }

    [Theory]
    [InlineData("two classes, probabilities")]
    [InlineData("many classes, probabilities")]
    [InlineData("plain")]
    public void TheOutputIsTheSameInEveryCulture(string model)
    {
        Scorecard card = Examples.Get(model).Card;
        string[] Outputs(CultureInfo culture)
        {
            CultureInfo before = CultureInfo.CurrentCulture;
            CultureInfo.CurrentCulture = culture;
            try
            {
                IEnumerable<string> queries = Enum.GetValues<SqlDialect>().Select(dialect => card.ToSql("t", dialect));
                return [card.ToCSharp("Model"), .. queries, Convert.ToHexString(OnnxRunner.Bytes(card))];
            }
            finally
            {
                CultureInfo.CurrentCulture = before;
            }
        }

        // Turkish also has capitals of its own for i.
        var odd = (CultureInfo)CultureInfo.GetCultureInfo("tr-TR").Clone();
        odd.NumberFormat.NegativeSign = "−";
        odd.NumberFormat.PositiveSign = "plus";
        Assert.Equal(Outputs(CultureInfo.InvariantCulture), Outputs(odd));
    }
}
