using System.Text;

namespace MLNet.NesterovTrainers.Tool.Tests;

/// <summary>What a command did.</summary>
internal sealed record Ran(int ExitCode, string Output, string Errors)
{
    public string[] Lines => Output.Split('\n', StringSplitOptions.RemoveEmptyEntries);
}

/// <summary>A folder in which to run the tool's commands, in this process.</summary>
internal sealed class Workspace : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    public string ModelPath => PathOf("model.json");

    public string[] FileNames => [.. new DirectoryInfo(_folder.Path).GetFiles().Select(file => file.Name).Order()];

    public static Ran Run(params string[] arguments)
    {
        using var output = new MemoryStream();
        using var errors = new StringWriter();
        var terminal = new Terminal(output, errors, Progress: TextWriter.Null);
        int exitCode = terminal.Guard(() => Program.Run(arguments, terminal));
        return new Ran(exitCode, Encoding.UTF8.GetString(output.ToArray()).ReplaceLineEndings("\n"), $"{errors}");
    }

    /// <summary>Checks that a command failed, and that its last line says something.</summary>
    public static void AssertRefused(string expected, Ran ran)
    {
        Assert.NotEqual(0, ran.ExitCode);
        Assert.Contains(expected, ran.Errors.TrimEnd().Split('\n')[^1], StringComparison.Ordinal);
    }

    public static Ran Succeeded(Ran ran)
    {
        Assert.True(ran.ExitCode == 0, ran.Errors);
        return ran;
    }

    public void Dispose() => _folder.Dispose();

    public string PathOf(string name) => _folder.PathOf(name);

    public string Write(string name, string text) => _folder.Write(name, text);

    public string Write(string name, byte[] bytes) => _folder.Write(name, bytes);

    /// <summary>Trains on a text. Here and below, the options are separated by spaces.</summary>
    public Ran TryTrain(string text, string options = "") =>
        Run(["train", Write("train.csv", text), "--output", ModelPath, .. Split(options)]);

    public Model Train(string text, string options = "")
    {
        Succeeded(TryTrain(text, options));
        return ModelFile.Open(ModelPath);
    }

    /// <summary>Runs a command that takes the model and a file.</summary>
    public Ran Try(string command, string text, string options = "") =>
        Run([command, ModelPath, Write("new.csv", text), .. Split(options)]);

    private static string[] Split(string options) => options.Split(' ', StringSplitOptions.RemoveEmptyEntries);
}
