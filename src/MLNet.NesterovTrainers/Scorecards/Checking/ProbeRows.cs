using MLNet.NesterovTrainers.Platform;
using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Scorecards;

/// <summary>Makes up rows whose values lie where a card's factors bend and step.</summary>
internal static class ProbeRows
{
    private const int Count = 64;

    // A larger number could overflow in the pipeline's Singles.
    private const double LargestStep = 1e30;

    /// <summary>The same rows for the same card. A value may be one that its column cannot hold exactly.</summary>
    public static Cell[][] For(Scorecard card)
    {
        List<Cell>[] telling = [.. card.Inputs.Select(input => new List<Cell> { Unseen(input) })];
        foreach (ScorecardTerm term in card.Terms)
        {
            foreach (ScorecardFactor factor in term.Factors)
            {
                telling[factor.InputIndex].AddRange(TellingCells(factor, term));
            }
        }

        // One missing number can make the whole score NaN, so only every fourth row has missing values.
        var random = new SplitMix(1);
        var rows = new Cell[Count][];
        for (int row = 0; row < Count; row++)
        {
            rows[row] = new Cell[telling.Length];
            for (int place = 0; place < telling.Length; place++)
            {
                bool isMissing = row % 4 == 0 && random.Next(3) == 0;
                rows[row][place] = isMissing ? Cell.Missing : telling[place][random.Next(telling[place].Count)];
            }
        }

        return rows;
    }

    private static Cell Unseen(ScorecardInput input) =>
        input.ValueType == typeof(string) ? Cell.Of("(unseen)") : Cell.Of(0);

    private static IEnumerable<Cell> TellingCells(ScorecardFactor factor, ScorecardTerm term)
    {
        double length = factor.High - factor.Low;
        double step = Math.Min(1 / term.Weights.Max(Math.Abs), LargestStep);
        double[] numbers = factor.Kind switch
        {
            ScorecardFactorKind.Ramp => [factor.Low - length, factor.Low + (length / 3), factor.High + length],
            ScorecardFactorKind.Line => [factor.Low - step, factor.Low + (step / 3), factor.Low + step],
            ScorecardFactorKind.Number => [.. factor.Numbers],
            ScorecardFactorKind.Weekday => [DateAt(factor.Low, 12), DateAt(factor.High + 1, 12)],
            ScorecardFactorKind.Hour => [DateAt(0, factor.Low), DateAt(0, factor.High + 1)],
            _ => [],
        };
        return numbers.Select(Cell.Of).Concat(factor.Texts.Select(Cell.Of));
    }

    /// <summary>The ticks of some days and hours after the start of a Monday.</summary>
    private static double DateAt(double days, double hours) =>
        new DateTime(2024, 1, 1).AddDays(days).AddHours(hours).Ticks;
}
