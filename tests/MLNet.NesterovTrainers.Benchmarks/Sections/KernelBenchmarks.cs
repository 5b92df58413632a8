using BenchmarkDotNet.Attributes;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Optimization;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Benchmarks.Sections;

/// <summary>The kernels on one row that is in the cache.</summary>
[ShortRunJob]
public class KernelBenchmarks : IDisposable
{
    private const int Width = 784;

    private readonly Arena _arena = new();
    private WorkingPenalty _penalty = null!;
    private Row _row;
    private Buffer<double> _w;
    private Buffer<double> _z;
    private Buffer<double> _s;

    /// <summary>784 dense values, or 49 sparse ones.</summary>
    [Params(true, false)]
    public bool Dense { get; set; }

    [GlobalSetup]
    public void Setup()
    {
        _row = new Row(_arena.Zeros<float>(Width), 0, Dense ? Width : Width / 16, Dense);
        _row.Values.Fill(0.5f);
        _penalty = new WorkingPenalty(_arena);
        _penalty.Load(new Regularizer(Penalty.L1(1e-6), PenaltyShape.Uniform(Width, ColumnShape.Plain), BiasPenalty.Absent), [.. Enumerable.Range(0, Width)]);
        for (int k = 0; k < _row.Indices.Length; k++)
        {
            _row.Indices[k] = 16 * k;
        }

        (_w, _z, _s) = (_arena.Zeros<double>(Width), _arena.Zeros<double>(Width), _arena.Zeros<double>(Width));
    }

    [Benchmark]
    public double Dot() => _row.Dot(_w);

    [Benchmark]
    public void AddTo() => _row.AddTo(1e-3, _w);

    [Benchmark]
    public void AddAndThreshold() => _penalty.AddRow(_row, 1e-3, _z, _s, _w);

    [Benchmark]
    public void StochasticStep() => StepKernel.Advance(_w.Span, _z.Span, _s.Span, new Motion(0.9, 0, 1e-3), 1e-6, 0);

    [GlobalCleanup]
    public void Dispose()
    {
        _arena.Dispose();
        GC.SuppressFinalize(this);
    }
}
