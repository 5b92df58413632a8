using MLNet.NesterovTrainers.Featurizing;
using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Tests.Words;

/// <summary>Seeded messages, in which a few known words decide the label.</summary>
internal static class Messages
{
    private static readonly string[] Fillers =
        ["the", "parcel", "came", "today", "we", "ordered", "two", "blue", "chairs", "from", "your", "shop"];

    private static readonly string[] Topics = ["refund", "thanks", "password"];

    /// <summary>Label is true where the text has "refund" or the amount is over 90. Topic is the deciding word.</summary>
    public static IDataView View(int rows = 300, int seed = 1)
    {
        var random = new Random(seed);
        string Filler() => string.Join(" ", random.GetItems(Fillers, random.Next(1, 5)));

        string[] topics = random.GetItems(Topics, rows);
        float[] amounts = Columns.Fill(rows, _ => (float)random.Next(100));
        return Columns.View(
            ("Text", Array.ConvertAll(topics, topic => $"{Filler()} {topic}, {Filler()}!")),
            ("Amount", amounts),
            ("Topic", topics),
            ("Label", Columns.Fill(rows, row => topics[row] == "refund" || amounts[row] > 90)));
    }

    public static IDataView Of(params string[] texts) => Columns.View(("Text", texts));

    public static IEstimator<ITransformer> Featurizer(FeaturizeTableOptions? options = null, params string[] others)
    {
        options ??= new FeaturizeTableOptions();
        options.TextColumnNames = ["Text"];
        return new MLContext(1).Transforms.FeaturizeTable("Features", options, ["Text", .. others]);
    }

    public static WordTerm[] Terms(IDataView rows, FeaturizeTableOptions? options = null) =>
        [.. ((TableTransformer)Featurizer(options).Fit(rows)).Terms.OfType<WordTerm>()];

    /// <summary>The terms of one kind in a text that comes twice, beside one that has none of them.</summary>
    public static string[] TermsOf(string text, WordKind kind) =>
    [
        .. Terms(Of(text, text, ""))
            .Where(term => term.Kind == kind)
            .Select(term => term.Text)
            .Order(StringComparer.Ordinal),
    ];

    public static ScorecardResult Score(this Scorecard card, string? text, float amount = 0) =>
        card.Score(new Dictionary<string, object?> { ["Text"] = text, ["Amount"] = amount });
}
