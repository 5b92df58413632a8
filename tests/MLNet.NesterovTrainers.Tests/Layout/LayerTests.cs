using System.Text.RegularExpressions;

namespace MLNet.NesterovTrainers.Tests.Layout;

/// <summary>Reads the library's source, because public types keep one namespace whatever their folder.</summary>
public class LayerTests
{
    // A folder may use those before it. The empty name is the root.
    private static readonly string[] Layers = ["Platform", "Kernels", "Contracts", "Interop", "Loading", "Data", "Optimization", "Training", "Tables", ""];

    [Fact]
    public void FoldersDependOneWay()
    {
        string root = Path.Combine(SharedData.Checkout, "src", "MLNet.NesterovTrainers");
        (string Name, string Folder, string Code)[] files =
        [
            .. from path in Directory.GetFiles(root, "*.cs", SearchOption.AllDirectories)
               let parts = Path.GetRelativePath(root, path).Split(Path.DirectorySeparatorChar)
               where parts[0] is not ("bin" or "obj")
               select (parts[^1], parts.Length == 1 ? "" : parts[0], Regex.Replace(File.ReadAllText(path), @"""(\\.|[^""\\\n])*""|//.*", "")),
        ];
        Assert.Equal(Layers.Order(), files.Select(file => file.Folder).Distinct().Order());
        Assert.Empty(
            from owner in files
            from declared in Regex.Matches(owner.Code, @"^(?:public|internal)[a-z ]* (?:class|struct|interface|enum|record) ([A-Z]\w*)", RegexOptions.Multiline)
            from user in files
            where Array.IndexOf(Layers, user.Folder) < Array.IndexOf(Layers, owner.Folder)
            where !Regex.IsMatch(user.Code, $@"double {declared.Groups[1].Value}\b")
            where Regex.IsMatch(user.Code, $@"(?<![\w.]){declared.Groups[1].Value}\b(?! (=|{{|=>) )")
            select $"{user.Folder}/{user.Name} uses {declared.Groups[1].Value} of {owner.Folder}/{owner.Name}");
    }
}
