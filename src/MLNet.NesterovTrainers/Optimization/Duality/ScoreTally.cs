using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization;

/// <summary>Where a model's training scores lie, in example weights.</summary>
internal struct ScoreTally
{
    // A score within this of ±1 is on the margin, as far as a solve to the usual tolerance can tell.
    private const double Nearness = 0.03;

    // The share of rows on the margin that makes a collapse. With a tenth, some hinge models stay that rank far worse than the squared hinge.
    private const double MostTied = 0.05;

    private double _total;
    private double _positive;
    private double _tied;
    private double _tiedAndWrong;

    /// <summary>The class that the model predicts for every row, if it does.</summary>
    public readonly bool? OnlyPrediction
    {
        get
        {
            bool predictsBoth = _positive > 0 && _positive != _total;
            return predictsBoth ? null : _positive > 0;
        }
    }

    [MethodImpl(Jit.Inline)]
    public void Add(double signedWeight, double score)
    {
        double weight = Math.Abs(signedWeight);
        double tied = (Math.Abs(Math.Abs(score) - 1) <= Nearness ? 1 : 0) * weight;
        _total += weight;
        _positive += (score > 0 ? 1 : 0) * weight;
        _tied += tied;
        _tiedAndWrong += (signedWeight * score < 0 ? 1 : 0) * tied;
    }

    public void Add(in ScoreTally other)
    {
        _total += other._total;
        _positive += other._positive;
        _tied += other._tied;
        _tiedAndWrong += other._tiedAndWrong;
    }

    /// <summary>
    /// Whether rows of both classes tie on the margin in such numbers that a hinge model cannot rank them.
    /// Any such model puts about one row there for each of its weights, so those do not count.
    /// </summary>
    public readonly bool HasCollapsed(int nonZeros, int rows) => _tiedAndWrong > 0 && (_tied / _total) - ((nonZeros + 1.0) / rows) > MostTied;
}
