using System.Text;
using System.Text.Unicode;
using Examples;

namespace MLNet.NesterovTrainers.Tool;

/// <summary>Turns the bytes of a file into text.</summary>
internal static class CsvText
{
    private const char Unreadable = '\uFFFD';
    private const string UsualOtherEncoding = "windows-1252";

    /// <summary>Without an encoding's name, the file is Unicode or else windows-1252.</summary>
    public static string Decode(byte[] bytes, string? encoding, List<string> notes) =>
        EncodingOf(bytes, encoding, ofTraining: null, notes).GetString(bytes);

    /// <param name="bytes">The file, or its first lines.</param>
    /// <param name="named">The encoding that the user names for this file, if any.</param>
    /// <param name="ofTraining">The one that was named for the training file, if any.</param>
    /// <param name="notes">Gets a note if the encoding is a guess.</param>
    public static Encoding EncodingOf(byte[] bytes, string? named, string? ofTraining, List<string> notes)
    {
        Encoding shown = named is null ? FileEncoding.Of(bytes) : FileEncoding.Named(named);
        if (shown is not UTF8Encoding)
        {
            return shown;
        }

        if (named is not null || Utf8.IsValid(bytes) || IsDamagedUtf8(bytes, notes))
        {
            return Encoding.UTF8;
        }

        // A wrong guess garbles some names, but equal cells stay equal, so the accuracy is the same.
        Encoding other = OtherThanUnicode(ofTraining);
        notes.Add($"The file is not UTF-8, and was read as {other.WebName}. If names look wrong, give its --encoding.");
        return other;
    }

    /// <summary>The encoding of a file that is not Unicode: the training file's, unless that was Unicode.</summary>
    public static Encoding OtherThanUnicode(string? ofTraining)
    {
        bool isUnicode = ofTraining?.StartsWith("utf", StringComparison.OrdinalIgnoreCase) ?? true;
        return FileEncoding.Named(isUnicode ? UsualOtherEncoding : ofTraining!);
    }

    private static bool IsDamagedUtf8(byte[] bytes, List<string> notes)
    {
        // Text in another encoding is seldom valid UTF-8 by chance, so many good letters show a damaged file.
        string text = Encoding.UTF8.GetString(bytes);
        int unreadable = text.AsSpan().Count(Unreadable);
        int readable = text.Count(letter => !char.IsAscii(letter)) - unreadable;
        if (readable <= 4 * unreadable)
        {
            return false;
        }

        int line = text.AsSpan(0, text.IndexOf(Unreadable)).Count('\n') + 1;
        notes.Add($"The file is UTF-8 but for {unreadable} characters, from line {line}, which cannot be read.");
        return true;
    }
}
