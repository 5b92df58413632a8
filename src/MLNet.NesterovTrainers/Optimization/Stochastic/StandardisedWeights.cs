using System.Runtime.CompilerServices;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Optimization.Stochastic;

/// <summary>Runs the paper's steps on rows whose columns are divided by their units, and gives the weights in the columns' own.</summary>
/// <param name="inner">The weights of the divided rows.</param>
/// <param name="units">The unit of each column; infinity keeps it out of the model.</param>
/// <param name="arena">The owner of the scratch row.</param>
internal sealed class StandardisedWeights(IStochasticWeights inner, double[] units, Arena arena) : IStochasticWeights
{
    private readonly Buffer<float> _scratch = arena.Allocate<float>(2 * units.Length);
    private readonly Buffer<double> _start = arena.Allocate<double>(units.Length);

    public void Load(Buffer<double> weights)
    {
        for (int j = 0; j < units.Length; j++)
        {
            _start[j] = double.IsFinite(units[j]) ? weights[j] * units[j] : 0;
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
        for (int j = 0; j < units.Length; j++)
        {
            weights[j] /= units[j];
        }
    }

    [MethodImpl(Jit.Hot)]
    private Row Divide(Row row)
    {
        Row divided = row.CopyTo(_scratch, 0);
        Span<float> values = divided.Values;
        for (int k = 0; k < values.Length; k++)
        {
            values[k] = (float)(values[k] / units[row.IsDense ? k : row.Indices[k]]);
        }

        return divided;
    }
}
