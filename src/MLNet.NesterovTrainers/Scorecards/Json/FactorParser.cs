using Microsoft.ML.Data;
using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Scorecards;

/// <summary>Reads the factors of a card's JSON, and refuses one that does not fit its input.</summary>
/// <param name="inputs">The inputs.</param>
/// <param name="splitters">For each of them, what splits it if it is free text.</param>
internal sealed class FactorParser(ScorecardInput[] inputs, WordSplitter?[] splitters)
{
    private readonly HashSet<WordTerm> _words = [];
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
        TermInput input = inputs[place].Source;
        SimpleTerm term = splitters[place] is { } splitter ? ReadWord(part, input, splitter) : ReadFormula(part, input);
        if (part.Optional("isOpposite")?.Flag() == true)
        {
            part.Require(term is not (LineTerm or WordTerm), "is the opposite of a Line or a word");
            term = term.Opposite();
        }

        double whereMissing = part["whereMissing"].Number();
        double whereTypical = part["whereTypical"].Finite();
        bool fits = term switch
        {
            LineTerm => !double.IsInfinity(whereMissing),
            WordTerm => whereMissing == 0,
            RampTerm => whereMissing is >= 0 and <= 1,
            _ => whereMissing is 0 or 1,
        };
        part.Require(fits, "has a value of \"whereMissing\" that its kind cannot have");
        part.Require(term is LineTerm or WordTerm || whereTypical is >= 0 and <= 1, "must have \"whereTypical\" from 0 to 1");
        part.RequireAllRead();
        return new ScorecardFactor(place, term.WithMissing(whereMissing), whereTypical);
    }

    private WordTerm ReadWord(JsonPart part, TermInput input, WordSplitter splitter)
    {
        ScorecardFactorKind kind = part["kind"].Choice<ScorecardFactorKind>();
        JsonPart list = part["texts"];
        list.Require(list.Items().Length == 1 && input.Type is TextDataViewType, "must have one text, of a text input");
        string text = list.Items()[0].Text();
        WordKind wordKind = kind switch
        {
            ScorecardFactorKind.Word => text.Contains(' ') ? WordKind.Pair : WordKind.Word,
            ScorecardFactorKind.Piece => WordKind.Piece,
            ScorecardFactorKind.Symbol => WordKind.Symbol,
            _ => throw part.Fault($"is of the kind {kind}, which a free text cannot have"),
        };

        // A word that the splitter never gives would be counted by some exports and not by others.
        var term = new WordTerm(input, wordKind, text, splitter);
        List<Occurrence> found = [];
        splitter.Scan(term.Sample, found);
        list.Require(found.Exists(each => each.Kind == wordKind && each.Spell(term.Sample) == text), "is in no text");
        list.Require(_words.Add(term), "is that of an earlier term too");
        return term;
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
