using System.Diagnostics;
using CsvHelper;
using MLNet.NesterovTrainers.TestData;

namespace MLNet.NesterovTrainers.Benchmarks.Sections;

/// <summary>The nesterov tool as whole processes: training, a million predictions, and a single one.</summary>
internal static class ToolSpeed
{
    private const int ManyRows = 1_000_000;
    private const long HeapLimit = 200_000_000;
    private const int Runs = 5;

    public static void Run()
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("nesterov-tool-");
        try
        {
            string model = Path.Combine(folder.FullName, "model.json");
            Table.Start("The tool: train, as a whole process", "file", "time");
            foreach (string name in new[] { "adult", "telco_churn" })
            {
                string file = SharedData.PathOf($"tables/{name}.csv");
                Table.Row(name, MedianTimes(() => RunTool("train", file, "--output", model))[0]);
            }

            Predict(model, folder.FullName);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    /// <summary>Only reads a file and writes it again, with each cell as bytes or else as a string.</summary>
    public static double[] Serve(string[] arguments)
    {
        bool asStrings = bool.Parse(arguments[2]);
        using var reader = CsvReader.FromFile(arguments[0], new CsvReaderOptions { HasHeader = false });
        using var writer = CsvWriter.ToFile(arguments[1]);
        while (reader.Read())
        {
            for (int k = 0; k < reader.FieldCount; k++)
            {
                if (asStrings)
                {
                    writer.WriteField(reader.GetString(k));
                }
                else
                {
                    writer.WriteField(reader.GetSpan(k));
                }
            }

            writer.EndRecord();
        }

        return [writer.RecordCount];
    }

    private static void Predict(string model, string folder)
    {
        string[] lines = File.ReadAllLines(SharedData.PathOf("tables/telco_churn.csv"));
        string many = Path.Combine(folder, "many.csv");
        string one = Path.Combine(folder, "one.csv");
        string output = Path.Combine(folder, "out.csv");
        IEnumerable<string> rows = Enumerable.Range(0, ManyRows).Select(row => lines[1 + (row % (lines.Length - 1))]);
        File.WriteAllLines(many, rows.Prepend(lines[0]));
        File.WriteAllLines(one, [lines[0], lines[lines.Length / 2]]);

        (string Name, Func<object> Work)[] jobs =
        [
            ("copy 1,000,000 rows, cells as bytes", () => FreshProcess.Run([nameof(ToolSpeed), many, output, "false"])),
            ("copy them, cells as strings", () => FreshProcess.Run([nameof(ToolSpeed), many, output, "true"])),
            ("predict them", () => RunTool("predict", model, many, "--keep", "customerID", "--output", output)),
            ("the same with 3 reasons", () =>
                RunTool("predict", model, many, "--keep", "customerID", "--output", output, "--reasons", "3")),
            ("predict one row", () => RunTool("predict", model, one)),
        ];
        double[] times = MedianTimes(Array.ConvertAll(jobs, job => job.Work));
        Table.Start("The tool: predict on telco_churn, with a heap of 200 MB", "process", "time", "over the first");
        for (int k = 0; k < jobs.Length; k++)
        {
            Table.Row(jobs[k].Name, times[k], Table.Ratio(times[k] / times[0]));
        }
    }

    /// <summary>The pieces of work take turns, so that all meet the same noise.</summary>
    private static double[] MedianTimes(params Func<object>[] works)
    {
        double[] Turn() => Array.ConvertAll(works, work => Clock.Time(work).Milliseconds);
        double[][] turns = [.. Enumerable.Range(0, Runs).Select(_ => Turn())];
        return [.. works.Select((_, k) => turns.Select(turn => turn[k]).Median())];
    }

    /// <summary>The tool's runtime settings lie beside its assembly, so it runs as it does when installed.</summary>
    private static string RunTool(params string[] arguments)
    {
        string assembly = typeof(Tool.Terminal).Assembly.Location;
        var start = new ProcessStartInfo("dotnet", [assembly, .. arguments]) { RedirectStandardError = true };
        if (arguments[0] == "predict")
        {
            start.Environment["DOTNET_GCHeapHardLimit"] = $"{HeapLimit:X}";
        }

        return Command.Run(start);
    }
}
