using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Tracing;

/// <summary>Finds the features that a rule on a word of a free text is about, such as "Review: refund".</summary>
internal sealed class WordLookup
{
    private readonly WordIndex _words;
    private readonly ILookup<string, int> _pairsOfWord;
    private readonly (string Text, int Slot)[] _unspacedPieces;

    /// <param name="terms">The terms of the text, with their slots.</param>
    public WordLookup(IReadOnlyList<(WordTerm Term, int Slot)> terms)
    {
        _words = new WordIndex(terms);
        _pairsOfWord = terms.Where(each => each.Term.Kind == WordKind.Pair)
            .SelectMany(each => each.Term.Text.Split(' ').Distinct(), (each, word) => (word, each.Slot))
            .ToLookup(each => each.word, each => each.Slot);
        _unspacedPieces =
            [.. terms.Where(each => IsUnspaced(each.Term.Text)).Select(each => (each.Term.Text, each.Slot))];
    }

    /// <summary>Null unless the name is one word, one pair or one symbol. Whether the rows had it does not matter.</summary>
    public List<Reach>? Find(string name)
    {
        string text = Letters.Lower(name);
        List<Occurrence> found = [];
        _words.Splitter.Scan(text, found);
        Occurrence[] whole = [.. found.Where(each => each.Kind != WordKind.Piece && each.Spell(text) == text)];
        if (whole is not [var named])
        {
            return null;
        }

        List<Reach> reaches = [new Reach(0, 0), .. SlotsOf([named]).Select(At)];
        if (named.Kind == WordKind.Word)
        {
            // Other words share its pieces, and a script without spaces has it inside longer terms.
            IEnumerable<int> around = _unspacedPieces
                .Where(each => each.Text.Contains(text, StringComparison.Ordinal))
                .Select(each => each.Slot);
            IEnumerable<int> shared = SlotsOf(found.Where(each => each.Kind == WordKind.Piece)).Union(around);
            reaches.AddRange(shared.Select(slot => At(slot) with { IsShared = true }));
            reaches.AddRange(_pairsOfWord[text].Select(At));
        }

        return reaches;
    }

    private static Reach At(int slot) => new(slot, slot + 1);

    private static bool IsUnspaced(string text) => text.Any(letter => Letters.ScriptOf(letter) != Script.Spaced);

    private IEnumerable<int> SlotsOf(IEnumerable<Occurrence> occurrences) =>
        occurrences.Select(_words.NumberOf).OfType<int>();
}
