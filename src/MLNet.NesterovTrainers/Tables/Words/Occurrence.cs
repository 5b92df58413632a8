namespace MLNet.NesterovTrainers.Tables;

/// <summary>What a <see cref="WordTerm"/> counts. A model's features of one text come in this order.</summary>
internal enum WordKind : byte
{
    Word,

    /// <summary>Two neighbouring words, with one space between them.</summary>
    Pair,

    /// <summary>A few characters of a word that has &lt; before it and &gt; after it.</summary>
    Piece,

    /// <summary>A symbol, a punctuation mark or an emoji.</summary>
    Symbol,
}

/// <summary>Takes what a scan finds. A struct's code is compiled into the scan, with only the fields that it reads.</summary>
internal interface IOccurrenceSink
{
    void Add(Occurrence occurrence);
}

/// <summary>One place in a text where a term could be.</summary>
/// <param name="Key">A hash of 64 bits that stands for the term, so that no string is needed to look it up.</param>
/// <param name="Start">Where the word or the symbol starts. For a pair it is the first word.</param>
/// <param name="End">Where it ends.</param>
/// <param name="Offset">Where a pair's second word starts, or a piece. A piece with a first mark starts at Start − 1.</param>
/// <param name="Length">The length of that second word, or of the piece.</param>
/// <param name="Kind">The kind of term.</param>
internal readonly record struct Occurrence(ulong Key, int Start, int End, int Offset, byte Length, WordKind Kind)
{
    /// <summary>The <see cref="WordTerm.Text"/> of the term.</summary>
    public string Spell(ReadOnlySpan<char> text) => Kind switch
    {
        WordKind.Pair => string.Concat(text[Start..End], " ", text.Slice(Offset, Length)),
        WordKind.Piece => string.Concat(Offset < Start ? "<" : "", LettersOfPiece(text), Offset + Length > End ? ">" : ""),
        _ => text[Start..End].ToString(),
    };

    public ReadOnlySpan<char> LettersOfPiece(ReadOnlySpan<char> text) =>
        text[Math.Max(Offset, Start)..Math.Min(Offset + Length, End)];
}
