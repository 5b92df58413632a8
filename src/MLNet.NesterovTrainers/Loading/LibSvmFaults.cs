using System.Text;

namespace MLNet.NesterovTrainers.Loading;

/// <summary>Tells from a word that is not valid LIBSVM what kind of file it is likely from, and what to do.</summary>
internal static class LibSvmFaults
{
    private const string UseTextLoader = "If this is a CSV or TSV file, use LoadFromTextFile";

    /// <param name="word">The first word of a line.</param>
    /// <param name="after">The text that follows it.</param>
    public static InvalidDataException BadLabel(ReadOnlySpan<byte> word, ReadOnlySpan<byte> after) => new(DescribeLabel(word, after));

    public static InvalidDataException BadPair(ReadOnlySpan<byte> word, int firstIndex) => new(DescribePair(word, firstIndex));

    public static InvalidDataException BadValue(ReadOnlySpan<byte> word, ReadOnlySpan<byte> value) => new(DescribeValue(word, value));

    public static InvalidDataException BadIndex(ReadOnlySpan<byte> text, bool isZero) => new(isZero
        ? "found index 0, but indices start at 1. If this file counts from 0, pass zeroBased: true"
        : $"index {Quote(text)} is past the limit of {LibSvmParser.MostFeatures} features. Renumber or hash the features");

    private static string DescribeLabel(ReadOnlySpan<byte> word, ReadOnlySpan<byte> after)
    {
        if (IsListOfLabels(word, after))
        {
            return $"{Quote(word)} lists several labels, as multi-label files do, and the loader reads one label for each row. Keep one, or write a two-class file for each label";
        }

        if (word.ContainsAny((byte)',', (byte)';'))
        {
            return $"{Quote(word)} is not a label, which is one number with a decimal point, not a decimal comma. {UseTextLoader}";
        }

        if (word.Length > Tokenizer.LongestWord)
        {
            return TooLong(word);
        }

        if (word.Contains((byte)':'))
        {
            return $"the line starts with {Quote(word)}. If that is XGBoost's label:weight, remove the weights, and give them to the trainer as a column. If no label is given, put one such as +1 or -1 first";
        }

        return $"the label {Quote(word)} is not a number. Use labels such as +1 and -1, and start a comment or header with #. {UseTextLoader}";
    }

    private static string DescribePair(ReadOnlySpan<byte> word, int firstIndex)
    {
        if (word.Length > Tokenizer.LongestWord)
        {
            return TooLong(word);
        }

        if (word.StartsWith("cost:"u8))
        {
            return $"{Quote(word)} is SVMlight's weight of a row, which the loader does not read. Remove the cost: fields, and give the weights to the trainer as a column";
        }

        if (word.StartsWith("sid:"u8))
        {
            return $"{Quote(word)} is SVMlight's slack id, which the loader does not read. Remove the sid: fields";
        }

        if (word.StartsWith("qid:"u8))
        {
            return $"the query id in {Quote(word)} is not a number. Number the queries, or remove the qid: fields";
        }

        if (word.Contains((byte)':'))
        {
            return $"the index in {Quote(word)} is not a whole number. Number the features from {firstIndex}";
        }

        return $"expected index:value, such as 3:0.5, but found {Quote(word)}. {UseTextLoader}";
    }

    private static string DescribeValue(ReadOnlySpan<byte> word, ReadOnlySpan<byte> value)
    {
        if (NumberText.TryParse(value, out _))
        {
            return $"the value in {Quote(word)} is too large for a 32-bit float. Rescale that feature";
        }

        if (value.Contains((byte)','))
        {
            return $"{Quote(word)} has a comma. Write numbers with a decimal point, not a decimal comma, and separate pairs by spaces";
        }

        return $"the value in {Quote(word)} is not a number. Write it like 0.5 or 1e-3, with no space after the colon, or leave the feature out";
    }

    // Whole numbers between commas, and then a pair. Labels are listed in rising order, so 1,0 is a decimal comma.
    private static bool IsListOfLabels(ReadOnlySpan<byte> word, ReadOnlySpan<byte> after) =>
        Encoding.ASCII.GetString(word).Split(',') is { Length: > 1 } labels
        && labels.All(label => label.Length > 0 && label.All(char.IsAsciiDigit))
        && (labels.Length > 2 || labels[1].TrimEnd('0').Length > 0)
        && after.IndexOfAny(":\r\n"u8) is >= 0 and var next && after[next] == ':';

    private static string TooLong(ReadOnlySpan<byte> word) =>
        $"{Quote(word)} is longer than the limit of {Tokenizer.LongestWord} bytes. Check that this is LIBSVM text, with spaces between pairs";

    private static string Quote(ReadOnlySpan<byte> word)
    {
        const int Shown = 40;
        string text = Encoding.UTF8.GetString(word[..Math.Min(word.Length, Shown)]);
        return $"'{string.Concat(text.Select(c => char.IsControl(c) || char.IsWhiteSpace(c) ? $"\\u{(int)c:X4}" : c.ToString()))}{(word.Length > Shown ? "…" : "")}'";
    }
}
