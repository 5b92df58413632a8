using MLNet.NesterovTrainers.Export.Cards;
using MLNet.NesterovTrainers.Export.Text;
using MLNet.NesterovTrainers.Scorecards;
using static MLNet.NesterovTrainers.Export.CSharp.CSharpSyntax;

namespace MLNet.NesterovTrainers.Export.CSharp;

/// <summary>The members that the generated class has only if its card has free text.</summary>
internal sealed class CSharpTexts(Scorecard card, CSharpInput row)
{
    /// <summary>What such a class may not be called, beside <see cref="CSharpMembers.Names"/>.</summary>
    public static readonly string[] Names =
        ["Scores", "WordReasons", "TextScores", "ScoresOfThread", "WithTexts", "Vocabulary", "Vocabularies"];

    /// <summary>
    /// An assembly has 16 MB for all of its strings, at two bytes a character. In Base64 this takes about 15 of them.
    /// </summary>
    private const int MostBytes = 5_500_000;

    private const string WordReasonsSummary =
        "/// <summary>A free text's reason, shared out among its own words. The largest come first.</summary>";

    public IEnumerable<string> Public()
    {
        if (!card.HasText())
        {
            return [];
        }

        return card.IsMulticlass() ? [Scores, WordReasonsOfManyClasses()] : [WordReasonsOfTwoClasses()];
    }

    /// <summary>The data come last, since they can fill thousands of lines.</summary>
    public IEnumerable<string> Private() =>
        card.HasText() ? [TextScores(), WithTexts(), CSharpVocabulary.Declaration(), Vocabularies()] : [];

    private const string Scores = """
        /// <summary>Fills an array with the score of each of Classes. It reads each text only once.</summary>
        public static void Scores(in Input x, double[] result)
        {
        	if (result?.Length != Biases.Length)
        		throw new global::System.ArgumentException("It needs a slot for each class.", "result");
        	double[] texts = TextScores(x);
        	for (int i = 0; i < result.Length; i++) result[i] = Score(x, i, texts);
        }
        """;

    private string WordReasonsOfTwoClasses() => Block(
        $"{WordReasonsSummary}\npublic static Reason[] WordReasons(in Input x, string inputName)",
        ExplainTheNamedText(index: "0"));

    private string WordReasonsOfManyClasses()
    {
        const string Check = """
            if (index < 0 || index >= Biases.Length) throw new global::System.ArgumentOutOfRangeException("index");
            """;
        string ofAnyClass = Block(
            $"{WordReasonsSummary}\npublic static Reason[] WordReasons(in Input x, string inputName, int index)",
            $"{Check}\n{ExplainTheNamedText("index")}");
        return $"""
            {ofAnyClass}

            /// <summary>The same for the score of the predicted class.</summary>
            public static Reason[] WordReasons(in Input x, string inputName) =>
            	WordReasons(x, inputName, global::System.Math.Max(Best(x), 0));
            """;
    }

    // As in the card, any other name has no reasons: a text whose words all lost their weights is no input.
    private string ExplainTheNamedText(string index) => Lines.Join(
    [
        "if (inputName == null) throw new global::System.ArgumentNullException(\"inputName\");",
        .. ForEachText((input, vocabulary, text) =>
            $"if (inputName == Names[{input}]) return {vocabulary}.Explain({text}, {index});"),
        "return new Reason[0];",
    ]);

    private string TextScores()
    {
        string count = Digits.Of(card.Biases.Count);
        string body = Lines.Join(
        [
            $"double[] scores = ScoresOfThread ?? (ScoresOfThread = new double[{count}]);",
            "global::System.Array.Clear(scores, 0, scores.Length);",
            .. ForEachText((_, vocabulary, text) => $"{vocabulary}.AddTo(scores, {text});"),
            "return scores;",
        ]);
        return $"""
            [global::System.ThreadStatic] static double[] ScoresOfThread;

            // What the free texts add to each score. The thread's next call writes over it.
            {Block("static double[] TextScores(in Input x)", body)}
            """;
    }

    private string WithTexts()
    {
        IEnumerable<string> additions = ForEachText(
            (input, vocabulary, text) => $"shares.AddText({input}, {vocabulary}.Contribution({text}, index));");
        return Block(
            "static Shares WithTexts(in Input x, int index, Shares shares)",
            Lines.Join([.. additions, "return shares;"]));
    }

    private string Vocabularies()
    {
        byte[][] data = Array.ConvertAll(card.Texts, text => VocabularyData.Of(card, text));
        long bytes = data.Sum(each => (long)each.Length);
        if (bytes > MostBytes)
        {
            throw Unsupported.TooManyWords(bytes, MostBytes);
        }

        IEnumerable<string> items = card.Texts.Zip(data, (text, its) => $"""
            // The terms of {Literal(card.Inputs[text.InputIndex].Name)}. The scorecard's JSON spells them out.
            new Vocabulary({Base64(its)}),
            """);
        return Block("static readonly Vocabulary[] Vocabularies =", Lines.Join(items)) + ";";
    }

    /// <summary>A statement for each text, made of its place in Names, its vocabulary and its value in x.</summary>
    private IEnumerable<string> ForEachText(Func<string, string, string, string> statement)
    {
        string Of(CardText text, int place) => statement(
            Digits.Of(text.InputIndex), $"Vocabularies[{Digits.Of(place)}]", row.Access(card.Inputs[text.InputIndex]));

        return card.Texts.Select(Of);
    }
}
