using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization.Stochastic;

/// <summary>Runs the paper's steps on rows whose columns are divided by their units, and gives the weights in the columns' own.</summary>
/// <param name="inner">The weights of the divided rows.</param>
/// <param name="shape">The units.</param>
/// <param name="arena">The owner of the scratch row.</param>
internal sealed class StandardisedWeights(IStochasticWeights inner, PenaltyShape shape, Arena arena) : IStochasticWeights
{
    private readonly Buffer<float> _scratch = arena.Allocate<float>(2 * shape.Width);
    private readonly Buffer<double> _start = arena.Allocate<double>(shape.Width);

    // Infinity keeps a column out of the model.
    private readonly double[] _units = [.. Enumerable.Range(0, shape.Width).Select(j => shape[j].IsExcluded ? double.PositiveInfinity : shape[j].Unit)];

    public void Load(Buffer<double> weights)
    {
        for (int j = 0; j < _units.Length; j++)
        {
            _start[j] = double.IsFinite(_units[j]) ? weights[j] * _units[j] : 0;
        }

        inner.Load(_start);
    }

    public double Score(Row row, in NesterovStep step) => inner.Score(Divide(row), step);

    public void Begin(in NesterovStep step) => inner.Begin(step);

    public void Push(Row row, double coefficient, bool justScored, in NesterovStep step) => inner.Push(justScored ? row.At(_scratch, 0) : Divide(row), coefficient, justScored, step);

    public void End(in NesterovStep step) => inner.End(step);

    public void Store(Buffer<double> weights)
    {
        inner.Store(weights);
        for (int j = 0; j < _units.Length; j++)
        {
            weights[j] /= _units[j];
        }
    }

    [MethodImpl(Jit.Hot)]
    private Row Divide(Row row)
    {
        Row divided = row.CopyTo(_scratch, 0);
        Span<float> values = divided.Values;
        for (int k = 0; k < values.Length; k++)
        {
            values[k] = (float)(values[k] / _units[row.IsDense ? k : row.Indices[k]]);
        }

        return divided;
    }
}
