namespace MLNet.NesterovTrainers.Loading;

/// <summary>A LIBSVM file, or the part files of a folder, as they were when they were opened.</summary>
internal sealed class LibSvmSource
{
    private readonly string[] _files;
    private readonly bool _zeroBased;
    private readonly bool _trainedFromZero;
    private readonly long _stamp;

    /// <param name="path">The file or folder.</param>
    /// <param name="zeroBased">Whether the user says that the indices count from 0.</param>
    /// <param name="trainedFromZero">Whether those of the training data did. A header overrules that.</param>
    public LibSvmSource(string path, bool zeroBased, bool trainedFromZero)
    {
        _trainedFromZero = trainedFromZero;
        Path = path;
        _files = Directory.Exists(path) ? PartsOf(path) : [path];
        _zeroBased = zeroBased;
        _stamp = Stamp();
    }

    public string Path { get; }

    /// <summary>Whether the indices count from 0, if a header has said.</summary>
    public bool? HeaderSaysZeroBased { get; private set; }

    public int FirstIndex => _zeroBased || (HeaderSaysZeroBased ?? _trainedFromZero) ? 0 : 1;

    public bool ContradictsHeader => _zeroBased && HeaderSaysZeroBased == false;

    public bool IsUnchanged => Stamp() == _stamp;

    /// <summary>Parses the files afresh. A fault is thrown after the rows that come before it.</summary>
    public IEnumerable<RowBlock> Read()
    {
        foreach (string file in _files)
        {
            // Parts that were cut from one file have its header only in the first.
            bool? firstHeader = file == _files[0] ? null : HeaderSaysZeroBased;
            using var reader = new BlockReader(file, _zeroBased, zeroBasedWithoutHeader: firstHeader ?? _trainedFromZero);
            while (reader.Next() is { } block)
            {
                HeaderSaysZeroBased ??= reader.HeaderSaysZeroBased;
                yield return block;
                if (block.Fault is { } fault)
                {
                    throw block.Error(fault.Message, cause: fault.InnerException);
                }
            }
        }
    }

    // Numbers in the names are compared as numbers, so that part-10 follows part-9.
    private static string[] PartsOf(string folder)
    {
        static string Key(string file) => System.Text.RegularExpressions.Regex.Replace(file, "[0-9]+", digits => digits.Value.PadLeft(20, '0'));

        string[] parts = [.. Directory.GetFiles(folder, "part*").Where(file => !file.EndsWith(".crc", StringComparison.Ordinal)).OrderBy(Key, StringComparer.Ordinal)];
        if (!(parts.Length > 0))
        {
            throw new FormatException($"{folder}: this is a folder, and it has no part files such as Spark writes. Give the path of a LIBSVM file.");
        }

        HashSet<string> all = [.. parts];
        foreach (string part in parts)
        {
            // A number after a dot counts parts. Any other ending makes a compressed copy or a backup.
            string original = part.EndsWith('~') ? part[..^1] : System.IO.Path.ChangeExtension(part, null);
            if (original != part && !char.IsAsciiDigit(part[original.Length..].TrimStart('.').FirstOrDefault()) && all.Contains(original))
            {
                string names = $"'{System.IO.Path.GetFileName(original)}' and '{System.IO.Path.GetFileName(part)}'";
                throw new FormatException($"{folder}: {names} look like copies of one part, whose rows would be read twice. Move one of them out of the folder.");
            }
        }

        return parts;
    }

    private long Stamp()
    {
        long stamp = 0;
        foreach (string path in _files)
        {
            var file = new FileInfo(path);
            stamp = (31 * stamp) + (file.Exists ? file.Length + file.LastWriteTimeUtc.Ticks : 0);
        }

        return stamp;
    }
}
