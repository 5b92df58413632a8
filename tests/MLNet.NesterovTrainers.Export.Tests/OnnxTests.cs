using Onnx;

namespace MLNet.NesterovTrainers.Export.Tests;

/// <summary>ONNX Runtime loads a graph in a time that grows with the square of its nodes.</summary>
public class OnnxTests
{
    [Theory]
    [InlineData(true, 2)]
    [InlineData(true, 3)]
    [InlineData(false, 2)]
    [InlineData(false, 3)]
    public void MoreCategoriesNeedNoMoreNodes(bool areTexts, int classes)
    {
        Example few = OneHot(areTexts, classes, categories: 30);
        Example many = OneHot(areTexts, classes, categories: 600);

        Assert.Equal(Nodes(few.Card).Length, Nodes(many.Card).Length);
        many.CheckOnnx();
    }

    [Theory]
    [InlineData("every term")]
    [InlineData("pairs")]
    [InlineData("pairs, many classes")]
    public void EachTextInputHasOneEncoder(string model)
    {
        Scorecard card = Examples.Get(model).Card;
        int texts = card.Inputs.Count(input => input.ValueType == typeof(string));

        Assert.NotEqual(0, texts);
        Assert.Equal(texts, Nodes(card).Count(node => node.OpType == "LabelEncoder"));
    }

    [Fact]
    public void ATableOfKeysTellsTheMissingOneFromRareOnes()
    {
        // The key 0 is missing, and each key from 20 on comes once.
        uint[] keys = [.. Enumerable.Range(0, 220).Select(row => (uint)(row < 200 ? row % 10 : row - 180))];
        var table = new TableOfValues(
            ("x", new KeyDataViewType(typeof(uint), 40), [.. keys.Cast<object>()]),
            Small.Column("Label", keys.Select(key => key < 5)));
        Example example = Small.Example(table);

        Assert.Contains(Nodes(example.Card), node => node.OpType == "Squeeze");
        Assert.NotEqual(example.OfCard[0].Score, example.OfCard[^1].Score, 0.1);
        example.CheckOnnx();
    }

    private static NodeProto[] Nodes(Scorecard card) =>
        [.. ModelProto.Parser.ParseFrom(OnnxRunner.Bytes(card)).Graph.Node];

    /// <summary>A weight for each category. The scored rows have a missing value and an unseen one too.</summary>
    private static Example OneHot(bool areTexts, int classes, int categories)
    {
        TableOfValues Table(float[] codes) => new(
            areTexts
                ? Small.Column("x", codes.Select(code => float.IsNaN(code) ? "" : $"code {code}"))
                : Small.Column("x", codes),
            Small.Column("Label", codes.Select(code => code % 2 == 0)),
            Small.Column("Class", codes.Select(code => $"class {code % classes}")));

        var ml = new MLContext(1);
        var options = new NesterovPsgTrainer.Options { L2Regularization = 0.05f, LabelColumnName = "Class" };
        IEstimator<ITransformer> trainer = classes == 2
            ? ml.BinaryClassification.Trainers.NesterovPsg(l2Regularization: 0.05f)
            : ml.MulticlassClassification.Trainers.NesterovPsg(options);
        float[] known = [.. Enumerable.Range(0, categories).Select(code => (float)code)];
        ITransformer model = ml.Transforms.Conversion.MapValueToKey("Class")
            .Append(ml.Transforms.Categorical.OneHotEncoding("Features", "x"))
            .Append(trainer)
            .Fit(Table(known));

        var example = new Example(model, Table([.. known, float.NaN, -1]));
        Assert.Equal(categories, example.Card.Terms.Count);
        return example;
    }
}
