using System.Text.RegularExpressions;

namespace MLNet.NesterovTrainers.Tests.Layout;

/// <summary>Reads the library's source, because public types keep one namespace whatever their folder.</summary>
public class LayerTests
{
    private const string StringOrComment = @"""(\\.|[^""\\\n])*""|//.*";
    private const string TypeDeclaration =
        @"^(?:public|internal)[a-z ]* (?:class|struct|interface|enum|record) ([A-Z]\w*)";

    // A folder may use those before it. The empty name is the root.
    private static readonly string[] Layers =
    [
        "Platform", "Kernels", "Contracts", "Interop", "Loading", "Data", "Tables", "Tracing", "Optimization",
        "Training", "Featurizing", "Scorecards", "",
    ];

    // A member may be called like a type, as TrainingReport.Objective is. No type can stand in these places,
    // so each occurrence is judged by itself, and one in any other place counts as the type.
    private static readonly string[] PlacesOfMembers =
    [
        @"(?<=\b(bool|int|long|float|double|string) )NAME",
        @"NAME(?= (=|=>|[-+*/]) | \{ get)",
        @"(?<= [-+*/=] )NAME(?=[;,)]| \})",
    ];

    [Fact]
    public void FoldersDependOneWay()
    {
        string root = Path.Combine(SharedData.Checkout, "src", "MLNet.NesterovTrainers");
        (string Name, string Folder, string Code)[] files =
        [
            .. from path in Directory.GetFiles(root, "*.cs", SearchOption.AllDirectories)
               let parts = Path.GetRelativePath(root, path).Split(Path.DirectorySeparatorChar)
               where parts[0] is not ("bin" or "obj")
               let code = Regex.Replace(File.ReadAllText(path), StringOrComment, "")
               select (parts[^1], parts.Length == 1 ? "" : parts[0], code),
        ];
        Assert.Equal(Layers.Order(), files.Select(file => file.Folder).Distinct().Order());
        Assert.Empty(
            from owner in files
            from declared in Regex.Matches(owner.Code, TypeDeclaration, RegexOptions.Multiline)
            from user in files
            where Array.IndexOf(Layers, user.Folder) < Array.IndexOf(Layers, owner.Folder)
            where UsesType(user.Code, declared.Groups[1].Value)
            select $"{user.Folder}/{user.Name} uses {declared.Groups[1].Value} of {owner.Folder}/{owner.Name}");
    }

    /// <summary>A member that is looked up with "?." is passed over in silence where it is missing.</summary>
    [Fact]
    public void AMissingMemberOfMLNetIsAlwaysAnError()
    {
        const string QuietLookUp = @"\.Get(Field|Property|Method|Interface)\([^;]*;";
        string folder = Path.Combine(SharedData.Checkout, "src", "MLNet.NesterovTrainers", "Interop");
        string quiet = Assert.Single(
            Directory.GetFiles(folder).SelectMany(path => Regex.Matches(File.ReadAllText(path), QuietLookUp)),
            lookUp => !lookUp.Value.Contains("throw Missing", StringComparison.Ordinal)).Value;

        // The only one that may fail ends a trace, as a loader does.
        Assert.Contains("\"_source\"", quiet, StringComparison.Ordinal);
        Exception error = Assert.Throws<NotSupportedException>(() => Interop.MLNetInternals.Read<int>(new MLContext(), "Gone"));
        Assert.Contains("MLContext.Gone", error.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("", false)]
    [InlineData("double Gap => (Objective - Bound) / Objective;", false)]
    [InlineData("var same = this with { Bound = Objective, Objective = other.Objective };", false)]
    [InlineData("void Solve(Objective problem);", true)]
    [InlineData("Func<int, Objective, int> solve;", true)]
    [InlineData("var made = new Objective { Rows = rows };", true)]
    [InlineData("var made = Objective.Of(rows);", true)]
    [InlineData("var cast = (Objective)value;", true)]
    public void AMemberThatIsCalledLikeATypeHidesNoUseOfIt(string code, bool usesType) =>
        Assert.Equal(usesType, UsesType($"public double Objective {{ get; }} {code}", "Objective"));

    private static bool UsesType(string code, string type)
    {
        if (!code.Contains(type, StringComparison.Ordinal))
        {
            return false;
        }

        string name = $@"(?<![\w.]){type}\b";
        string members = string.Join('|', PlacesOfMembers).Replace("NAME", name, StringComparison.Ordinal);
        return Regex.IsMatch(Regex.Replace(code, members, ""), name);
    }
}
