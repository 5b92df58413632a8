using System.Diagnostics;
using MLNet.NesterovTrainers.Export.Cards;
using MLNet.NesterovTrainers.Scorecards;
using static MLNet.NesterovTrainers.Export.CSharp.CSharpSyntax;
using static MLNet.NesterovTrainers.Scorecards.ScoreExpression;

namespace MLNet.NesterovTrainers.Export.CSharp;

/// <summary>The members of the generated class that are the same whatever its terms are.</summary>
/// <remarks>
/// The terms are written once, and are added to either of two structs: Total for the score, and Shares for the
/// reasons. The runtime compiles them for each, so scoring pays nothing for the reasons.
/// </remarks>
internal static class CSharpMembers
{
    /// <summary>What the class may not be called: the names of these members and of those that factors call.</summary>
    public static readonly string[] Names =
    [
        "Input", "Score", "PredictedLabel", "Probability", "Probabilities", "Reasons", "Reason", "Classes", "Best",
        "Terms", "T", "ISum", "Total", "Shares", "Names", "Owners", "Typical", "Biases", "Starts",
        "Ramp", "Is", "Or", "Date", "Within", "Weekday", "Hour", "JsonFieldAttribute",
    ];

    // Properties would break callers that pass a field with ref or out. Older frameworks lack JsonInclude, and the
    // alias spares each field a condition of its own.
    public const string JsonAlias = """
        // System.Text.Json skips fields that are not marked. Before .NET 5 the mark has no effect.
        #if NET5_0_OR_GREATER
        using JsonFieldAttribute = global::System.Text.Json.Serialization.JsonIncludeAttribute;
        #else
        using JsonFieldAttribute = global::System.ComponentModel.EditorBrowsableAttribute;
        #endif
        """;

    private const string AddText = """


        	public void AddText(int input, double share) => All[input] += share;
        """;

    /// <param name="card">The model.</param>
    /// <param name="covariances">For each factor in turn, that of its term. Zeros at the end are left off.</param>
    public static string Sums(Scorecard card, IEnumerable<double> covariances) => $$"""
        public struct Reason
        {
        	[JsonField] public string Name;
        	[JsonField] public double Contribution;
        }

        interface ISum
        {
        	void Add(double weight, double f);
        	void Add(double weight, double f, double g);
        }

        struct Total : ISum
        {
        	public double Value;
        	public void Add(double weight, double f) => Value += weight * f;
        	public void Add(double weight, double f, double g) => Value += weight * f * g;
        }

        // The two inputs of a pair get their Shapley values.
        struct Shares : ISum
        {
        	static readonly double[] Covariances = {{Initializer(covariances.Select(Literal))}};
        	public int Next;
        	double[] shares;
        	double[] All => shares ?? (shares = new double[Names.Length]);{{(card.HasText() ? AddText : "")}}

        	public void Add(double weight, double f) => All[Owners[Next]] += weight * (f - Typical[Next++]);

        	public void Add(double weight, double f, double g)
        	{
        		double f0 = Typical[Next], g0 = Typical[Next + 1];
        		double c = Next < Covariances.Length ? Covariances[Next] : 0;
        		All[Owners[Next++]] += weight * (((f - f0) * (g + g0) - c) / 2);
        		All[Owners[Next++]] += weight * (((g - g0) * (f + f0) - c) / 2);
        	}

        	public Reason[] Sorted()
        	{
        		Reason[] reasons = new Reason[Names.Length];
        		for (int i = 0; i < reasons.Length; i++)
        		{
        			int at = i;
        			for (; at > 0 && Size(All[i]) > Size(reasons[at - 1].Contribution); at--) reasons[at] = reasons[at - 1];
        			reasons[at] = new Reason { Name = Names[i], Contribution = All[i] };
        		}
        		return reasons;
        	}

        	// NaN is largest.
        	static long Size(double x) => global::System.BitConverter.DoubleToInt64Bits(x) & long.MaxValue;
        }
        """;

    private const string ReasonsSummary =
        "/// <summary>What each input adds to the score, beyond its usual part. The largest come first.</summary>";

    public static IEnumerable<string> Public(Scorecard card) =>
        card.IsMulticlass() ? OfManyClasses(card) : OfTwoClasses(card);

