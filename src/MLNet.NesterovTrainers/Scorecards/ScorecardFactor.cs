using System.Diagnostics;
using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers;

/// <summary>A function of one input of a <see cref="Scorecard"/>.</summary>
/// <remarks>
/// Where the input is missing, its value is <see cref="WhereMissing"/>. Elsewhere it is the formula of its
/// <see cref="Kind"/>, or one minus that if it <see cref="IsOpposite"/>. All arithmetic is in Double.
/// </remarks>
public sealed class ScorecardFactor
{
    private readonly FactorShape _shape;

    internal ScorecardFactor(int inputIndex, SimpleTerm term, double whereTypical)
    {
        Debug.Assert(double.IsFinite(whereTypical), "Reasons are measured from a finite value.");
        InputIndex = inputIndex;
        Term = term;
        WhereTypical = whereTypical;
        _shape = term.Shape;
        Numbers = Kind == ScorecardFactorKind.Number ? [.. _shape.Values.Select(term.Input.NumberOf)] : [];
        Texts = term.Input.Kind == InputKind.Text ? [.. _shape.Values.Select(cell => cell.Text)] : [];
    }

    /// <summary>The place of its input in <see cref="Scorecard.Inputs"/>.</summary>
    public int InputIndex { get; }

    /// <summary>Its formula.</summary>
    public ScorecardFactorKind Kind => _shape.Kind;

    /// <summary>Where a ramp starts, where a line is zero, or the first weekday or hour; otherwise 0.</summary>
    public double Low => _shape.Low;

    /// <summary>Where a ramp ends, or the last weekday or hour; otherwise 0.</summary>
    public double High => _shape.High;

    /// <summary>
    /// For the kind Number, one or more different numbers; otherwise empty. They may be infinite, but are never a
    /// missing value. Those of a Single input are Singles, widened.
    /// </summary>
    public IReadOnlyList<double> Numbers { get; }

    /// <summary>
    /// For the kind Text, one or more different texts, of which none is empty. For a Word, a Piece or a Symbol, the one
    /// that is counted. Otherwise empty.
    /// </summary>
    public IReadOnlyList<string> Texts { get; }

    /// <summary>
    /// Whether the factor is one minus its formula: a falling ramp, or "is not". The factor of rare and unseen
    /// categories is the opposite of all the known ones.
    /// </summary>
    public bool IsOpposite => Term.IsOpposite != _shape.IsComplement;

    /// <summary>
    /// The factor's value where its input is missing. <see cref="IsOpposite"/> is not applied to it.
    /// It is NaN for a line whose missing values the pipeline does not replace.
    /// </summary>
    public double WhereMissing => Term.ValueAt(Cell.Missing);

    /// <summary>
    /// The finite value that reasons are measured from: the factor's at its input's
    /// <see cref="ScorecardInput.Typical"/>, or its mean over the rows of <see cref="Scorecard.RelativeTo"/>.
    /// </summary>
    public double WhereTypical { get; }

    internal SimpleTerm Term { get; }
}
