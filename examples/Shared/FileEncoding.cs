using System.Text;

namespace Examples;

/// <summary>Tells a file's encoding from its first bytes, or from its name.</summary>
internal static class FileEncoding
{
    /// <summary>UTF-16 or UTF-32 if the bytes show it. Otherwise UTF-8, which throws a DecoderFallbackException on other text.</summary>
    public static Encoding Of(byte[] bytes) => bytes switch
    {
        [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
        [0xFF, 0xFE, ..] or [not 0, 0, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] or [0, not 0, ..] => Encoding.BigEndianUnicode,
        _ => new UTF8Encoding(false, throwOnInvalidBytes: true),
    };

    public static Encoding Named(string name) =>
        CodePagesEncodingProvider.Instance.GetEncoding(name)
        ?? Encoding.GetEncodings().FirstOrDefault(known => known.Name.Equals(name, StringComparison.OrdinalIgnoreCase))?.GetEncoding()
        ?? throw new FormatException($"'{name}' is not a known encoding. Use a name such as windows-1252 or iso-8859-1.");
}
