using System.CommandLine;
using System.CommandLine.Help;

namespace MLNet.NesterovTrainers.Tool;

/// <summary>The command nesterov.</summary>
internal static class Program
{
    public static int Main(string[] arguments) => Terminal.Run(terminal => Run(arguments, terminal));

    /// <returns>The exit code.</returns>
    public static int Run(string[] arguments, Terminal terminal)
    {
        var root = new Command("nesterov", "Learns a small, readable classifier from a file, and scores other files.")
        {
            new HelpOption(),
            new VersionOption(),
            new TrainCommand(terminal).ToCommand(),
            new PredictCommand(terminal).ToCommand(),
            new EvaluateCommand(terminal).ToCommand(),
            new ExportCommand(terminal).ToCommand(),
        };
        return Arguments.Invoke(root, arguments.Length > 0 ? arguments : ["--help"], terminal.Text, terminal.Errors);
    }
}
