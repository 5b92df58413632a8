using MLNet.NesterovTrainers.Platform;
using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Featurizing;

/// <summary>The sample as the searches of all classes read it.</summary>
internal sealed class BinnedTable
{
    /// <param name="sample">The sample, with at least one row.</param>
    /// <param name="terms">The terms of the curves. An input that has none is not searched.</param>
    /// <param name="workers">The threads.</param>
    public BinnedTable(RowSample sample, IEnumerable<Term> terms, Workers workers)
    {
        Rows = new DistinctRows(sample, workers);
        var termsOf = terms.OfType<SimpleTerm>().ToLookup(term => (term.Input.Column, term.Input.Slot));
        SimpleTerm[][] curves = [.. sample.Inputs.Select(input => termsOf[(input.Column, input.Slot)].ToArray())];
        int[] places = [.. Enumerable.Range(0, curves.Length).Where(place => curves[place].Length > 0)];

        var axes = new List<Axis>[places.Length];
        workers.Run(places.Length, k => axes[k] = AxisMaker.Of(Rows.Inputs[places[k]], curves[places[k]]));
        Axes = [.. axes.SelectMany(each => each)];
        Curves = Array.ConvertAll(Axes, axis => Array.ConvertAll(axis.Curve, axis.Bin));
        Screen = new PairScreen(Axes, Rows.Count);

        double weightOfObservation = Rows.Label.Weights.Sum() / Rows.EffectiveCount;
        Repeats =
        [
            .. from place in places
               where curves[place][0].Input.IsQuantity
               let repeats = new RepeatedValues(curves[place][0].Input, Rows.Inputs[place], weightOfObservation)
               where repeats.Ranks.Length > 0
               select repeats,
        ];
    }

    public DistinctRows Rows { get; }

    public Axis[] Axes { get; }

    /// <summary>For each axis, the terms that it has already.</summary>
    public BinnedTerm[][] Curves { get; }

    public PairScreen Screen { get; }

    public RepeatedValues[] Repeats { get; }
}
