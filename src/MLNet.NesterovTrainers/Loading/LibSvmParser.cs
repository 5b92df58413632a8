using System.Runtime.CompilerServices;
using System.Text;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Loading;

/// <summary>Reads the rows of a LIBSVM file one by one: a label, then index:value pairs in any order.</summary>
internal sealed class LibSvmParser : IDisposable
{
    public const int MostFeatures = 1 << 28;

    private const string UseTextLoader = "If this is a CSV or TSV file, use LoadFromTextFile";

    private readonly string _path;
    private readonly int _firstIndex;
    private readonly Tokenizer _words;
    private int[] _indices = new int[64];
    private float[] _values = new float[64];
    private int _count;

    public LibSvmParser(string path, bool zeroBased)
    {
        (_path, _firstIndex) = (path, zeroBased ? 0 : 1);
        try
        {
            _words = new Tokenizer(TextSource.Open(path));
        }
        catch (InvalidDataException error)
        {
            throw Error(error.Message, error);
        }
    }

    public double Label { get; private set; }

    /// <summary>The row's features, from 0 and in rising order.</summary>
    public ReadOnlySpan<int> Indices => _indices.AsSpan(0, _count);

    public ReadOnlySpan<float> Values => _values.AsSpan(0, _count);

    /// <summary>How many of the row's features lie within a width.</summary>
    public int CountBelow(int width)
    {
        int count = _count;
        while (count > 0 && _indices[count - 1] >= width)
        {
            count--;
        }

        return count;
    }

    [MethodImpl(Jit.Hot)]
    public bool ReadRow()
    {
        try
        {
            while (_words.NextLine())
            {
                ReadOnlySpan<byte> word = _words.NextWord();
                if (!word.IsEmpty)
                {
                    Label = word.Length <= Tokenizer.LongestWord && NumberText.TryParse(word, out double label) ? label : throw BadLabel(word);
                    ReadFeatures();
                    return true;
                }
            }

            return false;
        }
        catch (InvalidDataException error)
        {
            throw Error(error.Message, error);
        }
    }

    public FormatException Error(string fault, Exception? cause = null) => new($"{_path}, line {Math.Max(1, _words?.Line ?? 0)}: {fault.TrimEnd('.')}.", cause);

    public void Dispose() => _words.Dispose();

    private static string Quote(ReadOnlySpan<byte> word)
    {
        const int Shown = 40;
        string text = Encoding.UTF8.GetString(word[..Math.Min(word.Length, Shown)]);
        return $"'{string.Concat(text.Select(c => char.IsControl(c) || char.IsWhiteSpace(c) ? $"\\u{(int)c:X4}" : c.ToString()))}{(word.Length > Shown ? "…" : "")}'";
    }

    [MethodImpl(Jit.Hot)]
    private void ReadFeatures()
    {
        _count = 0;
        bool sorted = true;
        for (ReadOnlySpan<byte> word = _words.NextWord(); !word.IsEmpty; word = _words.NextWord())
        {
            (long index, int colon) = (0, 0);
            for (; colon < word.Length && (uint)(word[colon] - '0') <= 9; colon++)
            {
                index = Math.Min((10 * index) + (word[colon] - '0'), int.MaxValue);
            }

            if (colon == 0 || colon == word.Length || word[colon] != ':' || word.Length > Tokenizer.LongestWord)
            {
                if (word.StartsWith("qid:"u8) && NumberText.TryParse(word[4..], out _) && word.Length <= Tokenizer.LongestWord)
                {
                    continue;
                }

                throw BadPair(word);
            }

            index -= _firstIndex;
            if (index is < 0 or >= MostFeatures)
            {
                throw BadIndex(word[..colon], index);
            }

            if (_count == _indices.Length)
            {
                Grow(sorted);
            }

            sorted &= _count == 0 || index > _indices[_count - 1];
            _indices[_count] = (int)index;
            _values[_count++] = NumberText.TryParse(word[(colon + 1)..], out double value) && float.IsFinite((float)value) ? (float)value : OddValue(word, colon);
        }

        if (!sorted)
        {
            Sort();
        }
    }

    // Looking for duplicates first keeps a line of endless repeats from taking memory.
    private void Grow(bool sorted)
    {
        if (!sorted)
        {
            Sort();
        }

        Array.Resize(ref _indices, 2 * _count);
        Array.Resize(ref _values, 2 * _count);
    }

    private void Sort()
    {
        Array.Sort(_indices, _values, 0, _count);
        for (int k = 1; k < _count; k++)
        {
            if (_indices[k] == _indices[k - 1])
            {
                throw Error($"duplicate index {_indices[k] + _firstIndex}. Give each feature once in a row: keep one value, or add them up");
            }
        }
    }

    private float OddValue(ReadOnlySpan<byte> word, int colon)
    {
        ReadOnlySpan<byte> text = word[(colon + 1)..];
        return NumberText.TryParseNonFinite(text, out double value) ? (float)value : throw Error(
            NumberText.TryParse(text, out _) ? $"the value in {Quote(word)} is too large for a 32-bit float. Rescale that feature"
            : text.Contains((byte)',') ? $"{Quote(word)} has a comma. Write numbers with a decimal point, not a decimal comma, and separate pairs by spaces"
            : $"the value in {Quote(word)} is not a number. Write it like 0.5 or 1e-3, with no space after the colon, or leave the feature out");
    }

    private FormatException BadLabel(ReadOnlySpan<byte> word) => Error(
        word.ContainsAny((byte)',', (byte)';') ? $"{Quote(word)} is not a label, which is one number with a decimal point, not a decimal comma. {UseTextLoader}"
        : word.Length > Tokenizer.LongestWord ? TooLong(word)
        : word.Contains((byte)':') ? $"the line starts with {Quote(word)} and has no label. Put a label such as +1 or -1 first"
        : $"the label {Quote(word)} is not a number. Use labels such as +1 and -1, and start a comment or header with #. {UseTextLoader}");

    private FormatException BadPair(ReadOnlySpan<byte> word) => Error(
        word.Length > Tokenizer.LongestWord ? TooLong(word)
        : word.Contains((byte)':') ? $"the index in {Quote(word)} is not a whole number. Number the features from {_firstIndex}"
        : $"expected index:value, such as 3:0.5, but found {Quote(word)}. {UseTextLoader}");

    private FormatException BadIndex(ReadOnlySpan<byte> text, long index) => Error(index < 0
        ? "found index 0, but indices start at 1. If this file counts from 0, pass zeroBased: true"
        : $"index {Quote(text)} is past the limit of {MostFeatures} features. Renumber or hash the features");

    private static string TooLong(ReadOnlySpan<byte> word) =>
        $"{Quote(word)} is longer than the limit of {Tokenizer.LongestWord} bytes. Check that this is LIBSVM text, with spaces between pairs";
}
