using MLNet.NesterovTrainers.Export.Text;
using MLNet.NesterovTrainers.Scorecards;
using MLNet.NesterovTrainers.Tables;
using static MLNet.NesterovTrainers.Export.CSharp.CSharpSyntax;

namespace MLNet.NesterovTrainers.Export.CSharp;

/// <summary>The generated class Vocabulary, which finds the terms of one free text and adds up their weights.</summary>
/// <remarks>
/// It repeats <see cref="WordSplitter"/>, <see cref="WordTerm"/> and <see cref="WordReasons"/> in C# 7.3 without spans,
/// so a change to one of those needs the same change here. <see cref="VocabularyData"/> writes what it reads.
/// </remarks>
internal static class CSharpVocabulary
{
    public static string Declaration() => Block(
        "// The terms of one free text. A term goes by a key of 64 bits, so that looking it up needs no string.\n" +
        "sealed class Vocabulary",
        string.Join("\n\n", Constants(), Loading, Scoring, Explaining(), Splitting, Finding, Tally, Characters()));

    private static string Constants() => $"""
        const int MostOfText = {Digits.Of(Letters.MostOfText)};
        const int LongestWord = {Digits.Of(WordSplitter.LongestWord)};
        const int LongestPiece = {Digits.Of(WordSplitter.LongestPiece)};

        // The roles of characters. Chinese is syllabic and Thai is unspaced; a Latin letter has the role 0.
        const int Syllabic = 1, Unspaced = 2, Separator = {Digits.Of(VocabularyData.Separator)};
        """;

    private const string Loading = """
        readonly ushort[] roles;
        readonly double[] baselines;
        readonly ulong[] keys;

        // A hash table of each term's number plus one. An empty slot has 0.
        readonly int[] slots;

        // A term's weights, and the scores that they belong to, lie from its start up to that of the next term.
        readonly int[] starts;
        readonly float[] weights;
        readonly int[] scoreOf;

        public Vocabulary(string data)
        {
        	global::System.IO.BinaryReader reader = Open(data);
        	roles = ReadTable(reader);
        	baselines = new double[reader.ReadInt32()];
        	for (int i = 0; i < baselines.Length; i++) baselines[i] = reader.ReadDouble();
        	keys = new ulong[reader.ReadInt32()];
        	starts = new int[keys.Length + 1];
        	weights = new float[reader.ReadInt32()];
        	scoreOf = new int[weights.Length];
        	for (int term = 0; term < keys.Length; term++) ReadTerm(reader, term);

        	// Most keys of a text are no terms, and an empty slot is the fastest way to tell.
        	int size = 1024;
        	while (size < 4 * keys.Length) size *= 2;
        	slots = new int[size];
        	for (int term = 0; term < keys.Length; term++) slots[SlotOf(keys[term])] = term + 1;
        }

        // Before the weights of each eight scores, a byte has a bit for each of them that is not zero.
        void ReadTerm(global::System.IO.BinaryReader reader, int term)
        {
        	keys[term] = reader.ReadUInt64();
        	int next = starts[term];
        	for (int first = 0; first < baselines.Length; first += 8)
        	{
        		for (int bits = reader.ReadByte(), score = first; bits != 0; bits >>= 1, score++)
        		{
        			if ((bits & 1) == 0) continue;
        			scoreOf[next] = score;
        			weights[next++] = reader.ReadSingle();
        		}
        	}
        	starts[term + 1] = next;
        }

        // A value for each character. A run of equal values is stored as its last character and the value.
        static ushort[] ReadTable(global::System.IO.BinaryReader reader)
        {
        	ushort[] table = new ushort[char.MaxValue + 1];
        	for (int code = 0; code < table.Length;)
        	{
        		int last = reader.ReadUInt16();
        		ushort value = reader.ReadUInt16();
        		while (code <= last) table[code++] = value;
        	}
        	return table;
        }

        static global::System.IO.BinaryReader Open(string data) => new global::System.IO.BinaryReader(
        	new global::System.IO.MemoryStream(global::System.Convert.FromBase64String(data)));
        """;

