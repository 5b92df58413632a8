namespace MLNet.NesterovTrainers.Export.Tests;

/// <summary>A category may be named by several terms, or only by a pair.</summary>
public class CategoryTermTests
{
    [Fact]
    public void OnnxAddsUpAllTermsOfACategory()
    {
        string[] texts = [.. Enumerable.Range(0, 90).Select(row => $"shop {row % 3}")];
        var table =
            new TableOfValues(Small.Column("x", texts), Small.Column("Label", texts.Select(x => x == "shop 1")));
        var ml = new MLContext(1);
        ITransformer model = ml.Transforms.FeaturizeTable("Table", "x")
            .Append(ml.Transforms.Categorical.OneHotEncoding("Hot", "x"))
            .Append(ml.Transforms.Concatenate("Features", "Table", "Hot"))
            .Append(ml.BinaryClassification.Trainers.NesterovPsg(l2Regularization: 0.05f))
            .Fit(table);

        new Example(model, table).CheckOnnx();
    }

    [Theory]
    [InlineData(SqlDialect.Sqlite, "boolean", "True", true, false)]
    [InlineData(SqlDialect.SqlServer, "bit", "True", true, false)]
    [InlineData(SqlDialect.SqlServer, "char(4)", "ab  ", "ab", "cd")]
    public void SqlFindsACategoryThatOnlyAPairNames(
        SqlDialect dialect, string type, string category, object stored, object other)
    {
        var card = Scorecard.FromJson($$"""
            {
              "format": "MLNet.NesterovTrainers scorecard", "version": 1,
              "biases": [0], "threshold": 0, "hasTypicalRow": false, "probability": "None",
              "inputs": [{ "name": "x", "type": "String", "typical": null }],
              "terms": [{ "name": "pair", "weight": 2, "factors": [
                { "input": "x", "kind": "Text", "texts": ["{{category}}"], "whereMissing": 0, "whereTypical": 0 },
                { "input": "x", "kind": "Missing", "isOpposite": true, "whereMissing": 0, "whereTypical": 0 }] }]
            }
            """);

        Prediction[] predictions = TestDatabase.Predict(dialect, card, type, [stored, other]);
        Assert.Equal([2.0, 0], predictions.Select(each => each.Scores[0]));
    }
}
