using System.Text;
using Microsoft.ML;

namespace MLNet.NesterovTrainers.Tables;

/// <summary>Writes the words of a table as one text, and reads them. Saved models hold this: keep reading it.</summary>
/// <remarks>
/// It is a list with three items for each input: the input, its separators as ranges, and its terms. A term
/// is a line with the digit of its kind, its text and, unless that is 1, a tab and its scale.
/// </remarks>
internal static class WordLines
{
    private const int ItemsOfInput = 3;

    public static string Write(IEnumerable<WordTerm> terms) => TermLines.JoinList(
        terms.GroupBy(term => term.Input).SelectMany(ofInput => new[]
        {
            TermLines.Write(ofInput.Key),
            CharacterRanges.Write(ofInput.First().Splitter.Separators),
            Lines(ofInput),
        }));

    public static IEnumerable<WordTerm> Read(string text)
    {
        foreach (string[] items in TermLines.SplitList(text).Chunk(ItemsOfInput))
        {
            TermInput input =
                TermLines.ReadInput(items[0].Split(TermLines.Separator), new Dictionary<string, DataViewSchema.Column>());
            string separators = CharacterRanges.Read(items[1]) ?? throw TermKinds.Unknown($"separators {items[1]}");
            var splitter = new WordSplitter(separators);
            foreach (string[] fields in items[2].Split('\n')[..^1].Select(line => line.Split('\t')))
            {
                yield return new WordTerm(input, KindOf(fields[0][0]), fields[0][1..], splitter)
                {
                    Scale = fields is [_, var scale] ? (float)ValueText.Parse(scale) : 1,
                };
            }
        }
    }

    /// <summary>A later version may have more kinds, which this one would count as something else.</summary>
    private static WordKind KindOf(char digit)
    {
        var kind = (WordKind)(digit - '0');
        return Enum.IsDefined(kind) ? kind : throw TermKinds.Unknown($"word {digit}");
    }

    // No term holds a control character, since those are separators and no symbols.
    private static string Lines(IEnumerable<WordTerm> terms)
    {
        var lines = new StringBuilder();
        foreach (WordTerm term in terms)
        {
            lines.Append((char)('0' + (int)term.Kind)).Append(term.Text);
            lines.Append(term.Scale == 1 ? "\n" : FormattableString.Invariant($"\t{term.Scale}\n"));
        }

        return lines.ToString();
    }
}
