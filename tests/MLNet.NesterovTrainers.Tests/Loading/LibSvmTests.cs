using System.Globalization;
using System.Text;
using static MLNet.NesterovTrainers.Tests.Loading.LibSvmFiles;

namespace MLNet.NesterovTrainers.Tests.Loading;

public sealed class LibSvmTests : IDisposable
{
    private const string Plain = "1 1:0.5 3:-200\n-1\n-1 1:1 2:0.025 3:4\n";
    private const string Rows = "True 0.5 0 -200|False 0 0 0|False 1 0.025 4";

    private static readonly Dictionary<string, byte[]> Forms = new()
    {
        ["plain"] = Utf8(Plain),
        ["byte-order mark"] = Utf8('\uFEFF' + Plain),
        ["joined files with marks"] = Utf8('\uFEFF' + Plain.Replace("\n-", "\n\uFEFF-", StringComparison.Ordinal)),
        ["UTF-16"] = Encoding.Unicode.GetBytes('\uFEFF' + Plain),
        ["UTF-16 without a mark"] = Encoding.Unicode.GetBytes(Plain),
        ["UTF-16, big-endian"] = Encoding.BigEndianUnicode.GetBytes('\uFEFF' + Plain),
        ["UTF-32"] = Encoding.UTF32.GetBytes('\uFEFF' + Plain),
        ["CRLF"] = Utf8(Plain.ReplaceLineEndings("\r\n")),
        ["CR"] = Utf8(Plain.ReplaceLineEndings("\r")),
        ["tabs"] = Utf8(Plain.Replace(' ', '\t')),
        ["spaces and blank lines"] = Utf8("\n  \n" + Plain.ReplaceLineEndings("   \n\n \t\n ")),
        ["no final newline"] = Utf8(Plain.TrimEnd()),
        ["comments"] = Utf8("# größe, a:b\n" + Plain.ReplaceLineEndings("# 9:9\n") + "#" + new string('x', 200_000)),
        ["qid"] = Utf8("1 qid:7 1:0.5 3:-200\n-1 qid:7\n-1 qid:8 1:1 2:0.025 3:4\n"),
        ["unsorted"] = Utf8("1 3:-200 1:0.5\n-1\n-1 2:0.025 3:4 1:1\n"),
        ["other spellings"] = Utf8("+1 1:.5 2:0 3:-2E+2\n-1.0\n-1e0 01:+1. 2:2.5e-2 3:4.0000000000000000000\n"),
        ["labels 0 and 1"] = Utf8(Plain.Replace("\n-1", "\n0", StringComparison.Ordinal)),
        ["labels 1 and 2"] = Utf8('2' + Plain[1..].Replace("\n-1", "\n1", StringComparison.Ordinal)),
        ["gzip"] = Gzip(Utf8(Plain)),
        ["gzip of UTF-16"] = Gzip(Encoding.Unicode.GetBytes('\uFEFF' + Plain)),
        ["gzip in two members"] = [.. Gzip(Utf8(Plain[..9])), .. Gzip(Utf8(Plain[9..]))],
        ["gzip with padding"] = [.. Gzip(Utf8(Plain)), .. new byte[512]],
    };

    private readonly TemporaryFolder _folder = new();
    private readonly MLContext _ml = new(1);
    private readonly List<string> _log = [];

    public LibSvmTests() => _ml.Log += (_, entry) => _log.Add(entry.RawMessage);

    public static TheoryData<string> FormNames => [.. Forms.Keys];

    public void Dispose() => _folder.Dispose();

