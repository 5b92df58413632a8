using System.Reflection;

namespace MLNet.NesterovTrainers.Export.Tests;

/// <summary>If the core gains a kind of factor, no format may take it for another, or leave it out.</summary>
public class UnknownKindTests
{
    [Theory]
    [InlineData("every term", ScorecardFactorKind.Ramp)]
    [InlineData("every term", ScorecardFactorKind.Text)]
    [InlineData("many classes", ScorecardFactorKind.Number)]
    public void EveryFormatRefusesIt(string model, ScorecardFactorKind replaced)
    {
        Scorecard card = WithUnknownKind(Examples.Get(model).Card, replaced);
        AssertRefused(() => card.ToCSharp("Model"));
        AssertRefused(() => card.WriteOnnx(Stream.Null));
        Assert.All(Enum.GetValues<SqlDialect>(), dialect => AssertRefused(() => card.ToSql("t", dialect)));
    }

    [Fact]
    public void CSharpRefusesItAmongWords()
    {
        Scorecard words = WordExample.Get(seed: 1, classes: 2, hasTable: false).Card;
        Scorecard card = WithUnknownKind(words, ScorecardFactorKind.Piece);
        AssertRefused(() => card.ToCSharp("Model"));
    }

    private static void AssertRefused(Action export) => Assert.Contains(
        "a factor of the kind 99", Assert.Throws<NotSupportedException>(export).Message, StringComparison.Ordinal);

    /// <summary>A copy in which one factor has changed its kind. No public way makes such a card.</summary>
    private static Scorecard WithUnknownKind(Scorecard card, ScorecardFactorKind replaced)
    {
        Scorecard copy = Scorecard.FromJson(card.ToJson());
        ScorecardFactor factor = copy.Terms.SelectMany(term => term.Factors).First(each => each.Kind == replaced);
        FieldInfo field = typeof(ScorecardFactor).GetField("_shape", BindingFlags.NonPublic | BindingFlags.Instance)!;
        field.FieldType.GetProperty("Kind")!.SetValue(field.GetValue(factor), (ScorecardFactorKind)99);
        return copy;
    }
}
