using Microsoft.ML;
using MLNet.NesterovTrainers.Interop;
using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Featurizing;

/// <summary>Makes the features of free texts from stock parts.</summary>
/// <remarks>
/// Every term is an n-gram of keys. Words and pairs are n-grams of the text's words, pieces of the characters of its
/// marked words, and symbols of its own characters.
/// </remarks>
internal static class WordFeatures
{
    /// <summary>Adds the block of one input's terms, which are in the order of their kinds.</summary>
    public static FeatureBlock Add(ChainBuilder chain, WordTerm[] terms)
    {
        string text = chain.NewName();
        string divisor = chain.NewName();
        string tokens = chain.NewName();
        string read = FormattableString.Invariant($"x => lower(left(x, {Letters.MostOfText}))");
        chain.Add(chain.Catalog.Expression(text, read, terms[0].Input.Column));
        chain.Add(chain.Catalog.Expression(divisor, $"x => {WordTerm.StockDivisor}", text));
        AddTokens(chain, tokens, text, terms[0].Splitter.Separators);

        List<(string Column, uint[][] Ngrams)> counted = [];
        if (Array.FindAll(terms, term => term.Kind is WordKind.Word or WordKind.Pair) is [_, ..] words)
        {
            counted.Add(AddKeysOfWords(chain, tokens, words));
        }

        if (Array.FindAll(terms, term => term.Kind == WordKind.Piece) is [_, ..] pieces)
        {
            string marked = chain.NewName();
            chain.Add(chain.Catalog.Expression(marked, "x => concat(\"<\", x, \">\")", tokens));
            counted.Add(AddKeysOfCharacters(chain, marked, pieces));
        }

        if (Array.FindAll(terms, term => term.Kind == WordKind.Symbol) is [_, ..] symbols)
        {
            counted.Add(AddKeysOfCharacters(chain, text, symbols));
        }

        string block = chain.NewName();
        chain.Add(NgramCounter.Create(chain.Environment, chain.View, [.. counted]));
        chain.Add(chain.Catalog.Concatenate(block, [.. counted.Select(each => each.Column)]));
        chain.Add(chain.Catalog.Expression(block, $"(x, d) => {WordTerm.StockValue}", block, divisor));
        return new FeatureBlock(block, terms);
    }

    /// <summary>
    /// The tokeniser goes through all its separators for each word of a long text, but is quick on a short one. So the
    /// few separators of ASCII and of Chinese clauses cut the text first, and the thousands of others cut its parts.
    /// </summary>
    private static void AddTokens(ChainBuilder chain, string tokens, string text, string separators)
    {
        ILookup<bool, char> byIsFirst = separators.ToLookup(each => char.IsAscii(each) || "、。，！？".Contains(each));
        chain.Add(chain.Catalog.Text.TokenizeIntoWords(tokens, text, [.. byIsFirst[true]]));
        if (byIsFirst.Contains(false))
        {
            chain.Add(chain.Catalog.Text.TokenizeIntoWords(tokens, tokens, [.. byIsFirst[false]]));
        }
    }

    /// <summary>An unknown word gets the key 0, so its neighbours make no pair.</summary>
    private static (string, uint[][]) AddKeysOfWords(ChainBuilder chain, string tokens, WordTerm[] terms)
    {
        string[][] ngrams = Array.ConvertAll(terms, term => term.Text.Split(' '));
        string[] vocabulary = [.. ngrams.SelectMany(words => words).Distinct().Order(StringComparer.Ordinal)];
        Dictionary<string, uint> keyOf = vocabulary.Select((word, place) => (word, (uint)place + 1)).ToDictionary();

        string keys = chain.NewName();
        var known = new SmallView(SmallView.TextColumn(tokens, vocabulary));
        chain.Add(chain.Catalog.Conversion.MapValueToKey(keys, tokens, maximumNumberOfKeys: int.MaxValue).Fit(known));
        return (keys, Array.ConvertAll(ngrams, words => Array.ConvertAll(words, word => keyOf[word])));
    }

    /// <summary>A character's key is its code.</summary>
    private static (string, uint[][]) AddKeysOfCharacters(ChainBuilder chain, string texts, WordTerm[] terms)
    {
        string keys = chain.NewName();
        chain.Add(chain.Catalog.Text.TokenizeIntoCharactersAsKeys(keys, texts, useMarkerCharacters: false));
        return (keys, Array.ConvertAll(terms, term => term.Text.Select(character => (uint)character).ToArray()));
    }
}