    [Theory]
    [MemberData(nameof(FormNames))]
    public void EveryFormGivesTheSameRowsAlsoInGerman(string form)
    {
        string path = _folder.Write("data", Forms[form]);
        Assert.Equal(Rows, Describe(_ml.Data.LoadFromLibSvmFile(path)));
        CultureInfo before = CultureInfo.CurrentCulture;
        try
        {
            CultureInfo.CurrentCulture = new CultureInfo("de-DE");
            Assert.Equal(",", CultureInfo.CurrentCulture.NumberFormat.NumberDecimalSeparator);
            Assert.Equal(Rows, Describe(_ml.Data.LoadFromLibSvmFile(path)));
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    [Fact]
    public void ZeroBasedIndices() => Assert.Equal("True 5 0|False 0 6", Describe(_ml.Data.LoadFromLibSvmFile(_folder.Write("data", "1 0:5\n0 1:6"), zeroBased: true)));

    [Fact]
    public void NaNAndInfinityAreValues() =>
        Assert.Equal("True NaN -Infinity|False Infinity NaN", Describe(_ml.Data.LoadFromLibSvmFile(_folder.Write("data", "1 1:nan 2:-inf\n0 1:Infinity 2:NaN"))));

    [Fact]
    public void NarrowerAndWiderTestFilesCanBeScored()
    {
        var model = _ml.BinaryClassification.Trainers.NesterovPsg().Fit(_ml.Data.LoadFromLibSvmFile(_folder.Write("train", Plain)));
        IDataView narrow = _ml.Data.LoadFromLibSvmFile(_folder.Write("narrow", "1 1:2\n-1 2:1"), 3);
        IDataView wide = _ml.Data.LoadFromLibSvmFile(_folder.Write("wide", "1 1:2 4:7 90:1\n-1 5:1 2:1"), 3);
        Assert.Equal(model.Transform(narrow).GetColumn<float>("Score"), model.Transform(wide).GetColumn<float>("Score"));
        long ignored = 0;
        wide.Schema["Features"].Annotations.GetValue("IgnoredValues", ref ignored);
        Assert.Equal(3, ignored);
        Assert.Single(_log, message => message.Contains("wide: ignored 3 values", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("-1", null, false)]
    [InlineData("0", null, false)]
    [InlineData("+1", null, true)]
    [InlineData("2", null, true)]
    [InlineData("1", 2.0, false)]
    [InlineData("0", 0.0, true)]
    public void AnOnlyLabelKeepsItsMeaning(string label, double? positive, bool expected)
    {
        Assert.Equal($"{expected} 1", Describe(_ml.Data.LoadFromLibSvmFile(_folder.Write("data", $"{label} 1:1"), new LibSvmOptions { PositiveLabel = positive })));
        Assert.Equal(positive is null, _log.Any(message => message.Contains("PositiveLabel", StringComparison.Ordinal)));
    }

    [Fact]
    public void ThePositiveLabelMayBeTheSmaller() =>
        Assert.Equal("True 1|False 2", Describe(_ml.Data.LoadFromLibSvmFile(_folder.Write("data", "1 1:1\n2 1:2"), new LibSvmOptions { PositiveLabel = 1 })));

    [Fact]
    public void ParallelCursorsReadALargeFileExactly()
    {
        Dataset data = Generated.Sparse(20_000, 5000, 15);
        string text = string.Concat(data.Rows.Select(row =>
            $"{Line(row, negative: 0, positive: 1)}\r\n"));
        IDataView view = _ml.Data.LoadFromLibSvmFile(_folder.Write("data.gz", Gzip(Utf8(text))), 5000);
        Assert.Equal(20_000, view.GetRowCount());
        Parallel.For(0, 6, k => Assert.True(
            Dataset.Read(k % 2 == 0 ? view : _ml.Data.Cache(view)).Rows.Select(Flatten).SequenceEqual(data.Rows.Select(Flatten))));

        static string Flatten(LabelledRow row) => $"{row.Label}{string.Concat(row.Features.Items())}";
    }

    [Fact]
    public void AVeryLongRowIsRead()
    {
        string path = _folder.Write("data", $"1 {string.Join(' ', Enumerable.Range(1, 300_000).Reverse().Select(j => $"{j}:{j}"))}");
        Assert.True(Dataset.Read(_ml.Data.LoadFromLibSvmFile(path)).Rows.Single().Features.DenseValues().SequenceEqual(Enumerable.Range(1, 300_000).Select(j => (float)j)));
    }

    [Fact]
    public void LoadingCanBeCancelled() => Assert.Throws<OperationCanceledException>(() =>
        _ml.Data.LoadFromLibSvmFile(_folder.Write("data", Plain), new LibSvmOptions { CancellationToken = new CancellationToken(canceled: true) }));
}
