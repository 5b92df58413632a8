using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Loading;

/// <summary>What one reading of a LIBSVM file found out about it, and its rows, if they are few enough to keep.</summary>
internal sealed class LibSvmFile
{
    // Rows are kept up to this share of the memory that .NET may use, and this size.
    private const int KeptOneIn = 32;
    private const long MostKeptBytes = 256 << 20;

    private readonly LibSvmSource _source;
    private readonly List<RowBlock>? _kept = [];
    private readonly List<ulong> _checksums = [];

    public LibSvmFile(LibSvmSource source, int? featureCount, LibSvmLabels labels, CancellationToken cancellation)
    {
        _source = source;
        Labels = labels;
        long room = Math.Min(MostKeptBytes, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / KeptOneIn);
        var used = new SlotSet(LibSvmParser.MostFeatures);
        RowBlock? last = null;
        foreach (RowBlock block in _source.Read())
        {
            cancellation.ThrowIfCancellationRequested();
            _checksums.Add(block.Checksum());
            labels.Add(block);
            used.Add(block.Indices.AsSpan(0, block.ValueCount));
            RowCount += block.Count;
            FeatureCount = featureCount ?? Math.Max(FeatureCount, block.Width);
            for (int row = 0; block.Width > FeatureCount && row < block.Count; row++)
            {
                IgnoredValues += block.Starts[row + 1] - block.Starts[row] - block.CountBelow(row, FeatureCount);
            }

            room -= block.Bytes;
            _kept = room >= 0 ? _kept : null;
            _kept?.Add(block);
            last = block;
        }

        if (RowCount == 0)
        {
            throw last!.Error("the file is empty: it has no rows. Each line needs a label and then index:value pairs, such as '+1 3:0.5 7:1'");
        }

        Warn(labels.Finish(last!));
        Warn(IgnoredValues > 0 ? $"ignored {IgnoredValues} values whose index is past the featureCount of {featureCount}" : null);
        Warn(source.ContradictsHeader ? "the header says that the indices are one-based, but zeroBased is set, so they are read as zero-based" : null);
        Slots = new SlotNames(used, FeatureCount, source.FirstIndex);
    }

    public LibSvmLabels Labels { get; }

    public SlotNames Slots { get; }

    public int FeatureCount { get; } = 1;

    public long RowCount { get; }

    public long IgnoredValues { get; }

    public List<string> Warnings { get; } = [];

    public IEnumerable<RowBlock> Blocks => _kept is not null && _source.IsUnchanged ? _kept : ReadAgain();

    /// <summary>The labels' meanings and the width hold only for the rows that were checked, so no others may be served.</summary>
    private IEnumerable<RowBlock> ReadAgain()
    {
        string changed = $"the file had {RowCount} rows when it was loaded, and has changed since. Load it again";
        RowBlock? last = null;
        int count = 0;
        foreach (RowBlock block in _source.Read())
        {
            if (count == _checksums.Count || block.Checksum() != _checksums[count++])
            {
                throw block.Error(changed, row: block.Count > 0 ? 0 : -1);
            }

            last = block;
            yield return block;
        }

        if (count < _checksums.Count)
        {
            throw last!.Error(changed);
        }
    }

    private void Warn(string? message)
    {
        if (message is not null)
        {
            Warnings.Add($"{_source.Path}: {message}.");
        }
    }
}
