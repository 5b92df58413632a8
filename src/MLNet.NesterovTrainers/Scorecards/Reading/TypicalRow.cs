using Microsoft.ML;
using MLNet.NesterovTrainers.Featurizing;
using MLNet.NesterovTrainers.Platform;
using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Scorecards;

/// <summary>The row that reasons compare with.</summary>
/// <param name="Cells">A cell for each input.</param>
/// <param name="IsFromRows">Whether all of them come from training rows.</param>
internal sealed record TypicalRow(Cell[] Cells, bool IsFromRows)
{
    /// <summary>What the pipeline stores, or else the values at which the inputs' features are zero.</summary>
    /// <param name="factors">The factors of each input.</param>
    public static TypicalRow Stored(DraftFactor[][] factors)
    {
        Cell?[] stored = Array.ConvertAll(factors, StoredCell);
        Cell[] cells = [.. stored.Zip(factors, (cell, ofInput) => cell ?? WhereFeaturesAreZero(ofInput))];
        return new TypicalRow(cells, Array.TrueForAll(stored, cell => cell is not null));
    }

    /// <summary>The median of each quantity and the commonest of each category, as FeaturizeTable finds them.</summary>
    public static TypicalRow Measure(ScorecardInput[] inputs, DraftFactor[][] factors, IDataView trainingData)
    {
        bool[] isCategory = Array.ConvertAll(factors, ofInput => Array.TrueForAll(ofInput, each => each.IsCategory));
        CategorySummary?[] categories = Array.ConvertAll(isCategory, each => each ? new CategorySummary() : null);
        NumberSummary?[] numbers = Array.ConvertAll(isCategory, each => each ? null : new NumberSummary());
        var random = new SplitMix(1);
        bool hasRows = false;
        foreach (Cell[] row in InputReader.Rows(inputs, trainingData))
        {
            hasRows = true;
            double priority = NumberSummary.PriorityOf(weight: 1, ref random);
            for (int place = 0; place < row.Length; place++)
            {
                numbers[place]?.Add(row[place].Number, weight: 1, priority);
                categories[place]?.Add(Spell(row[place]).AsMemory(), weight: 1);
            }
        }

        if (!hasRows)
        {
            throw new ArgumentException("The training data have no rows.", nameof(trainingData));
        }

        Cell CellOf(ScorecardInput input, int place) => numbers[place] is { } quantity
            ? Cell.Of(Knots.Median(Knots.Moderate(quantity.Counts(rowsPerWeight: 1))))
            : Parse(categories[place]!.Counts(rowsPerWeight: 1)[0].Category, input);
        return new TypicalRow([.. inputs.Select(CellOf)], IsFromRows: true);
    }

    private static Cell? StoredCell(DraftFactor[] factors)
    {
        Cell? stored = Array.Find(factors, each => each.Typical is not null)?.Typical;

        // The commonest category of a number may be NaN, which is of no use if the number has a line too.
        bool isOfUse = stored is { } cell && factors.All(each => double.IsFinite(each.Formula.ValueAt(cell)));
        return isOfUse ? stored : null;
    }

    private static Cell WhereFeaturesAreZero(DraftFactor[] factors) =>
        Array.Find(factors, each => each.Formula.Kind == ScorecardFactorKind.Line) is { } line
            ? Cell.Of((float)line.Formula.Low)
            : Cell.Missing;

    private static string Spell(Cell cell) => double.IsNaN(cell.Number) ? cell.Text : ValueText.Of(cell.Number);

    private static Cell Parse(string category, ScorecardInput input) =>
        category.Length == 0 || input.ValueType == typeof(string)
            ? Cell.Of(category)
            : Cell.Of(ValueText.Parse(category));
}
