using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Tracing;

/// <summary>Finds the features that a rule on a word of a free text is about, such as "Review: refund".</summary>
internal sealed class WordLookup
{
    private readonly WordIndex _words;
    private readonly ILookup<string, Reach> _pairsOfWord;
    private readonly (string Text, int Slot)[] _unspacedPieces;

    /// <param name="words">The index of the text.</param>
    /// <param name="all">The terms that it was made of, by their slots.</param>
    public WordLookup(WordIndex words, IEnumerable<Term> all)
    {
        _words = words;
        (WordTerm Term, int Slot)[] terms =
        [
            .. all.Select((term, slot) => (Term: (term as WordTerm)!, slot))
                .Where(each => each.Term?.Input == words.Input),
        ];
        _pairsOfWord = terms.Where(each => each.Term.Kind == WordKind.Pair)
            .SelectMany(each => each.Term.Text.Split(' ').Select((word, place) => (word, place, each.Slot)))
            .ToLookup(each => each.word, each => At(each.Slot) with { Factor = each.place });
        _unspacedPieces =
            [.. terms.Where(each => IsUnspaced(each.Term.Text)).Select(each => (each.Term.Text, each.Slot))];
    }

    /// <summary>Null unless the name is a word, a pair or a symbol. Whether the rows had it does not matter.</summary>
    public List<Reach>? Find(string name)
    {
        string text = Letters.Lower(name);
        List<Occurrence> found = [];
        _words.Splitter.Scan(text, found);
        string[] words = [.. found.Where(each => each.Kind == WordKind.Word).Select(each => each.Spell(text))];
        Occurrence[] whole = [.. found.Where(each => each.Kind != WordKind.Piece && each.Spell(text) == text)];

        // To a user "e-mail" is one word, though it is split in two.
        bool isCompound = words.Length > 1 && !text.Any(char.IsWhiteSpace);
        if (whole.Length == 0 && !isCompound)
        {
            return null;
        }

        List<Reach> reaches = [At(0) with { End = 0 }, .. SlotsOf(whole).Select(At)];
        if (isCompound || whole[0].Kind == WordKind.Word)
        {
            // Other words share its pieces, and a script without spaces has it inside longer terms.
            IEnumerable<int> around = _unspacedPieces
                .Where(each => each.Text.Contains(text, StringComparison.Ordinal))
                .Select(each => each.Slot);
            IEnumerable<int> parts = SlotsOf(found.Where(each => each.Kind != WordKind.Symbol));
            reaches.AddRange(parts.Union(around).Except(SlotsOf(whole)).Select(slot => At(slot) with { IsShared = true }));
            reaches.AddRange(words.SelectMany(word => _pairsOfWord[word]).Select(pair => pair with { IsShared = isCompound }));
        }

        return reaches;
    }

    private static Reach At(int slot) => new(slot, slot + 1) { IsOfWord = true };

    private static bool IsUnspaced(string text) => text.Any(letter => Letters.ScriptOf(letter) != Script.Spaced);

    private IEnumerable<int> SlotsOf(IEnumerable<Occurrence> occurrences) =>
        occurrences.Select(_words.NumberOf).OfType<int>();
}
