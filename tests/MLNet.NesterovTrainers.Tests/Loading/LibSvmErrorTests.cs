using System.Formats.Tar;
using System.IO.Compression;
using System.Text;
using CsCheck;
using static MLNet.NesterovTrainers.Tests.Loading.LibSvmFiles;

namespace MLNet.NesterovTrainers.Tests.Loading;

public sealed class LibSvmErrorTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();
    private readonly MLContext _ml = new(1);

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("1 1:1\r\n\r\n-1 0:1", 3, "index 0.*zeroBased: true")]
    [InlineData("1 2:1 1:1 2:5", 1, "duplicate index 2.*once")]
    [InlineData("# a\n1 1:abc", 2, "'1:abc' is not a number.*0.5")]
    [InlineData("1 1:", 1, "not a number")]
    [InlineData("1 1:1.2.3", 1, "not a number")]
    [InlineData("1 1:1e39", 1, "too large.*Rescale")]
    [InlineData("1 1:0,5", 1, "decimal point")]
    [InlineData("1,0 1:5", 1, "decimal point")]
    [InlineData("1 1:1\n2 1:1\n1 1:1\n3 1:1", 4, "third label, 3.*KeyLabel.*PositiveLabel")]
    [InlineData("1 1:1\n1,3 1:0.5", 2, "'1,3' lists several labels.*Keep one")]
    [InlineData("1:0.5 3:1", 1, "XGBoost's label:weight, remove")]
    [InlineData("1 cost:2 1:1", 1, "SVMlight's weight.*Remove")]
    [InlineData("1 sid:2 1:1", 1, "SVMlight's slack id.*Remove")]
    [InlineData("label,a,b\n1,2,3", 1, "CSV.*LoadFromTextFile")]
    [InlineData("1;2;3", 1, "CSV.*LoadFromTextFile")]
    [InlineData("1\t0.5\t3", 1, "index:value.*LoadFromTextFile")]
    [InlineData("1:1 2:1", 1, "no label")]
    [InlineData("nan 1:1", 1, "label 'nan' is not a number")]
    [InlineData("1 -1:1", 1, "not a whole number")]
    [InlineData("1 99999999999999999999999:1", 1, "limit of 268435456.*hash")]
    [InlineData("1 268435457:1", 1, "limit of 268435456")]
    [InlineData("", 1, "empty.*needs a label")]
    [InlineData("# only\n\n", 2, "empty")]
    [InlineData("BZh91AY&SY", 1, "bzip2.*bunzip2")]
    public void AFaultNamesTheFileTheLineAndTheRemedy(string text, int line, string pattern) => Refused(Utf8(text), $"line {line}: .*{pattern}");

    [Fact]
    public void AnXzFile() => Refused([0xFD, .. "7zXZ\0"u8], "xz.*unxz");

    [Fact]
    public void ATarArchive()
    {
        using var archive = new MemoryStream();
        using (var writer = new TarWriter(archive, leaveOpen: true))
        {
            writer.WriteEntry(new GnuTarEntry(TarEntryType.RegularFile, "a") { DataStream = new MemoryStream(Utf8("1 1:1\n")) });
        }

        Refused(archive.ToArray(), "tar file.*tar -xf");
        Refused(Gzip(archive.ToArray()), "tar file.*tar -xf");
    }

    [Theory]
    [InlineData("", false)]
    [InlineData("\n", true)]
    [InlineData("\0\0\0", true)]
    public void RowsAfterTheGzipDataDoNotVanish(string between, bool compressed) =>
        Refused([.. Gzip(Utf8("1 1:1\n")), .. Utf8(between), .. compressed ? Gzip(Utf8("0 1:2\n")) : Utf8("0 1:2\n")], "line 2: the gzip data ends here.*Join");

    [Theory]
    [InlineData("\n", "")]
    [InlineData("\r\n", "")]
    [InlineData("\r", "")]
    [InlineData("\n", "#")]
    public void AFaultFarIntoAFileHasItsOwnLine(string ending, string longLine) => Refused(
        Utf8(string.Concat(Enumerable.Range(1, 200_000).Select(line => (line == 50_000 ? string.Concat(Enumerable.Repeat(longLine, 600_000)) : line is 150_001 or 190_000 ? "1 x" : "1 1:1") + ending))),
        "line 150001: expected index:value");

    [Fact]
    public void AGzipFileCutAnywhere()
    {
        byte[] whole = Gzip(Utf8(string.Concat(Enumerable.Range(1, 60).Select(i => $"{i % 2} {i}:0.{i * i}\n"))));
        Assert.All(Enumerable.Range(2, whole.Length - 2), length => Refused(whole[..length], "gzip file is truncated.*again"));
    }

    [Theory]
    [InlineData("7", "limit of 1024 bytes")]
    [InlineData("1:1 ", "duplicate index")]
    [InlineData("#", "limit of 256 MB")]
    public void AnEndlessLineIsRefusedWithoutMuchMemory(string piece, string pattern)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
        {
            gzip.Write("1 "u8);
            byte[] megabyte = Utf8(string.Concat(Enumerable.Repeat(piece, (1 << 20) / piece.Length)));
            Enumerable.Range(0, 260).ToList().ForEach(_ => gzip.Write(megabyte));
        }

        byte[] bytes = packed.ToArray();
        long before = GC.GetAllocatedBytesForCurrentThread();
        Refused(bytes, pattern);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 2_000_000);
    }

    [Fact]
    public void BadArguments()
    {
        string path = _folder.Write("data", "1 1:1\n2 1:1");
        Assert.Throws<FileNotFoundException>(() => _ml.Data.LoadFromLibSvmFile(_folder.PathOf("missing")));
        Assert.Throws<ArgumentOutOfRangeException>(() => _ml.Data.LoadFromLibSvmFile(path, 0));
        Assert.Contains("PositiveLabel is 3", Assert.Throws<FormatException>(() => _ml.Data.LoadFromLibSvmFile(path, new LibSvmOptions { PositiveLabel = 3 })).Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("1 1:1")]
    [InlineData("1 1:1\n2 1:1\n1 1:1")]
    public void AFileThatChangedAfterLoading(string changed)
    {
        IDataView view = _ml.Data.LoadFromLibSvmFile(_folder.Write("data", "1 1:1\n2 1:1"));
        _folder.Write("data", changed);
        Assert.Contains("has changed", Assert.Throws<FormatException>(() => Describe(view)).Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task AnyMutationGivesRowsOrAClearError()
    {
        const string Text = "# head\n+1 qid:3 1:0.5 7:-2e3\r\n-1\n-1 4:1 2:.25 # tail\n1 3:1 5:nan\n";
        Gen<byte[]> mutants =
            from original in Gen.OneOfConst(Utf8(Text), Utf8(Text), Gzip(Utf8(Text)), Encoding.Unicode.GetBytes('\uFEFF' + Text))
            from edits in Gen.Select(Gen.Int[0, 200], Gen.Int[0, 3], Gen.OneOf(Gen.Byte, Gen.OneOfConst(Utf8("0123456789:.-+e#, \t\r\n\0"))).Array[0, 3]).Array[1, 3]
            select edits.Aggregate(original, (bytes, edit) => [.. bytes.Take(edit.Item1 % bytes.Length), .. edit.Item3, .. bytes.Skip((edit.Item1 % bytes.Length) + edit.Item2)]);
        var random = new PCG(1, 2026);
        (int read, int refused) = (0, 0);
        await Task.Run(() =>
        {
            for (int run = 0; run < 5000; run++)
            {
                string path = _folder.Write("mutant", mutants.Generate(random, null, out _));
                IDataView? view = null;
                if (Record.Exception(() => view = _ml.Data.LoadFromLibSvmFile(path)) is { } error)
                {
                    Assert.StartsWith($"{path}, line ", Assert.IsType<FormatException>(error).Message, StringComparison.Ordinal);
                    refused++;
                    continue;
                }

                Dataset data = Dataset.Read(view!);
                Assert.Equal(view!.GetRowCount(), data.Rows.Count);
                Assert.All(data.Rows.Select(row => row.Features.Items().Select(item => item.Key).ToArray()), keys => Assert.Equal(keys.Where(key => key < data.Width).Distinct().Order(), keys));
                read++;
            }
        }).WaitAsync(TimeSpan.FromMinutes(3));
        Assert.True(read > 300 && refused > 300, $"{read} read, {refused} refused");
    }

    private void Refused(byte[] bytes, string pattern)
    {
        string path = _folder.Write("data", bytes);
        string message = Assert.Throws<FormatException>(() => _ml.Data.LoadFromLibSvmFile(path)).Message;
        Assert.StartsWith($"{path}, line ", message, StringComparison.Ordinal);
        Assert.Matches(pattern, message);
    }
}
