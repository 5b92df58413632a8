namespace MLNet.NesterovTrainers.Tool.Tests;

/// <summary>The help's examples work as they are printed, and a mistake points to the help.</summary>
public sealed class HelpTests
{
    [Theory]
    [InlineData("trian rows.csv", "There is no command 'trian'. See --help.")]
    [InlineData("predict model.json", "FILE is missing. See --help.")]
    [InlineData("predict model.json --kep id", "There is no option '--kep'. See --help.")]
    public void AMistypedCommandGetsOneLine(string arguments, string expected)
    {
        Ran ran = Workspace.Run(arguments.Split(' '));
        Assert.Equal((2, "", expected), (ran.ExitCode, ran.Output, ran.Errors.TrimEnd()));
    }

    [Fact]
    public void EachCommandHasAnExampleThatRuns()
    {
        using var space = new Workspace();
        space.Write("may.csv", Samples.Customers(100));
        space.Write("june.csv", Samples.Customers(50, seed: 2));
        foreach (string command in new[] { "train", "predict", "evaluate", "export" })
        {
            string help = Workspace.Succeeded(Workspace.Run(command, "--help")).Output;
            string[] words = help.Split("Example:")[1].Split("Usage:")[0].Split().Where(word => word != "").ToArray();
            Assert.Equal(["nesterov", command], words[..2]);
            Workspace.Succeeded(
                Workspace.Run([.. words[1..].Select(word => word.Contains('.') ? space.PathOf(word) : word)]));
        }

        Assert.Contains("calls.csv", space.FileNames);
    }
}
