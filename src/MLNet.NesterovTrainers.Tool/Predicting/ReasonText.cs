using Microsoft.ML.Data;

namespace MLNet.NesterovTrainers.Tool;

/// <summary>
/// Puts a row's reasons into words, such as "plan = monthly (+0.82)". The number is what the value adds to the
/// log-odds of the class whose probability is written, beside the average training row.
/// </summary>
internal sealed class ReasonText(Model model)
{
    private const int MostWords = 3;
    private const int LongestValue = 200;

    // A smaller reason would be written as 0.00.
    private const double Least = 0.005;

    // With many classes, the scores are log-odds already.
    private readonly double _scale = model.Classes.Length == 2 ? model.Card.ProbabilitySlope : 1;
    private readonly Dictionary<string, ScorecardInput> _inputs = model.Card.Inputs.ToDictionary(input => input.Name);

    /// <summary>The reasons, the largest in size first.</summary>
    /// <param name="result">What the card says of the row.</param>
    /// <param name="columns">One for each input of the model's format.</param>
    /// <param name="row">The row's place in them.</param>
    public IEnumerable<string> Of(ScorecardResult result, Column[] columns, int row)
    {
        foreach (ScorecardReason reason in result.Reasons)
        {
            double size = _scale * reason.Contribution;
            if (Math.Abs(size) < Least)
            {
                yield break;
            }

            ScorecardInput input = _inputs[reason.Name];
            int place = PlaceOf(input, columns);
            string name = model.Format.Inputs[place].Name;
            string what = columns[place][row] switch
            {
                VBuffer<float> vector => $"{input.Name} = {vector.GetItemOrDefault(input.Slot.GetValueOrDefault())}",
                string and not "" when columns[place].Kind == ColumnKind.Text => $"{name}: {WordsOf(result, reason)}",
                double number when !double.IsNaN(number) => $"{name} = {number}",
                object value => $"{name} = {Excerpt.OfValue(value, LongestValue)}",
            };
            yield return $"{what} ({size:+0.00;-0.00})";
        }
    }

    private static int PlaceOf(ScorecardInput input, Column[] columns) =>
        Array.FindIndex(columns, column => column.Name == input.ColumnName);

    /// <summary>The words that push most in the direction of the whole text.</summary>
    private static string WordsOf(ScorecardResult result, ScorecardReason ofText)
    {
        string[] words =
        [
            .. RowScorer.WordReasonsOf(result, ofText.Name)
                .Where(word => word.Contribution * ofText.Contribution > 0)
                .Take(MostWords)
                .Select(word => Excerpt.Of(word.Name)),
        ];
        return words.Length > 0 ? string.Join(", ", words) : "(no telling word)";
    }
}
