using System.Text.RegularExpressions;

namespace MLNet.NesterovTrainers.Export.Tests;

/// <summary>Holds the samples of docs/deployment.md word for word, and runs them in the working folder.</summary>
public class ManualTests
{
    private static readonly string Folder = Path.Combine(AppContext.BaseDirectory, "Manual");

    private readonly IDataView loans;
    private readonly ITransformer model;

    public ManualTests()
    {
        var random = new Random(1);
        string[] jobs = ["clerk", "student", "teacher"];
        Loan[] rows = [.. Enumerable.Range(0, 400).Select(row => new Loan(18 + random.Next(50), jobs[row % 3]))];
        var ml = new MLContext(1);
        loans = ml.Data.LoadFromEnumerable(rows);
        model = ml.Transforms.FeaturizeTable("Features", "Age", "Job")
            .Append(ml.BinaryClassification.Trainers.NesterovSrsg(new SrsgOptions { MaximumNonZeroWeights = 2 }))
            .Fit(loans);
    }

    [Fact]
    public void TheSamplesInCSharpAreInThisFile()
    {
        static string Code(string text) => string.Join('\n', text.Split('\n').Select(line => line.Trim()));

        string source = Code(File.ReadAllText(Path.Combine(Folder, "ManualTests.cs")));
        Assert.NotEmpty(Samples("csharp"));
        Assert.All(Samples("csharp"), sample => Assert.Contains(Code(sample), source, StringComparison.Ordinal));
    }

    [Fact]
    public void TheSampleOfSqlIsWhatToSqlWrites()
    {
        Scorecard card = model.GetScorecard(loans.Schema);
        File.WriteAllText("LoanModel.cs", card.ToCSharp("Bank.LoanModel"));
        File.WriteAllText("loans.sql", card.ToSql("loans", SqlDialect.PostgreSql));
        using (FileStream file = File.Create("loans.onnx"))
        {
            card.WriteOnnx(file);
        }

        // A weight's last digits depend on the processor.
        static string Rounded(string query) => Regex.Replace(query, @"(\.\d\d)\d+", "$1");

        Assert.Equal(Rounded(Assert.Single(Samples("sql"))), Rounded(File.ReadAllText("loans.sql")));
    }

    [Fact]
    public void TheGeneratedClassIsUsedAsThePageSays()
    {
        const string User = """
            namespace Bank
            {
                static class User
                {
                    static string Run()
                    {
                        var loan = new LoanModel.Input { Age = 22, Job = "student" };
                        bool risky = LoanModel.PredictedLabel(loan);
                        string mainReason = LoanModel.Reasons(loan)[0].Name;
                        return risky ? mainReason : null;
                    }
                }
            }
            """;
        var compiled = new CompiledModel(model.GetScorecard(loans.Schema), "Bank.LoanModel", User);
        Assert.Contains(compiled.RunUser("Bank.User"), new[] { "Age", "Job" });
    }

    private static string[] Samples(string language)
    {
        string page = File.ReadAllText(Path.Combine(Folder, "deployment.md"));
        return [.. Regex.Matches(page, $"```{language}\n(.*?)\n```", RegexOptions.Singleline).Select(
            match => match.Groups[1].Value)];
    }

    private sealed record Loan(int Age, string Job)
    {
        public bool Label => Age < (Job == "student" ? 50 : 30);
    }
}
