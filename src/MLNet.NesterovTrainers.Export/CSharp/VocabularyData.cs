using MLNet.NesterovTrainers.Export.Cards;
using MLNet.NesterovTrainers.Scorecards;
using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Export.CSharp;

/// <summary>Writes the bytes that the class of <see cref="CSharpVocabulary"/> reads when it starts.</summary>
/// <remarks>
/// A compiler takes one long string far faster than as many numbers. The class gets its tables of characters from
/// here too, because those of .NET Framework, Mono and each version of .NET differ.
/// </remarks>
internal static class VocabularyData
{
    /// <summary>The role of a character that ends a word. The role of any other is its <see cref="Script"/>.</summary>
    public const int Separator = 3;

    private const int BitsOfByte = 8;

    /// <summary>A table of what lowering adds to each character, modulo 65,536.</summary>
    public static byte[] LowerCase()
    {
        char[] all = Letters.Table(character => character);
        char[] lower = new char[all.Length];
        Letters.Lower(all, lower);
        return Bytes(writer => WriteTable(writer, character => (ushort)(lower[character] - character)));
    }

    /// <summary>A table of the characters' roles, the baseline of each score, and the terms.</summary>
    public static byte[] Of(Scorecard card, CardText text) => Bytes(writer =>
    {
        WordSplitter splitter = text.Words.Splitter;
        WriteTable(writer, character => splitter.Separates(character) ? (ushort)Separator : RoleOfLetter(character));

        writer.Write(text.Baselines.Length);
        Array.ForEach(text.Baselines, writer.Write);

        ScorecardTerm[] terms =
            [.. card.Terms.Where(term => term.IsOfText() && term.First.InputIndex == text.InputIndex)];
        writer.Write(terms.Length);
        writer.Write(terms.Sum(term => term.WeightOfScores.Count(weight => weight != 0)));
        Array.ForEach(terms, term => WriteTerm(writer, term));
    });

    private static ushort RoleOfLetter(char letter) => Letters.ScriptOf(letter) switch
    {
        Script.Spaced => 0,
        Script.Syllabic => 1,
        Script.Unspaced => 2,
        Script script => throw new NotSupportedException($"Letters of the script {script} cannot be written for C#."),
    };

    /// <summary>The key, and then for each eight scores a byte with a bit for each weight, and those weights.</summary>
    private static void WriteTerm(BinaryWriter writer, ScorecardTerm term)
    {
        var word = (WordTerm)term.First.Term;
        writer.Write(WordSplitter.KeyOf(word.Kind, word.Text));
        foreach (double[] weights in term.WeightOfScores.Chunk(BitsOfByte))
        {
            writer.Write(BitsOf(weights));
            foreach (double weight in weights.Where(weight => weight != 0))
            {
                writer.Write(ToSingle(weight, term));
            }
        }
    }

    private static byte BitsOf(double[] weights)
    {
        int bits = 0;
        for (int bit = 0; bit < weights.Length; bit++)
        {
            bits |= weights[bit] == 0 ? 0 : 1 << bit;
        }

        return (byte)bits;
    }

    /// <summary>The pipeline's weights are Singles too, and twice as many of them fit in an assembly.</summary>
    private static float ToSingle(double weight, ScorecardTerm term) => float.IsFinite((float)weight)
        ? (float)weight
        : throw new NotSupportedException($"The weight of '{term.Name}' is too large for a Single.");

    /// <summary>Each run of characters with one value is written as its last character and that value.</summary>
    private static void WriteTable(BinaryWriter writer, Func<char, ushort> valueOf)
    {
        ushort[] table = Letters.Table(valueOf);
        for (int code = 0; code < table.Length; code++)
        {
            if (code == char.MaxValue || table[code + 1] != table[code])
            {
                writer.Write((ushort)code);
                writer.Write(table[code]);
            }
        }
    }

    private static byte[] Bytes(Action<BinaryWriter> write)
    {
        using var stream = new MemoryStream();
        using var writer = new BinaryWriter(stream);
        write(writer);
        return stream.ToArray();
    }
}
