using System.Text;
using Examples;

namespace MLNet.NesterovTrainers.Tool;

/// <summary>Turns the bytes of a file into text.</summary>
internal static class CsvText
{
    private const char Unreadable = '\uFFFD';

    /// <summary>Without an encoding's name, the file is Unicode or else windows-1252.</summary>
    public static string Decode(byte[] bytes, string? encoding, List<string> notes)
    {
        try
        {
            return (encoding is null ? FileEncoding.Of(bytes) : FileEncoding.Named(encoding)).GetString(bytes);
        }
        catch (DecoderFallbackException)
        {
            return DecodeInvalidUtf8(bytes, notes);
        }
    }

    private static string DecodeInvalidUtf8(byte[] bytes, List<string> notes)
    {
        // Text in another encoding is seldom valid UTF-8 by chance, so many good letters show a damaged file.
        string text = Encoding.UTF8.GetString(bytes);
        int unreadable = text.AsSpan().Count(Unreadable);
        int readable = text.Count(letter => !char.IsAscii(letter)) - unreadable;
        if (readable > 4 * unreadable)
        {
            int line = text.AsSpan(0, text.IndexOf(Unreadable)).Count('\n') + 1;
            notes.Add($"The file is UTF-8 but for {unreadable} characters, from line {line}, which cannot be read.");
            return text;
        }

        // A wrong guess garbles some names, but equal cells stay equal, so the accuracy is the same.
        notes.Add("The file is not UTF-8, and was read as windows-1252. If names look wrong, give its --encoding.");
        return FileEncoding.Named("windows-1252").GetString(bytes);
    }
}
