using Microsoft.ML;
using MLNet.NesterovTrainers.Featurizing;
using MLNet.NesterovTrainers.Platform;
using MLNet.NesterovTrainers.Tables;
using MLNet.NesterovTrainers.Tracing;

namespace MLNet.NesterovTrainers.Scorecards;

/// <summary>An input's value in the row that reasons compare with.</summary>
/// <param name="Cell">The value.</param>
/// <param name="IsFromRows">Whether it comes from training rows.</param>
internal sealed record TypicalValue(Cell Cell, bool IsFromRows)
{
    /// <summary>What the pipeline stores, or else the value at which the input's features are zero.</summary>
    /// <param name="factors">The factors of the input.</param>
    public static TypicalValue Stored(IEnumerable<DraftFactor> factors)
    {
        // The commonest category of a number may be NaN, which is of no use if the number has a line too.
        if (factors.FirstOrDefault(each => each.Typical is not null)?.Typical is { } stored
            && factors.All(each => double.IsFinite(each.Term.ValueAt(stored))))
        {
            return new TypicalValue(stored, IsFromRows: true);
        }

        LineTerm? line = factors.Select(each => each.Term).OfType<LineTerm>().FirstOrDefault();
        return new TypicalValue(line is null ? Cell.Missing : Cell.Of((float)line.Zero), IsFromRows: false);
    }

    /// <summary>The median of each quantity and the commonest of each category, as FeaturizeTable finds them.</summary>
    public static TypicalValue[] Measure(IGrouping<TermInput, DraftFactor>[] factors, IDataView trainingData)
    {
        TermInput[] inputs = Array.ConvertAll(factors, ofInput => ofInput.Key);
        bool[] isCategory = Array.ConvertAll(factors, ofInput => ofInput.All(each => each.IsCategory));
        CategorySummary?[] categories = Array.ConvertAll(isCategory, each => each ? new CategorySummary() : null);
        NumberSummary?[] numbers = Array.ConvertAll(isCategory, each => each ? null : new NumberSummary());
        var random = new SplitMix(1);
        bool hasRows = false;
        foreach (Cell[] row in TableRow.AllOf(trainingData, inputs))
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

        // The commonest of free texts is no more typical than any other, so those start from the empty one.
        Cell CellOf(TermInput input, int place) =>
            factors[place].Any(each => each.Term is WordTerm) ? Cell.Missing : Measured(input, place);

        Cell Measured(TermInput input, int place) => numbers[place] is { } quantity
            ? Cell.Of(Knots.Median(Knots.Moderate(input, quantity.Counts(rowsPerWeight: 1))))
            : Parse(categories[place]!.Counts(rowsPerWeight: 1)[0].Category, input);
        return [.. inputs.Select((input, place) => new TypicalValue(CellOf(input, place), IsFromRows: true))];
    }

    private static string Spell(Cell cell) => double.IsNaN(cell.Number) ? cell.Text : ValueText.Of(cell.Number);

    private static Cell Parse(string category, TermInput input) =>
        category.Length > 0 && input.IsQuantity ? Cell.Of(ValueText.Parse(category)) : Cell.Of(category);
}
