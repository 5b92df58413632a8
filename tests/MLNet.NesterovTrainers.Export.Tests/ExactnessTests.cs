namespace MLNet.NesterovTrainers.Export.Tests;

/// <summary>
/// Every format agrees with the pipeline, on random tables of every column type with awkward names and texts,
/// and on rows with missing, unseen, infinite and out-of-range values.
/// </summary>
public class ExactnessTests
{
    public static TheoryData<string> Models => [.. Examples.Names];

    [Fact]
    public void TheModelsHaveEverythingThatACardCan()
    {
        Scorecard[] cards = [.. Examples.Names.Select(name => Examples.Get(name).Card)];
        Assert.Equal(Enum.GetValues<ScorecardProbability>(), cards.Select(card => card.Probability).Distinct().Order());
        Assert.Equal(15, cards.SelectMany(card => card.Inputs).Select(input => input.ValueType).Distinct().Count());
        Assert.Contains(cards, card => card.Terms.Count == 0 && card.Classes.Count == 0);
        Assert.Contains(cards, card => card.Terms.Count == 0 && card.Classes.Count > 0);
        Assert.Contains(cards, card => card.Classes.Count > 0 && card.Terms.Any(term => term.Factors.Count == 2));

        ScorecardTerm[] terms = [.. cards.SelectMany(card => card.Terms)];
        ScorecardFactor[] factors = [.. terms.SelectMany(term => term.Factors)];
        Assert.Equal(
            Enum.GetValues<ScorecardFactorKind>().Where(kind => kind < ScorecardFactorKind.Word),
            factors.Select(factor => factor.Kind).Distinct().Order());
        Assert.Contains(terms, term => term.Factors is [{ Kind: ScorecardFactorKind.Ramp, IsOpposite: true }, _]);
        Assert.Contains(factors, factor => factor.Numbers.Contains(0.3f));
        Assert.Contains(factors, factor => factor.Numbers.Contains(0.7));
        Assert.Contains(factors, factor => factor.Numbers.Any(double.IsInfinity));
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void CSharp(string model) => Examples.Get(model).CheckCSharp();

    [Theory]
    [MemberData(nameof(Models))]
    public void Onnx(string model) => Examples.Get(model).CheckOnnx();

    [Theory]
    [MemberData(nameof(Models))]
    public void Sqlite(string model) => Examples.Get(model).CheckSql(SqlDialect.Sqlite);

    [PostgreSqlTheory]
    [MemberData(nameof(Models))]
    public void PostgreSql(string model) => Examples.Get(model).CheckSql(SqlDialect.PostgreSql);

    [Theory]
    [MemberData(nameof(Models))]
    public void SqlServer(string model) => Examples.Get(model).CheckSql(SqlDialect.SqlServer);
}
