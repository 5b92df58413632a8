using MLNet.NesterovTrainers.TestData;

namespace MLNet.NesterovTrainers.Benchmarks.Comparison;

/// <summary>Some rows as a temporary LIBSVM file, with six digits, for the peers that are programs.</summary>
internal sealed class LibSvmCopy : IDisposable
{
    private readonly string _folder = Directory.CreateTempSubdirectory("nesterov-benchmark-").FullName;

    public LibSvmCopy(Dataset data) => File.WriteAllLines(Path, data.Rows.Select(row =>
        (row.Label ? "1" : "-1") + string.Concat(row.Features.Items().Where(item => item.Value != 0).Select(item => $" {item.Key + 1}:{item.Value:G6}"))));

    public string Path => System.IO.Path.Combine(_folder, "rows.svm");

    public string ModelPath => System.IO.Path.Combine(_folder, "model.txt");

    public void Dispose() => Directory.Delete(_folder, recursive: true);
}
