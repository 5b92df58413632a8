using System.Diagnostics;

namespace MLNet.NesterovTrainers.Tool;

/// <summary>Says every few seconds what is being done. Work that ends sooner prints nothing.</summary>
internal sealed class ProgressLines : IDisposable
{
    private static readonly TimeSpan UsualInterval = TimeSpan.FromSeconds(5);

    private readonly ManualResetEventSlim _done = new();
    private readonly Thread _thread;

    public ProgressLines(TextWriter output, string stage, TimeSpan? interval = null)
    {
        Stage = stage;
        var clock = Stopwatch.StartNew();

        // A timer would need a thread of the pool, which training keeps busy.
        _thread = new Thread(() =>
        {
            while (!_done.Wait(interval ?? UsualInterval))
            {
                output.WriteLine($"{Stage} ({clock.Elapsed.TotalSeconds:F0} s)");
            }
        });
        _thread.Start();
    }

    public string Stage { get; set; }

    public void Dispose()
    {
        _done.Set();
        _thread.Join();
        _done.Dispose();
    }
}
