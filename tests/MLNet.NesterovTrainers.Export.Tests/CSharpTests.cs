using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace MLNet.NesterovTrainers.Export.Tests;

public class CSharpTests
{
    [Theory]
    [InlineData("pairs", "Model.Score(x); Model.Probability(x);")]
    [InlineData("many classes, probabilities", "Model.Score(x, 1); Model.Probabilities(x, chances);")]
    public void ScoringAllocatesNothing(string model, string scoring)
    {
        string user = $$"""
            static class User
            {
                static long Run(Model.Input x, double[] chances, System.Func<long> allocated)
                {
                    long before = allocated();
                    {{scoring}}
                    Model.PredictedLabel(x);
                    return allocated() - before;
                }
            }
            """;
        Example example = Examples.Get(model);
        var compiled = new CompiledModel(example.Card, userCode: user);
        double[] chances = new double[example.Card.Classes.Count];
        Func<long> allocated = GC.GetAllocatedBytesForCurrentThread;
        long Run(int row) => (long)compiled.RunUser("User", compiled.Input(example.Rows, row), chances, allocated)!;

        // The first calls make the class's tables and texts.
        long[] warmUp = [.. Enumerable.Range(0, 20).Select(Run)];
        Assert.True(warmUp.Sum() > 0);
        Assert.All(Enumerable.Range(0, 20), row => Assert.Equal(0, Run(row)));
    }

    [Theory]
    [InlineData("pairs")]
    [InlineData("pairs, many classes")]
    public void ReasonsFollowTheAverageOfSomeRows(string model)
    {
        Example example = Examples.Get(model);
        Scorecard card = example.Card.RelativeTo(example.View);
        var compiled = new CompiledModel(card);
        Assert.Contains("covariance", card.ToJson(), StringComparison.Ordinal);
        Assert.All(
            card.Score(example.View),
            (result, row) => Assert.Equal(result.Reasons, compiled.Reasons(compiled.Input(example.Rows, row))));
    }

    [Fact]
    public void NamesThatCollideStayApart()
    {
        string[] columns =
        [
            "a b", "a-b", "A_b", "A_b_2", "age", "Age", "class", "__arglist", "1st", "?", "Input", "größe", "a\u200Db",
        ];
        Example example = Small.Example(Small.Numbers(columns));
        example.CheckCSharp();
        Assert.Equal(
            "A_b_3 A_b_4 A_b A_b_2 Age_2 Age Class Arglist _1st Column Input_2 Größe A_b_5",
            string.Join(' ', new CompiledModel(example.Card).Fields.Select(field => field.Name)));
    }

    [Theory]
    [InlineData("Bank.Risk.LoanModel")]
    [InlineData("class.model")]
    [InlineData("Math")]
    [InlineData("模型")]
    [InlineData("Game.System.Model")]
    [InlineData("var")]
    [InlineData("Vocabulary")]
    public void TheClassMayHaveAnyNameOfCSharps(string className)
    {
        Example example = Examples.Get("many classes, probabilities");
        example.Check(new CompiledModel(example.Card, className).Predict(example.Rows));
    }

    [Theory]
    [InlineData("")]
    [InlineData("Loan Model")]
    [InlineData("A { } class B")]
    [InlineData("Bank..Model")]
    [InlineData("1Model")]
    [InlineData("System.Math")]
    public void AnythingElseIsRefusedAsItsName(string className) =>
        Assert.Throws<ArgumentException>(nameof(className), () => Examples.Get("empty").Card.ToCSharp(className));

    /// <summary>Inside Game, the name System means Game.System.</summary>
    [Theory]
    [InlineData("calendar and codes")]
    [InlineData("every term")]
    [InlineData("plain, many classes")]
    public void ItCompilesBesideANamespaceOrATypeCalledSystem(string model)
    {
        Example example = Examples.Get(model);
        string[] neighbours = ["namespace Game.System { class A { } }", "namespace Game { class System { } }"];
        foreach (string neighbour in neighbours)
        {
            example.Check(new CompiledModel(example.Card, "Game.Risk.Model", neighbour).Predict(example.Rows));
        }
    }

    [Theory]
    [InlineData("Game.Risk.Tally")]
    [InlineData("Game.var")]
    public void AModelOfTextCompilesThereToo(string className)
    {
        WordExample example = WordExample.Get(seed: 1, classes: 2, hasTable: false);
        var compiled = new CompiledModel(example.Card, className, "namespace Game { class System { } }");
        WordChecks.Check(example.Card, compiled, example.View);
    }

    [Fact]
    public void TheClassCannotHaveTheNameOfAMember()
    {
        Scorecard[] ofText = [WordExample.Get(1, 2, hasTable: false).Card, WordExample.Get(1, 11, hasTable: true).Card];
        foreach (Scorecard card in Examples.Names.Select(name => Examples.Get(name).Card).Concat(ofText))
        {
            SyntaxNode root = CSharpSyntaxTree.ParseText(card.ToCSharp("Model")).GetRoot();
            IEnumerable<string> members =
                root.DescendantNodes().OfType<ClassDeclarationSyntax>().First().Members.Select(
                member => member switch
                {
                    MethodDeclarationSyntax method => method.Identifier.Text,
                    FieldDeclarationSyntax field => field.Declaration.Variables.Single().Identifier.Text,
                    _ => ((TypeDeclarationSyntax)member).Identifier.Text,
                });
            Assert.All(members, name => Assert.Throws<ArgumentException>(() => card.ToCSharp(name)));
        }
    }

    [Fact]
    public void AnArrayOfTheWrongLengthIsRefused()
    {
        Example example = Small.Wide(3);
        var compiled = new CompiledModel(example.Card);
        object input = compiled.Input(example.Rows, 0);
        compiled.Fields[0].SetValue(input, new float[4]);
        var error = Assert.Throws<ArgumentException>(() => compiled.Call<double>("Score", input));
        Assert.Equal("Features needs 3 values.", error.Message);
    }
}
