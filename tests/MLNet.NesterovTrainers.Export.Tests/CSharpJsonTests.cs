using System.Text.Json;

namespace MLNet.NesterovTrainers.Export.Tests;

/// <summary>The generated structs pass through JSON with the options that ASP.NET has by default.</summary>
public class CSharpJsonTests
{
    private static readonly JsonSerializerOptions Web = new(JsonSerializerDefaults.Web);
    private static readonly JsonSerializerOptions WebWithFields = new(Web) { IncludeFields = true };

    [Theory]
    [InlineData(true, false)]
    [InlineData(true, true)]
    [InlineData(false, true)]
    public void ARequestIsBoundAndItsReasonsAreWritten(bool forNet8, bool includesFields)
    {
        JsonSerializerOptions options = includesFields ? WebWithFields : Web;
        Scorecard card = Small.Example(Small.Numbers("Age", "monthly income", "日本語", "Debt")).Card;
        var compiled = new CompiledModel(card, forNet8: forNet8);
        ScorecardResult expected = card.Score(new Dictionary<string, object?>
        {
            ["Age"] = 0.25f,
            ["monthly income"] = 0.5f,
            ["日本語"] = 0.75f,
            ["Debt"] = null,
        });

        const string Request = """{ "age": 0.25, "monthly_income": 0.5, "日本語": 0.75, "debt": "NaN" }""";
        object input = JsonSerializer.Deserialize(Request, compiled.InputType, options)!;
        Assert.Equal(expected.Score, compiled.Call<double>("Score", input), 1e-12);

        string response = JsonSerializer.Serialize(compiled.Call<object>("Reasons", input), options);
        Assert.Equal(compiled.Reasons(input), JsonSerializer.Deserialize<ScorecardReason[]>(response, Web));
    }

    /// <summary>Properties would also have served JSON, but none of this compiles with them.</summary>
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void TheMembersAreStillFields(bool forNet8)
    {
        const string User = """
            static class User
            {
                static double Run()
                {
                    Model.Input x;
                    x.Age = 0;
                    float.TryParse("1", out x.Debt);
                    ref float age = ref x.Age;
                    age = 1;
                    ref double first = ref Model.Reasons(in x)[0].Contribution;
                    return Model.Score(in x);
                }
            }
            """;
        Scorecard card = Small.Example(Small.Numbers("Age", "Debt")).Card;
        double expected = card.Score(new Dictionary<string, object?> { ["Age"] = 1f, ["Debt"] = 1f }).Score;

        var compiled = new CompiledModel(card, userCode: User, forNet8: forNet8);
        Assert.Equal(expected, (double)compiled.RunUser("User")!, 1e-12);
    }
}