    private const string Scoring = """
        // Each thread keeps its tally, so that only its first text allocates.
        [global::System.ThreadStatic] static Tally ofThread;

        public void AddTo(double[] scores, string text)
        {
        	// With locals, the inner loop need not read the fields again after each write.
        	float[] weights = this.weights;
        	int[] scoreOf = this.scoreOf;
        	Tally tally = Count(text, null);
        	for (int i = 0; i < tally.Size; i++)
        	{
        		int term = tally.Found[i];
        		double value = tally.Value(term);
        		for (int k = starts[term], end = starts[term + 1]; k < end; k++)
        			scores[scoreOf[k]] += weights[k] * value;
        	}
        }

        Tally Count(string text, global::System.Collections.Generic.List<Place> places)
        {
        	Tally tally = ofThread;
        	if (tally == null || tally.Counts.Length < keys.Length) ofThread = tally = new Tally(keys.Length);
        	int length = text == null ? 0 : global::System.Math.Min(text.Length, MostOfText);
        	tally.Start(length, places);
        	Split(text, length, tally);
        	return tally;
        }
        """;

    private static string Explaining() => $$"""
        public double Contribution(string text, int index)
        {
        	double[] scores = new double[baselines.Length];
        	AddTo(scores, text);
        	return scores[index] - baselines[index];
        }

        public Reason[] Explain(string text, int index)
        {
        	global::System.Collections.Generic.List<Place> places =
        		new global::System.Collections.Generic.List<Place>();
        	Tally tally = Count(text, places);
        	WordShares shares = new WordShares();
        	foreach (Place place in places)
        	{
        		int k = global::System.Array.IndexOf(
        			scoreOf, index, starts[place.Term], starts[place.Term + 1] - starts[place.Term]);
        		if (k < 0) continue;

        		// The places where a term stands have equal shares of it.
        		double share = weights[k] * tally.Value(place.Term) / tally.Counts[place.Term];
        		bool isPair = place.SecondEnd > 0;
        		shares.Add(Spell(text, place.Start, place.End), isPair ? share / 2 : share);
        		if (isPair) shares.Add(Spell(text, place.SecondStart, place.SecondEnd), share / 2);
        	}
        	if (baselines[index] != 0) shares.Add({{Literal(WordReasons.Average)}}, -baselines[index]);
        	return shares.Sorted();
        }

        static string Spell(string text, int start, int end)
        {
        	char[] letters = new char[global::System.Math.Min(end - start, LongestWord)];
        	for (int i = 0; i < letters.Length; i++) letters[i] = Lower(text[start + i]);
        	return new string(letters);
        }

        // A term in a text, with the word that gets its weight. A pair has a second word.
        struct Place
        {
        	public int Term, Start, End, SecondStart, SecondEnd;
        }

        sealed class WordShares
        {
        	readonly global::System.Collections.Generic.List<string> words =
        		new global::System.Collections.Generic.List<string>();
        	readonly global::System.Collections.Generic.Dictionary<string, double> sums =
        		new global::System.Collections.Generic.Dictionary<string, double>();

        	public void Add(string word, double share)
        	{
        		double sum;
        		if (!sums.TryGetValue(word, out sum)) words.Add(word);
        		sums[word] = sum + share;
        	}

        	// Words of equal size stay in the order of the text.
        	public Reason[] Sorted() => global::System.Linq.Enumerable.ToArray(
        		global::System.Linq.Enumerable.OrderByDescending(
        			words.ConvertAll(word => new Reason { Name = word, Contribution = sums[word] }),
        			reason => global::System.Math.Abs(reason.Contribution)));
        }
        """;

