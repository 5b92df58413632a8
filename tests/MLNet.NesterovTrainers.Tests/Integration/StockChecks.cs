using System.Diagnostics;
using System.Globalization;
using Microsoft.ML.OnnxRuntime;
using Microsoft.ML.OnnxRuntime.Tensors;

namespace MLNet.NesterovTrainers.Tests.Integration;

/// <summary>Asserts that a model gives the same numbers away from this library.</summary>
internal static class StockChecks
{
    private const string Scorer = "MLNet.NesterovTrainers.StockScorer";

    public static void SameInAnotherProcess(MLContext ml, ITransformer model, IDataView view, string column)
    {
        using var folder = new TemporaryFolder();
        ml.Model.Save(model, view.Schema, folder.PathOf("model.zip"));
        using (FileStream data = File.Create(folder.PathOf("data.idv")))
        {
            ml.Data.SaveAsBinary(view, data);
        }

        string home = AppContext.BaseDirectory.Replace("MLNet.NesterovTrainers.Tests", Scorer, StringComparison.Ordinal);
        Assert.False(File.Exists(Path.Combine(home, "MLNet.NesterovTrainers.dll")));
        using Process process = Process.Start(
            new ProcessStartInfo("dotnet", [Path.Combine(home, $"{Scorer}.dll"), folder.PathOf("model.zip"), folder.PathOf("data.idv"), column]) { RedirectStandardOutput = true })!;
        string[] lines = process.StandardOutput.ReadToEnd().Split(Environment.NewLine, StringSplitOptions.RemoveEmptyEntries);
        process.WaitForExit();
        Assert.Equal(Values(model.Transform(view), column), lines.Select(line => float.Parse(line, CultureInfo.InvariantCulture)));
    }

    public static void SameInOnnx(MLContext ml, ITransformer model, IDataView view, string column) =>
        Assert.Equal(Values(model.Transform(view), column), InOnnx<float>(ml, model, view, column), (left, right) => Math.Abs(left - right) < 1e-4);

    public static T[] InOnnx<T>(MLContext ml, ITransformer model, IDataView view, string column)
    {
        using var stream = new MemoryStream();
        ml.Model.ConvertToOnnx(model, ml.Transforms.SelectColumns("Features").Fit(view).Transform(view), stream);
        using var session = new InferenceSession(stream.ToArray());
        float[][] rows = [.. view.GetColumn<float[]>("Features")];
        var input = new DenseTensor<float>(rows.SelectMany(row => row).ToArray(), [rows.Length, rows[0].Length]);
        using var outputs = session.Run([NamedOnnxValue.CreateFromTensor("Features", input)], [$"{column}.output"]);
        return [.. outputs[0].AsEnumerable<T>()];
    }

    public static IEnumerable<float> Values(IDataView scored, string column) =>
        scored.Schema[column].Type is VectorDataViewType ? scored.GetColumn<float[]>(column).SelectMany(row => row) : scored.GetColumn<float>(column);
}
