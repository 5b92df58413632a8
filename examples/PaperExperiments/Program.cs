using Microsoft.ML;
using MLNet.NesterovTrainers;
using PaperExperiments;
using Spectre.Console;

const int QuickRows = 3000;

bool quick = args.Contains("--quick");
string[] folders = [.. args.Where(argument => argument != "--quick")];
if (folders.Length is 0 or > 2 || !Directory.Exists(folders[0]) || folders[^1].StartsWith('-'))
{
    Console.Error.WriteLine("Usage: PaperExperiments DATA_FOLDER [OUTPUT_FOLDER] [--quick]. The data folder must exist; the output goes to artifacts/paper by default.");
    return 2;
}

try
{
    List<PaperSet> sets = PaperSet.Find(folders[0], Console.WriteLine);
    if (sets.Count == 0)
    {
        return 1;
    }

    string output = Directory.CreateDirectory(folders.Length > 1 ? folders[1] : Path.Combine("artifacts", "paper")).FullName;
    Experiment experiment = quick ? new(trials: 2, scales: [0.1, 1]) : new(trials: 10, scales: [0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100, 300, 1000, 3000, 10_000]);
    List<string> summary = ["| data | rows | problem | passes | method | step scale | above the optimum | non-zeros |", "|---|---|---|---|---|---|---|---|"];
    AnsiConsole.Progress().Start(progress =>
    {
        ProgressTask[] bars = [.. sets.Select(set => progress.AddTask(set.Name, maxValue: experiment.RunsOf([.. Method.Sparse, .. Method.Svm])))];
        summary.AddRange(sets.Zip(bars, (set, bar) => RunSet(set, experiment, new Figures(output), () => bar.Increment(1))).SelectMany(lines => lines));
    });

    File.WriteAllLines(Path.Combine(output, "summary.md"), summary);
    summary.ForEach(Console.WriteLine);
    Console.WriteLine($"\nThe figures, CSV files and this table are in {output}");
    return 0;
}
catch (Exception error) when (error is FormatException or IOException or UnauthorizedAccessException)
{
    Console.Error.WriteLine(error.Message);
    return 1;
}

List<string> RunSet(PaperSet set, Experiment experiment, Figures figures, Action afterRun)
{
    var ml = new MLContext();
    IDataView view = ml.Data.Cache(quick ? ml.Data.TakeRows(set.Open(ml), QuickRows) : set.Open(ml));
    var rows = new SparseRows(view);
    string title = $"{set.Name}, {(quick && rows.Count == QuickRows ? "first " : "")}{rows.Count:N0} rows";
    string file = set.Name.ToLowerInvariant();
    int passes = quick ? 5 : Math.Clamp(10_000_000 / rows.Count, 20, 100);
    List<string> lines = [];
    foreach (float l1 in new[] { set.L1, 0 })
    {
        (TrainingReport optimum, Curve[] curves) = experiment.Run(new Problem(view, rows, l1, passes), l1 > 0 ? Method.Sparse : Method.Svm, afterRun);
        string problem = l1 > 0 ? $"L1 hinge, λ = {l1}" : "SVM, λ = 1/n";
        figures.WriteCsv($"{file}-{(l1 > 0 ? "l1" : "svm")}", curves);
        figures.DrawConvergence($"figure-{set.Position + (l1 > 0 ? 1 : 9):00}-{file}", $"{title}: {problem}", curves);
        if (l1 > 0)
        {
            figures.DrawSparsity($"figure-{set.Position + 5:00}-{file}", $"{title}: {problem}", curves, rows.FeatureCount, optimum.NonZeroWeights);
        }

        string start = $"| {set.Name} | {rows.Count:N0} | {problem} | {passes} |";
        lines.AddRange(curves.Select(curve => $"{start} {curve.Method} | {curve.Scale} | {curve.Excess[^1]:0.0e0} | {curve.NonZeros[^1]:N0} |"));
        lines.Add($"{start} the optimum, {optimum.Objective:F6} | | at most {optimum.RelativeGap:0.0e0} | {optimum.NonZeroWeights:N0} |");
    }

    return lines;
}