    private const string Splitting = """
        void Split(string text, int length, Tally tally)
        {
        	// The word before this one. Its end is 0 if there is none to make a pair with.
        	ulong previous = 0;
        	int previousStart = 0, previousEnd = 0;
        	for (int start = 0, end = 0; start < length; start = end)
        	{
        		ulong key = 0x9E3779B97F4A7C15;
        		for (; end < length; end++)
        		{
        			char letter = Lower(text[end]);
        			if (roles[letter] == Separator) break;
        			key = Mix(key, letter);
        		}
        		if (end == start)
        		{
        			FindSymbol(text, end++, length, tally);
        			continue;
        		}

        		FindPieces(text, start, end, tally);
        		if (end - start > LongestWord)
        		{
        			previousEnd = 0;
        			continue;
        		}

        		int word = TermOf(key);
        		if (word >= 0) tally.Add(word, start, end, 0, 0);
        		int pair = previousEnd > 0 ? TermOf(Mix(Mix(previous, 0), key)) : -1;
        		if (pair >= 0) tally.Add(pair, previousStart, previousEnd, start, end);
        		previous = key;
        		previousStart = start;
        		previousEnd = end;
        	}
        }

        void FindSymbol(string text, int start, int length, Tally tally)
        {
        	if (text[start] <= ' ') return;
        	bool isEmoji = start + 1 < length && char.IsSurrogatePair(text[start], text[start + 1]);
        	ulong packed = Lower(text[start]);
        	if (isEmoji) packed = packed << 16 | text[start + 1];
        	int symbol = TermOf(Mix(packed, 0));
        	if (symbol >= 0) tally.Add(symbol, start, start + (isEmoji ? 2 : 1), 0, 0);
        }

        // A word has < before it and > after it. A piece of that has 4 characters; 1 to 3 if one of them is syllabic;
        // or else 2 to 4 if one is unspaced.
        void FindPieces(string text, int start, int end, Tally tally)
        {
        	// The last four characters, and how far back the last one of each such role was.
        	ulong window = '<';
        	int sinceSyllabic = LongestPiece, sinceUnspaced = LongestPiece;
        	for (int last = start; last <= end; last++)
        	{
        		char character = last < end ? Lower(text[last]) : '>';
        		window = window << 16 | character;
        		int role = roles[character];
        		sinceSyllabic = role == Syllabic ? 0 : sinceSyllabic + 1;
        		sinceUnspaced = role == Unspaced ? 0 : sinceUnspaced + 1;

        		// A piece with both marks would only repeat its word.
        		int available = last - start + (last < end ? 2 : 1);
        		int since = global::System.Math.Min(sinceSyllabic, global::System.Math.Max(1, sinceUnspaced));
        		int shortest = global::System.Math.Min(LongestPiece, 1 + since);
        		int longest = sinceSyllabic < LongestPiece ? LongestPiece - 1 : LongestPiece;
        		for (int size = shortest; size <= longest && size <= available; size++)
        		{
        			int piece = TermOf(Mix(window & (ulong.MaxValue >> (16 * (LongestPiece - size))), 0));
        			if (piece < 0) continue;

        			// Where a script has no spaces, the word is a whole phrase, so the piece stands for itself.
        			int first = global::System.Math.Max(start, last + 1 - size);
        			if (since < size) tally.Add(piece, first, global::System.Math.Min(end, last + 1), 0, 0);
        			else tally.Add(piece, start, end, 0, 0);
        		}
        	}
        }
        """;

    private const string Finding = """
        // The number of a key's term, or -1.
        int TermOf(ulong key) => slots[SlotOf(key)] - 1;

        // The slot that has a key's term, or else the empty one where it would be.
        [global::System.Runtime.CompilerServices.MethodImpl(
        	global::System.Runtime.CompilerServices.MethodImplOptions.AggressiveInlining)]
        int SlotOf(ulong key)
        {
        	int mask = slots.Length - 1;
        	int slot = unchecked((int)key) & mask;
        	while (slots[slot] != 0 && keys[slots[slot] - 1] != key) slot = (slot + 1) & mask;
        	return slot;
        }

        // SplitMix64's scrambling of a sum.
        [global::System.Runtime.CompilerServices.MethodImpl(
        	global::System.Runtime.CompilerServices.MethodImplOptions.AggressiveInlining)]
        static ulong Mix(ulong first, ulong second)
        {
        	unchecked
        	{
        		ulong z = first + second;
        		z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        		z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        		return z ^ (z >> 31);
        	}
        }
        """;

    private const string Tally = """
        // How often one text has each term.
        sealed class Tally
        {
        	public readonly int[] Counts;

        	// The terms whose counts are not zero, and how many they are.
        	public readonly int[] Found;
        	public int Size;

        	double divisor;
        	global::System.Collections.Generic.List<Place> places;

        	public Tally(int terms)
        	{
        		Counts = new int[terms];
        		Found = new int[terms];
        	}

        	// Clearing comes first, so that a call which was cut short leaves no count behind.
        	public void Start(int length, global::System.Collections.Generic.List<Place> placesToFill)
        	{
        		for (int i = 0; i < Size; i++) Counts[Found[i]] = 0;
        		Size = 0;
        		divisor = global::System.Math.Sqrt(length / 5.0 + 1);
        		places = placesToFill;
        	}

        	public void Add(int term, int start, int end, int secondStart, int secondEnd)
        	{
        		if (Counts[term] == 0) Found[Size++] = term;
        		Counts[term]++;
        		if (places == null) return;
        		places.Add(new Place
        		{
        			Term = term, Start = start, End = end, SecondStart = secondStart, SecondEnd = secondEnd,
        		});
        	}

        	public double Value(int term) =>
        		(Counts[term] == 1 ? 1 : 1 + global::System.Math.Log(Counts[term])) / divisor;
        }
        """;

    private static string Characters() => $"""
        static char Lower(char character) => unchecked((char)(character + Lowering[character]));

        // What the model's lower case adds to each character. That of the runtime may differ.
        static readonly ushort[] Lowering = ReadTable(Open({Base64(VocabularyData.LowerCase())}));
        """;
}
