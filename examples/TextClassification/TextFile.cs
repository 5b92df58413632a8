using System.Text;

namespace TextClassification;

/// <summary>Reads lines in the encoding that a file has, and never guesses one.</summary>
internal static class TextFile
{
    /// <param name="path">The file.</param>
    /// <param name="encodingName">Its encoding, if it is neither UTF-8 nor marked.</param>
    public static List<string> ReadLines(string path, string? encodingName)
    {
        byte[] bytes = File.ReadAllBytes(path);
        Encoding encoding = encodingName is not null ? Named(encodingName) : bytes switch
        {
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0xFF, 0xFE, ..] or [not 0, 0, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] or [0, not 0, ..] => Encoding.BigEndianUnicode,
            _ => new UTF8Encoding(false, throwOnInvalidBytes: true),
        };
        try
        {
            return [.. encoding.GetString(bytes).Replace("\uFEFF", "", StringComparison.Ordinal).Replace("\r\n", "\n", StringComparison.Ordinal).Split('\n', '\r')];
        }
        catch (DecoderFallbackException error)
        {
            int line = 1 + bytes.AsSpan(0, Math.Clamp(error.Index, 0, bytes.Length)).Count((byte)'\n');
            throw new FormatException(
                $"{path}, line {line}: the text is not UTF-8. Name its encoding, such as --encoding windows-1252 (Western) or --encoding windows-1251 (Cyrillic), or save it as UTF-8.", error);
        }
    }

    private static Encoding Named(string name) =>
        CodePagesEncodingProvider.Instance.GetEncoding(name)
        ?? Encoding.GetEncodings().FirstOrDefault(known => known.Name.Equals(name, StringComparison.OrdinalIgnoreCase))?.GetEncoding()
        ?? throw new FormatException($"'{name}' is not a known encoding. Use a name such as windows-1252 or iso-8859-1.");
}