    private static IEnumerable<string> OfTwoClasses(Scorecard card)
    {
        string bias = Literal(card.Biases[0]);
        string score = $"Terms(x, new Total {{ Value = {bias} }}).Value{(card.HasText() ? " + TextScores(x)[0]" : "")}";
        yield return $"public static double Score(in Input x) => {score};";
        yield return $"public static bool PredictedLabel(in Input x) => Score(x) > {Literal(card.Threshold)};";
        if (ProbabilityTree.Of(card) is { } probability)
        {
            yield return $"public static double Probability(in Input x) => {Print(probability, "Score(x)")};";
        }

        yield return $"""
            {ReasonsSummary}
            public static Reason[] Reasons(in Input x) => {WithTexts(card, "0", "Terms(x, new Shares())")}.Sorted();
            """;
    }

    private static IEnumerable<string> OfManyClasses(Scorecard card)
    {
        yield return $"""
            public static readonly global::System.Collections.Generic.IReadOnlyList<string> Classes =
            	global::System.Array.AsReadOnly(new[] {Initializer(card.Classes.Select(Literal))});
            """;
        yield return ScoreOfClass(card);
        yield return """
            /// <summary>The class with the highest score; null if a score is NaN.</summary>
            public static string PredictedLabel(in Input x)
            {
            	int best = Best(x);
            	return best < 0 ? null : Classes[best];
            }
            """;
        if (ProbabilityTree.Of(card) is { } part)
        {
            yield return Probabilities(card, part);
        }

        // The texts are split before the loop over the classes, and not once for each.
        string beforeLoop = card.HasText() ? "\n\tdouble[] texts = TextScores(x);" : "";
        string score = card.HasText() ? "Score(x, i, texts)" : "Score(x, i)";
        yield return $$"""
            {{ReasonsSummary}}
            public static Reason[] Reasons(in Input x, int index) =>
            	{{WithTexts(card, "index", "Terms(x, index, new Shares { Next = Starts[index] })")}}.Sorted();

            /// <summary>The reasons for the score of the predicted class.</summary>
            public static Reason[] Reasons(in Input x) => Reasons(x, global::System.Math.Max(Best(x), 0));

            static int Best(in Input x)
            {
            	int best = 0;
            	double highest = double.NegativeInfinity;{{beforeLoop}}
            	for (int i = 0; i < Biases.Length; i++)
            	{
            		double score = {{score}};
            		if (double.IsNaN(score)) return -1;
            		if (score > highest) { best = i; highest = score; }
            	}
            	return best;
            }
            """;
    }

    private static string ScoreOfClass(Scorecard card)
    {
        const string Header = """
            /// <summary>The score of the class at an index of Classes.</summary>
            public static double Score(in Input x, int index) =>
            """;
        const string OfTerms = "Terms(x, index, new Total { Value = Biases[index] }).Value";
        if (!card.HasText())
        {
            return $"{Header}\n\t{OfTerms};";
        }

        return $"""
            {Header} Score(x, index, TextScores(x));

            static double Score(in Input x, int index, double[] texts) =>
            	{OfTerms} + texts[index];
            """;
    }

    private static string WithTexts(Scorecard card, string index, string shares) =>
        card.HasText() ? $"WithTexts(x, {index}, {shares})" : shares;

    private static string FillWithScores(Scorecard card) =>
        card.HasText() ? "Scores(x, result);" : "for (int i = 0; i < result.Length; i++) result[i] = Score(x, i);";

    // The caller's array holds the scores and then the parts, so that nothing is allocated.
    private static string Probabilities(Scorecard card, ScoreExpression part) => $$"""
        /// <summary>Fills an array with the probability of each of Classes.</summary>
        public static void Probabilities(in Input x, double[] result)
        {
        	if (result?.Length != Biases.Length)
        		throw new global::System.ArgumentException("It needs a slot for each class.", "result");
        	double highest = double.NegativeInfinity, sum = 0;
        	{{FillWithScores(card)}}
        	for (int i = 0; i < result.Length; i++) highest = global::System.Math.Max(highest, result[i]);
        	for (int i = 0; i < result.Length; i++) sum += result[i] = {{Print(part, "result[i]")}};
        	for (int i = 0; i < result.Length && sum != 0; i++) result[i] /= sum;
        }
        """;

    private static string Print(ScoreExpression tree, string score) => tree switch
    {
        Constant constant => Literal(constant.Value),
        OwnScore => score,
        HighestScore => "highest",
        Arithmetic node => $"({Print(node.Left, score)} {node.Operator} {Print(node.Right, score)})",
        Exponential node => $"global::System.Math.Exp({Print(node.Power, score)})",
        Sigmoid node => Print(node.Expand(), score),
        _ => throw new UnreachableException(),
    };
}
