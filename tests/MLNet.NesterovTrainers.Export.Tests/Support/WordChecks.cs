namespace MLNet.NesterovTrainers.Export.Tests.Support;

/// <summary>Compares the generated class of a model of free text with its card.</summary>
internal static class WordChecks
{
    /// <summary>The class holds the weights of words as Singles, and the card as Doubles.</summary>
    private const double Tolerance = 2e-6;

    public static void Check(Scorecard card, CompiledModel compiled, IDataView view)
    {
        var rows = new Rows(card, view);
        Prediction[] predictions = compiled.Predict(rows);
        int row = 0;
        foreach (ScorecardResult expected in card.Score(view))
        {
            Assert.Equal(expected.Scores, predictions[row].Scores, AreClose);
            Assert.Equal(expected.Probabilities, predictions[row].Probabilities, AreClose);
            Assert.Equal(expected.ClassName ?? expected.IsPositive.ToString(), predictions[row].Label);
            CheckReasons(card, expected, compiled, compiled.Input(rows, row), row % card.Biases.Count);
            row++;
        }

        Assert.Equal(rows.Count, row);
    }

    public static bool AreClose(double left, double right) =>
        Math.Abs(left - right) <= Tolerance * Math.Max(1, Math.Abs(left));

    private static void CheckReasons(
        Scorecard card, ScorecardResult expected, CompiledModel compiled, object input, int anyClass)
    {
        Same(expected.Reasons, compiled.Reasons(input));
        foreach (string name in card.Inputs.Select(each => each.Name))
        {
            Same(expected.GetWordReasons(name), compiled.CallForReasons("WordReasons", input, name));
        }

        if (card.Classes.Count > 0)
        {
            Same(expected.GetReasons(anyClass), compiled.CallForReasons("Reasons", input, anyClass));
            Same(
                expected.GetWordReasons(WordExample.Text, anyClass),
                compiled.CallForReasons("WordReasons", input, WordExample.Text, anyClass));
        }
    }

    /// <summary>Rounding may swap two reasons of almost one size, so the order is checked by itself.</summary>
    private static void Same(IReadOnlyList<ScorecardReason> expected, ScorecardReason[] actual)
    {
        static ScorecardReason[] ByName(IEnumerable<ScorecardReason> reasons) =>
            [.. reasons.OrderBy(reason => reason.Name, StringComparer.Ordinal)];

        Assert.Equal(
            ByName(expected),
            ByName(actual),
            (left, right) => left.Name == right.Name && AreClose(left.Contribution, right.Contribution));
        Assert.Equal(actual.OrderByDescending(reason => Math.Abs(reason.Contribution)), actual);
    }
}
