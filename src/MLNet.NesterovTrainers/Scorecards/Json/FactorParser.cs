using Microsoft.ML.Data;
using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Scorecards;

/// <summary>Reads the factors of a card's JSON, and refuses one that does not fit its input.</summary>
internal sealed class FactorParser(ScorecardInput[] inputs)
{
    private readonly Dictionary<string, int> _placeOf =
        Enumerable.Range(0, inputs.Length).ToDictionary(place => inputs[place].Name);

    /// <summary>A value that an input can have, and that is not missing.</summary>
    public static Cell ReadValue(JsonPart part, TermInput input)
    {
        if (input.Kind == InputKind.Text)
        {
            part.Require(part.Text().Length > 0, "must not be empty");
            return Cell.Of(part.Text());
        }

        double number = part.Number();
        Cell cell = input.CellOf(input.Representable(number));
        bool fitsBoolean = input.ItemType is not BooleanDataViewType || number is 0 or 1;
        part.Require(input.NumberOf(cell) == number && fitsBoolean, "is no value that its input can have");
        return cell;
    }

    public ScorecardFactor Read(JsonPart part)
    {
        JsonPart name = part["input"];
        name.Require(_placeOf.TryGetValue(name.Text(), out int place), "is not among the inputs");
        SimpleTerm term = ReadFormula(part, inputs[place].Source);
        if (part.Optional("isOpposite")?.Flag() == true)
        {
            part.Require(term is not LineTerm, "is the opposite of a Line");
            term = term.Opposite();
        }

        double whereMissing = part["whereMissing"].Number();
        double whereTypical = part["whereTypical"].Finite();
        bool fits = term switch
        {
            LineTerm => !double.IsInfinity(whereMissing),
            RampTerm => whereMissing is >= 0 and <= 1,
            _ => whereMissing is 0 or 1,
        };
        part.Require(fits, "has a value of \"whereMissing\" that its kind cannot have");
        part.Require(term is LineTerm || whereTypical is >= 0 and <= 1, "must have \"whereTypical\" from 0 to 1");
        part.RequireAllRead();
        return new ScorecardFactor(place, term.WithMissing(whereMissing), whereTypical);
    }

    private static SimpleTerm ReadFormula(JsonPart part, TermInput input)
    {
        ScorecardFactorKind kind = part["kind"].Choice<ScorecardFactorKind>();
        switch (kind)
        {
            case ScorecardFactorKind.Ramp when input.IsQuantity:
                var ramp = new RampTerm(input, part["low"].Finite(), part["high"].Finite());
                part.Require(ramp.Low < ramp.High && double.IsFinite(ramp.High - ramp.Low), "must rise from low to high");
                return ramp;

            case ScorecardFactorKind.Line when input.IsSingle:
                return new LineTerm(input, part["low"].Finite());

            case ScorecardFactorKind.Missing:
                return TermKinds.OneOf(input, []);

            case ScorecardFactorKind.Number when input.Kind != InputKind.Text:
                return ReadOneOf(part["numbers"], input);

            case ScorecardFactorKind.Text when input.Kind == InputKind.Text:
                return ReadOneOf(part["texts"], input);

            case ScorecardFactorKind.Weekday or ScorecardFactorKind.Hour when input.Kind == InputKind.Date:
                DatePart datePart = kind == ScorecardFactorKind.Hour ? DatePart.Hour : DatePart.Weekday;
                ulong last = (ulong)CalendarTerm.CountOf(datePart) - 1;
                ulong low = part["low"].Whole(0, last);
                return new CalendarTerm(input, datePart, (int)low, (int)part["high"].Whole(low, last));

            default:
                throw part.Fault($"is of the kind {kind}, which its input cannot have");
        }
    }

    private static SimpleTerm ReadOneOf(JsonPart list, TermInput input)
    {
        Cell[] values = Array.ConvertAll(list.Items(), item => ReadValue(item, input));
        list.Require(values.Length > 0 && values.Distinct().Count() == values.Length, "must have different values");
        return TermKinds.OneOf(input, values);
    }
}
